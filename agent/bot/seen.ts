import type { Redis } from 'ioredis';

export const MAX_REMEMBERED = 2000;

export interface SeenItem {
  id: string;
  /** Milliseconds. */
  at: number;
}

/** The newest items that were dealt with. Once it is full, anything older than all of them counts as seen. */
export class Seen {
  readonly #redis: Redis;
  readonly #key: string;

  constructor(redis: Redis, key: string) {
    this.#redis = redis;
    this.#key = key;
  }

  async unseen<Item extends SeenItem>(items: Item[]): Promise<Item[]> {
    if (items.length === 0) return [];
    const [scores, [, oldest]] = await Promise.all([
      this.#redis.zmscore(this.#key, ...items.map(({ id }) => id)),
      this.#redis.zrevrange(this.#key, MAX_REMEMBERED - 1, MAX_REMEMBERED - 1, 'WITHSCORES'),
    ]);
    return items.filter(({ at }, index) => scores[index] === null && at >= Number(oldest ?? '-Infinity'));
  }

  async add(items: SeenItem[]): Promise<void> {
    if (items.length === 0) return;
    await this.#redis.zadd(this.#key, ...items.flatMap(({ id, at }) => [Math.min(at, Date.now()), id]));
    await this.#redis.zremrangebyrank(this.#key, 0, -MAX_REMEMBERED - 1);
  }
}
