import { randomUUID } from 'node:crypto';
import { EventEmitter } from 'node:events';
import type { Redis } from 'ioredis';
import type { AgentKeys } from '../keys.ts';

const LEASE_SECONDS = 15;

/** This process among those that share one Redis: what it hears from them, and which of them are alive. */
export class Replica {
  readonly id = randomUUID();
  readonly #subscriber: Redis;
  readonly #changes = new EventEmitter().setMaxListeners(0);
  readonly #redis: Redis;
  readonly #keys: AgentKeys;

  constructor(redis: Redis, keys: AgentKeys) {
    this.#redis = redis;
    this.#keys = keys;
    // The main connection reports an outage, and this one subscribes again by itself.
    this.#subscriber = redis.duplicate().on('error', () => {});
  }

  async join(onCancel: (runId: string) => void): Promise<void> {
    const { runChangedChannel, runCancelChannel, replica } = this.#keys;
    this.#subscriber.on('message', (channel: string, runId: string) => {
      if (channel === runCancelChannel) onCancel(runId);
      else this.#changes.emit(runId);
    });
    await this.#subscriber.subscribe(runChangedChannel, runCancelChannel, replica(this.id));
  }

  async renewLease(): Promise<void> {
    await this.#redis.set(this.#keys.replica(this.id), '', 'EX', LEASE_SECONDS);
  }

  /** A killed process loses its subscription at once. One that is frozen or cut off loses its lease. */
  async isAlive(id: string): Promise<boolean> {
    const name = this.#keys.replica(id);
    const [listeners, leased] = await Promise.all([this.#redis.publish(name, ''), this.#redis.exists(name)]);
    return listeners > 0 && leased > 0;
  }

  async askToCancel(runId: string): Promise<void> {
    await this.#redis.publish(this.#keys.runCancelChannel, runId);
  }

  /** Calls `listener` whenever the run has news. Gives the function that stops it. */
  watch(runId: string, listener: () => void): () => void {
    this.#changes.on(runId, listener);
    return () => this.#changes.off(runId, listener);
  }

  leave(): void {
    this.#subscriber.disconnect();
  }
}
