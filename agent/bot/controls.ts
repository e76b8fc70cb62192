import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { readTextFile } from '../../lib/config/text-file.ts';
import { channelKeys } from './keys.ts';

export interface ControlState {
  /** The kill switch. */
  disabled: boolean;
  /** How often it has been thrown. A reply that was queued under an earlier count is never sent. */
  stops: number;
  /** How often the lists were asked to be read again. */
  refreshes: number;
}

/** What the command line tells one agent's running channel. Replicas share it in Redis, and a file mirrors it. */
export class Controls {
  readonly #redis: Redis;
  readonly #key: string;
  readonly #file: RuntimeFile;

  constructor({ settings, redis }: { settings: Settings; redis: Redis }, agent: string) {
    this.#redis = redis;
    this.#key = channelKeys(settings.namespace, agent).controls;
    this.#file = new RuntimeFile(settings.dataDir, agent);
  }

  /** An edit of the file counts at once, though only `sync` tells the other replicas. */
  async read(): Promise<ControlState> {
    const state = await this.#redis.hgetall(this.#key);
    return {
      disabled: this.#edit(state.disabled) ?? state.disabled === '1',
      stops: Number(state.stops ?? 0),
      refreshes: Number(state.refreshes ?? 0),
    };
  }

  /** Takes in an edit of the file, or else brings the file up to date. */
  async sync(): Promise<void> {
    const shared = (await this.#redis.hget(this.#key, 'disabled')) ?? undefined;
    const edit = this.#edit(shared);
    if (edit !== undefined) return this.setDisabled(edit);
    const entry = this.#file.read();
    const disabled = shared === '1';
    if (entry && (entry.disabled ?? false) !== disabled) this.#file.write({ disabled, mirrored: disabled });
  }

  async setDisabled(disabled: boolean): Promise<void> {
    // The count goes first: it stops the queued replies even if the second write is lost.
    if (disabled) await this.#redis.hincrby(this.#key, 'stops', 1);
    await this.#redis.hset(this.#key, 'disabled', disabled ? '1' : '0');
    this.#file.write({ disabled, mirrored: disabled });
  }

  async refreshLists(): Promise<void> {
    await this.#redis.hincrby(this.#key, 'refreshes', 1);
  }

  /** The file has the say when a person has changed it, or when Redis has lost the switch. */
  #edit(shared: string | undefined): boolean | undefined {
    const { disabled, mirrored } = this.#file.read() ?? {};
    return disabled !== mirrored || shared === undefined ? disabled : undefined;
  }
}

/** `mirrored` is the value that Redis had when the entry was written, so a different `disabled` is an edit. */
const entrySchema = z.looseObject({ disabled: z.boolean().optional(), mirrored: z.boolean().optional() });
const fileSchema = z.looseObject({ agents: z.record(z.string(), entrySchema).default({}) });
type SwitchState = z.infer<typeof entrySchema>;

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
  read(): SwitchState | null {
    const file = this.#parse();
    return file && (file.agents[this.#agent] ?? {});
  }

  write(entry: SwitchState): void {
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
