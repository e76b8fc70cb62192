import type { Redis } from 'ioredis';
import type { Judged } from '../../collection/classification.ts';
import type { Collection, Stored } from '../../collection/collection.ts';
import { type IncomingPost, type Post, parsePostUri } from '../../collection/post.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { JudgingOptions } from '../classifier.ts';
import { Shelf } from '../history/shelf.ts';
import { Passage } from '../reading/passage.ts';
import { resolve } from '../resolve.ts';
import { entryOf, type Histories, PAGE, shelve } from './histories.ts';
import { Overtaking } from './overtaking.ts';
import { revise } from './revision.ts';

interface Parts {
  redis: Redis;
  /** A sorted set of authors, each by the time of the oldest post that came out of order. */
  unsettledKey: string;
  collection: Collection;
  catalogue: Catalogue;
  histories: Histories;
  hasModel: boolean;
}

export interface Walk extends JudgingOptions {
  /** Which posts the catalogue reads again. The rest only go on the shelf. */
  rereads: (post: Post) => boolean;
  afresh?: boolean;
  dryRun?: boolean;
}

/** More posts than this wait for the sweep, so that a backfill rereads a history once and not at every page. */
const MOST_REREAD_AT_ONCE = 25;
/** A post is not held back while more history than this is read. It is stored first, and judged after. */
const MOST_PAGES_BEFORE_STORING = 3;

const REMOVE_IF_UNCHANGED = `
if redis.call('ZSCORE', KEYS[1], ARGV[1]) == ARGV[2] then redis.call('ZREM', KEYS[1], ARGV[1]) end`;

/** Records the catalogue's verdicts on stored posts. */
export class CatalogueJudge {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** One write holds a new post and its verdict. */
  async store(incoming: IncomingPost[]): Promise<Stored[]> {
    const { collection, histories } = this.#parts;
    const judged = new Set<string>();
    const stored = await histories.use(
      incoming.map(({ author }) => author.did),
      async (shelves) => {
        const overtaking = new Overtaking(shelves);
        const results = await collection.store(incoming, (posts) => {
          const verdicts = this.#readAll(shelves, posts, false, overtaking);
          for (const { id } of verdicts) judged.add(id);
          return verdicts;
        });
        await collection.recordVerdicts(await this.#reread(shelves, overtaking, judged.size));
        return results;
      },
      MOST_PAGES_BEFORE_STORING,
    );
    await this.judgeIfNew(
      stored.flatMap(({ id, outcome }) => (outcome === 'stored' && !judged.has(id) ? id : [])),
    );
    return stored;
  }

  async judgeIfNew(ids: string[]): Promise<void> {
    const posts = (await this.#parts.collection.posts(ids)).filter(({ meta }) => !meta);
    if (posts.length > 0) await this.judge(posts, false);
  }

  /** Judges these posts, and then the later posts of any author for whom one came out of order. */
  judge(posts: Post[], afresh: boolean): Promise<Judged[]> {
    const { collection, histories } = this.#parts;
    return histories.use(
      posts.map(({ author }) => author.did),
      async (shelves) => {
        const overtaking = new Overtaking(shelves);
        const first = this.#readAll(shelves, posts, afresh, overtaking);
        const again = await this.#reread(shelves, overtaking, posts.length);
        const judged = [...new Map([...first, ...again].map((each) => [each.id, each])).values()];
        await collection.recordVerdicts(judged);
        return judged;
      },
    );
  }

  async isUnsettled(): Promise<boolean> {
    return (await this.#parts.redis.exists(this.#parts.unsettledKey)) === 1;
  }

  /** Rereads the histories that `judge` left. Gives the number of verdicts that changed. */
  async settle(options: JudgingOptions): Promise<number> {
    const { redis, unsettledKey } = this.#parts;
    let count = 0;
    for (const did of await redis.zrange(unsettledKey, 0, '-1')) {
      const since = await redis.zscore(unsettledKey, did);
      if (since === null) continue;
      count += await this.#walk(did, { ...options, rereads: ({ sortAt }) => sortAt >= Number(since) });
      if (options.signal?.aborted) break;
      await redis.eval(REMOVE_IF_UNCHANGED, 1, unsettledKey, did, since);
    }
    return count;
  }

  /** Goes through every author's posts. Each page of verdicts is recorded whole, so it may be cut off anywhere. */
  async walkAll(walk: Walk): Promise<number> {
    const dids = new Set<string>();
    for (let cursor: string | undefined, more = true; more; ) {
      const page = await this.#parts.collection.storedAfter(cursor, PAGE);
      for (const { uri } of page) dids.add(parsePostUri(uri)?.did ?? '');
      [cursor, more] = [page.at(-1)?.id, page.length > 0];
    }
    let count = 0;
    for (const did of dids) count += await this.#walk(did, walk);
    return count;
  }

  /** Passes over a post whose author's shelf is not at hand. */
  #readAll(shelves: Map<string, Shelf>, posts: Post[], afresh: boolean, overtaking: Overtaking): Judged[] {
    return posts.toSorted(byTime).flatMap((post) => {
      const shelf = shelves.get(post.author.did);
      const judged = shelf ? this.#read(shelf, post, afresh) : [];
      if (judged[0]?.verdict.kind === 'unique-watch') overtaking.note(post);
      return judged;
    });
  }

  /** Reads again the posts that a new watch has come in before, or leaves them to the sweep. */
  async #reread(shelves: Map<string, Shelf>, overtaking: Overtaking, arrivals: number): Promise<Judged[]> {
    const { redis, unsettledKey, collection } = this.#parts;
    const judged: Judged[] = [];
    const unsettled: (string | number)[] = [];
    const range = { offset: 0, limit: arrivals + MOST_REREAD_AT_ONCE };
    for (const [did, since] of overtaking.since) {
      const later = arrivals < MOST_REREAD_AT_ONCE ? await collection.postsSince(did, since, range) : null;
      if (!later || later.length === range.limit) unsettled.push(since, did);
      else judged.push(...later.flatMap((post) => this.#read(shelves.get(did) as Shelf, post, false)));
    }
    if (unsettled.length > 0) await redis.zadd(unsettledKey, 'LT', ...unsettled);
    return judged;
  }

  async #walk(did: string, { rereads, afresh = false, dryRun, signal, onProgress }: Walk): Promise<number> {
    const { collection, catalogue } = this.#parts;
    const shelf = new Shelf(catalogue);
    let count = 0;
    for (let offset = 0; !signal?.aborted; offset += PAGE) {
      const posts = await collection.postsSince(did, Number.MIN_SAFE_INTEGER, { offset, limit: PAGE });
      const judged = posts.flatMap((post) => {
        if (rereads(post)) return this.#read(shelf, post, afresh);
        shelve(shelf, post);
        return [];
      });
      if (!dryRun) await collection.recordVerdicts(judged);
      onProgress?.(judged);
      count += judged.length;
      if (posts.length < PAGE) break;
    }
    return count;
  }

  /** Leaves the post on the shelf as it will stand once the verdict, if there is one, is recorded. */
  #read(shelf: Shelf, post: Post, afresh: boolean): Judged[] {
    const { catalogue, hasModel } = this.#parts;
    const entry = entryOf(post);
    const passage = new Passage(catalogue, entry);
    const past = shelf.before(entry);
    const verdict = post.corrected ? null : revise(post, resolve(passage, past), past, { hasModel, afresh });
    shelve(shelf, { ...post, meta: verdict ?? post.meta }, passage);
    return verdict ? [{ id: post.id, verdict }] : [];
  }
}

export function byTime(one: Post, other: Post): number {
  return one.sortAt - other.sortAt || (one.id < other.id ? -1 : 1);
}
