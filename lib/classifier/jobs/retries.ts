import type { Redis } from 'ioredis';
import { DAY_MS } from '../../base/durations.ts';

interface Backoff {
  failures: number;
  notBefore: number;
}

/** No post has this id. */
const MODEL = '*';
/** A short outage is over at the next beat, and a long one costs one call a beat. */
const MODEL_WAIT = { factor: 2, longestMs: 4 * 60_000 };
/** A post that the model cannot answer must not spend each day's budget. */
const POST_WAIT = { factor: 4, longestMs: DAY_MS };

/** When the model, and each post that it failed on, may be tried again. Shared by all replicas. */
export class Retries {
  readonly #redis: Redis;
  readonly #key: string;

  constructor(redis: Redis, key: string) {
    this.#redis = redis;
    this.#key = key;
  }

  modelFailed(): Promise<void> {
    return this.#postpone(MODEL, MODEL_WAIT);
  }

  postFailed(id: string): Promise<void> {
    return this.#postpone(id, POST_WAIT);
  }

  async succeeded(id: string): Promise<void> {
    await this.#redis.hdel(this.#key, MODEL, id);
  }

  /** For when nothing waits for the model any more. */
  async clear(): Promise<void> {
    await this.#redis.del(this.#key);
  }

  async read(): Promise<{ isBackingOff: boolean; waiting: Set<string> }> {
    const backoffs = Object.entries(await this.#redis.hgetall(this.#key));
    const waiting = new Set(
      backoffs.filter(([, json]) => parse(json).notBefore > Date.now()).map(([id]) => id),
    );
    return { isBackingOff: waiting.delete(MODEL), waiting };
  }

  async #postpone(id: string, { factor, longestMs }: typeof MODEL_WAIT): Promise<void> {
    const before = await this.#redis.hget(this.#key, id);
    const failures = (before ? parse(before).failures : 0) + 1;
    const notBefore = Date.now() + Math.min(longestMs, 500 * factor ** failures);
    await this.#redis.hset(this.#key, id, JSON.stringify({ failures, notBefore } satisfies Backoff));
  }
}

function parse(json: string): Backoff {
  return JSON.parse(json);
}
