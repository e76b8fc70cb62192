import type { Redis } from 'ioredis';
import type { PostVerdict } from '../../collection/classification.ts';
import type { Collection, Stored } from '../../collection/collection.ts';
import type { IncomingPost, Post } from '../../collection/post.ts';
import { authorDid, byTime } from '../../collection/record.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { ClassifyOptions } from '../classifier.ts';
import { AuthorIndex } from '../history/author-index.ts';
import type { NeedsModel } from '../llm/ask.ts';
import { ParsedPost } from '../mentions/parsed-post.ts';
import { predict } from '../predict.ts';
import { type AuthorIndexCache, addRecords, addToIndex, indexedPostOf, PAGE } from './index-cache.ts';
import { revise } from './revision.ts';

interface Deps {
  redis: Redis;
  /** A sorted set of authors, each by the time of the oldest post that came out of order. */
  staleKey: string;
  collection: Collection;
  catalogue: Catalogue;
  cache: AuthorIndexCache;
  /** Whether a model is to have its say. */
  needsModel: NeedsModel | undefined;
}

export interface Walk extends ClassifyOptions {
  /** Which posts the catalogue reads again. The rest only go in the index. */
  rereads: (post: Post) => boolean;
  afresh?: boolean;
  dryRun?: boolean;
}

/** More posts than this wait for `reclassifyStale`, so that a backfill rereads a history once and not at every page. */
const MAX_REREAD_AT_ONCE = 25;
/** A post is not held back while more history than this is read. It is stored first, and classified after. */
const MAX_PAGES_BEFORE_STORING = 3;

const REMOVE_IF_UNCHANGED = `
if redis.call('ZSCORE', KEYS[1], ARGV[1]) == ARGV[2] then redis.call('ZREM', KEYS[1], ARGV[1]) end`;

/** Records the catalogue's verdicts on stored posts. */
export class CatalogueJob {
  readonly #deps: Deps;

  constructor(deps: Deps) {
    this.#deps = deps;
  }

  /** One write holds a new post and its verdict. */
  async store(incoming: IncomingPost[]): Promise<Stored[]> {
    const { collection, cache } = this.#deps;
    const classified = new Set<string>();
    const stored = await cache.use(
      incoming.map(({ author }) => author.did),
      async (indexes) => {
        const outOfOrder = new OutOfOrderPosts(indexes);
        const results = await collection.store(incoming, (posts) => {
          const verdicts = this.#readAll(indexes, posts, false, outOfOrder);
          for (const { id } of verdicts) classified.add(id);
          return verdicts;
        });
        await collection.recordVerdicts(await this.#reread(indexes, outOfOrder, classified.size));
        return results;
      },
      MAX_PAGES_BEFORE_STORING,
    );
    await this.classifyIfNew(
      stored.flatMap(({ id, outcome }) => (outcome === 'stored' && !classified.has(id) ? id : [])),
    );
    return stored;
  }

  async classifyIfNew(ids: string[]): Promise<void> {
    const posts = (await this.#deps.collection.posts(ids)).filter(({ meta }) => !meta);
    if (posts.length > 0) await this.classify(posts, false);
  }

  /** Classifies these posts, and then the later posts of any author for whom one came out of order. */
  classify(posts: Post[], afresh: boolean): Promise<PostVerdict[]> {
    const { collection, cache } = this.#deps;
    return cache.use(
      posts.map(({ author }) => author.did),
      async (indexes) => {
        const outOfOrder = new OutOfOrderPosts(indexes);
        const first = this.#readAll(indexes, posts, afresh, outOfOrder);
        const again = await this.#reread(indexes, outOfOrder, posts.length);
        const classified = [...new Map([...first, ...again].map((each) => [each.id, each])).values()];
        await collection.recordVerdicts(classified);
        return classified;
      },
    );
  }

  async hasStaleAuthors(): Promise<boolean> {
    return (await this.#deps.redis.exists(this.#deps.staleKey)) === 1;
  }

  /** Rereads the histories that `classify` left. */
  async reclassifyStale(options: ClassifyOptions): Promise<void> {
    const { redis, staleKey } = this.#deps;
    for (const did of await redis.zrange(staleKey, 0, '-1')) {
      const since = await redis.zscore(staleKey, did);
      if (since === null) continue;
      await this.#walk(did, { ...options, rereads: ({ sortAt }) => sortAt >= Number(since) });
      if (options.signal?.aborted) break;
      await redis.eval(REMOVE_IF_UNCHANGED, 1, staleKey, did, since);
    }
  }

  /** Goes through every author's posts. Each page of verdicts is recorded whole, so it may be cut off anywhere. */
  async walkAll(walk: Walk): Promise<number> {
    const dids = new Set<string>();
    const { collection } = this.#deps;
    let page = await collection.storedAfter(undefined, PAGE);
    while (page.length > 0) {
      for (const post of page) dids.add(authorDid(post));
      page = await collection.storedAfter(page.at(-1)?.id, PAGE);
    }
    let count = 0;
    for (const did of dids) count += await this.#walk(did, walk);
    return count;
  }

  /** Passes over a post whose author's index is not at hand. */
  #readAll(
    indexes: Map<string, AuthorIndex>,
    posts: Post[],
    afresh: boolean,
    outOfOrder: OutOfOrderPosts,
  ): PostVerdict[] {
    return posts.toSorted(byTime).flatMap((post) => {
      const index = indexes.get(post.author.did);
      const classified = index ? this.#read(index, post, afresh) : [];
      if (classified[0]?.verdict.kind === 'unique-watch') outOfOrder.note(post);
      return classified;
    });
  }

  /** Reads again the posts that a new watch has come in before, or leaves them to `reclassifyStale`. */
  async #reread(
    indexes: Map<string, AuthorIndex>,
    outOfOrder: OutOfOrderPosts,
    arrivals: number,
  ): Promise<PostVerdict[]> {
    const { redis, staleKey, collection } = this.#deps;
    const classified: PostVerdict[] = [];
    const stale: (string | number)[] = [];
    const range = { offset: 0, limit: arrivals + MAX_REREAD_AT_ONCE };
    for (const [did, since] of outOfOrder.since) {
      const later = arrivals < MAX_REREAD_AT_ONCE ? await collection.postsSince(did, since, range) : null;
      if (!later || later.length === range.limit) stale.push(since, did);
      else
        classified.push(...later.flatMap((post) => this.#read(indexes.get(did) as AuthorIndex, post, false)));
    }
    if (stale.length > 0) await redis.zadd(staleKey, 'LT', ...stale);
    return classified;
  }

  async #walk(did: string, { rereads, afresh = false, dryRun, signal, onProgress }: Walk): Promise<number> {
    const { collection, catalogue } = this.#deps;
    const index = new AuthorIndex(catalogue);
    let count = 0;
    for (let offset = 0; !signal?.aborted; offset += PAGE) {
      const posts = await collection.postsSince(did, Number.MIN_SAFE_INTEGER, { offset, limit: PAGE });
      addRecords(
        index,
        await collection.watchesById([...new Set(posts.flatMap(({ watchIds }) => watchIds))]),
      );
      const classified = posts.flatMap((post) => {
        if (rereads(post)) return this.#read(index, post, afresh);
        addToIndex(index, post);
        return [];
      });
      if (!dryRun) await collection.recordVerdicts(classified);
      onProgress?.(classified);
      count += classified.length;
      if (posts.length < PAGE) break;
    }
    return count;
  }

  /** Leaves the post in the index as it will stand once the verdict, if there is one, is recorded. */
  #read(index: AuthorIndex, post: Post, afresh: boolean): PostVerdict[] {
    const { catalogue, needsModel } = this.#deps;
    const entry = indexedPostOf(post);
    const parsed = new ParsedPost(catalogue, entry);
    const history = index.before(entry);
    const verdict = post.corrected
      ? null
      : revise(post, predict(parsed, history), history, { needsModel, afresh });
    addToIndex(index, { ...post, meta: verdict ?? post.meta }, parsed);
    return verdict ? [{ id: post.id, verdict }] : [];
  }
}

/** New watches that come in before their authors' latest posts, which may turn out to be their follow-ons. */
class OutOfOrderPosts {
  /** For each such author, the time of the earliest. */
  readonly since = new Map<string, number>();
  readonly #latestAt: Map<string, number>;

  /** Takes the indexes as they are before the posts go into them. */
  constructor(indexes: Map<string, AuthorIndex>) {
    this.#latestAt = new Map(Array.from(indexes, ([did, { latestAt }]) => [did, latestAt]));
  }

  note({ author: { did }, sortAt }: Post): void {
    if (sortAt < (this.since.get(did) ?? this.#latestAt.get(did) ?? sortAt)) this.since.set(did, sortAt);
  }
}
