import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { readTextFile } from '../../lib/config/text-file.ts';

/** `mirrored` is the value that Redis had when the entry was written, so a different `disabled` is an edit. */
const entrySchema = z.looseObject({ disabled: z.boolean().optional(), mirrored: z.boolean().optional() });
const fileSchema = z.looseObject({ agents: z.record(z.string(), entrySchema).default({}) });
type Entry = z.infer<typeof entrySchema>;

/** One agent's entry in LettaBot's `bluesky-runtime.json`. */
export class RuntimeFile {
  readonly #folder: string;
  readonly #path: string;
  readonly #agent: string;

  constructor(dataDir: string, agent: string) {
    this.#folder = dataDir;
    this.#path = join(dataDir, 'bluesky-runtime.json');
    this.#agent = agent;
  }

  /** Null when the file is damaged, as it is for a moment while an editor saves it. */
  read(): Entry | null {
    const file = this.#parse();
    return file && (file.agents[this.#agent] ?? {});
  }

  write(entry: Entry): void {
    const file = this.#parse() ?? { agents: {} };
    const agents = { ...file.agents, [this.#agent]: { ...entry, updatedAt: new Date().toISOString() } };
    const draft = `${this.#path}.${randomUUID()}`;
    try {
      mkdirSync(this.#folder, { recursive: true, mode: 0o700 });
      writeFileSync(draft, `${JSON.stringify({ ...file, agents }, null, 2)}\n`);
      renameSync(draft, this.#path);
    } catch (error) {
      throw new UserError(`Cannot write ${this.#path} (${messageOf(error)}). Check DATA_DIR.`);
    }
  }

  #parse(): z.infer<typeof fileSchema> | null {
    try {
      return fileSchema.parse(JSON.parse(readTextFile(this.#path) ?? '{}'));
    } catch {
      return null;
    }
  }
}
