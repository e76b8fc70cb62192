import { join } from 'node:path';
import { type EnvEntry, parseEnvFile } from './env-file.ts';
import { readTextFile } from './text-file.ts';
import { REFERENCE } from './values.ts';

/** The environment is full of other programs' short names, so only a longer one may be a slip of ours. */
const SHORTEST_OWN_NAME = 11;

/** The process's variables over those in `.env`. */
export class Environment {
  readonly #env: NodeJS.ProcessEnv;
  readonly #file: Map<string, EnvEntry>;

  constructor(env: NodeJS.ProcessEnv, directory: string, warnings: string[]) {
    this.#env = env;
    this.#file = parseEnvFile(readTextFile(join(directory, '.env')) ?? '', warnings);
  }

  /** An empty value counts as not set. */
  get(name: string): string | undefined {
    return this.expand(this.#written(name) ?? '') || undefined;
  }

  /** A reference gives its variable's value, if that is set. Any other text stays as it is. */
  expand(text: string): string {
    const name = REFERENCE.exec(text)?.[1];
    return (name && this.#written(name)) ?? text;
  }

  /** The names that may be meant for us. */
  names(): Set<string> {
    const inherited = Object.keys(this.#env).filter((name) => name.length >= SHORTEST_OWN_NAME);
    return new Set([...this.#file.keys(), ...inherited]);
  }

  /** The name, with its line if it comes from the file. */
  describe(name: string): string {
    return this.#env[name] === undefined ? `${name} (.env line ${this.#file.get(name)?.line})` : name;
  }

  #written(name: string): string | undefined {
    return (this.#env[name] ?? this.#file.get(name)?.value)?.trim();
  }
}
