import type { Redis } from 'ioredis';
import type { Settings } from '../../lib/config/settings.ts';
import { channelKeys } from './keys.ts';
import { RuntimeFile } from './runtime-file.ts';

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
