import type { PostView } from '../bluesky/post-view.ts';
import { parsePostUri } from '../collection/post.ts';
import type { IngestParts } from './parts.ts';

/** A staged post has no id in the collection yet, so it goes by its record key. */
export function stagedId(uri: string): string {
  return parsePostUri(uri)?.rkey ?? uri;
}

/** Posts that search has found and nobody has stored yet. A model handles their ids, never their content. */
export class Staging {
  readonly #parts: IngestParts;

  constructor(parts: IngestParts) {
    this.#parts = parts;
  }

  async add(views: PostView[]): Promise<void> {
    if (views.length === 0) return;
    const { redis, keys } = this.#parts;
    await redis.hset(keys.stagedPosts, new Map(views.map((view) => [view.uri, JSON.stringify(view)])));
  }

  uris(): Promise<string[]> {
    return this.#parts.redis.hkeys(this.#parts.keys.stagedPosts);
  }

  /** Oldest first. */
  async views(): Promise<PostView[]> {
    const rows = await this.#parts.redis.hvals(this.#parts.keys.stagedPosts);
    return rows.map((row): PostView => JSON.parse(row)).sort((a, b) => a.sortAt - b.sortAt);
  }

  async drop(uris: string[]): Promise<void> {
    if (uris.length > 0) await this.#parts.redis.hdel(this.#parts.keys.stagedPosts, ...uris);
  }
}
