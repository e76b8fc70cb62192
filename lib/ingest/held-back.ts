import type { PostView } from '../bluesky/post-view.ts';
import type { IngestParts } from './parts.ts';

const HOLD_MS = 10 * 60_000;

/** Posts and accounts that Jetstream has just withdrawn. An AppView that lags behind must not bring them back. */
export class HeldBack {
  readonly #parts: IngestParts;

  constructor(parts: IngestParts) {
    this.#parts = parts;
  }

  /** `subject` is a post's URI or a DID. */
  async add(subject: string): Promise<void> {
    const { redis, keys } = this.#parts;
    await redis.zremrangebyscore(keys.heldBack, 0, Date.now());
    await redis.zadd(keys.heldBack, Date.now() + HOLD_MS, subject);
  }

  async release(subject: string): Promise<void> {
    await this.#parts.redis.zrem(this.#parts.keys.heldBack, subject);
  }

  async matcher(): Promise<(view: PostView) => boolean> {
    const { redis, keys } = this.#parts;
    const held = new Set(await redis.zrangebyscore(keys.heldBack, Date.now(), '+inf'));
    return ({ uri, author }) => held.has(uri) || held.has(author.did);
  }
}
