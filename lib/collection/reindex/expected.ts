import { randomUUID } from 'node:crypto';
import { UserError } from '../../base/errors.ts';
import { readRecords } from '../read/posts.ts';
import type { PostRecord } from '../record.ts';
import { batches, type Operation, POSTS_AT_ONCE, readFields, type Store, scanHash } from '../store.ts';
import type { WatchRecord } from '../watch.ts';
import { type Projection, project, projectWatch, projectWords } from '../write/indexes.ts';
import { transact } from '../write/transact.ts';

/** Compares one batch with the records, under the write lock. Gives what mends it. */
export type Check = () => Promise<{ faults: number; operations: Operation[] }>;

/** One fault for each operation. */
export function each(operations: Operation[]): Awaited<ReturnType<Check>> {
  return { faults: operations.length, operations };
}

/** Writers stop logging this long after a `reindex` was killed. */
const LOG_SECONDS = 120;

/** The records, and what the indexes should hold by them. It follows the writes that others make meanwhile. */
export class Expected {
  readonly records = new Map<string, PostRecord>();
  /** Scores by key and member. A member that has left stays with no score, so that it is still checked. */
  readonly indexes = new Map<string, Map<string, number | undefined>>();
  readonly #store: Store;
  readonly #watches = new Map<string, WatchRecord>();
  readonly #postsByWord = new Map<string, number>();
  /** Our own entry in the log of writes, which several runs may share. */
  readonly #marker = `reindex ${randomUUID()}`;
  #markerAt = 0;
  #readUpTo = 0;

  constructor(store: Store) {
    this.#store = store;
  }

  async load(): Promise<void> {
    const { redis, keys } = this.#store;
    await transact(this.#store, async () => {
      this.#readUpTo = await redis.rpush(keys.writtenDuringReindex, this.#marker);
      this.#markerAt = this.#readUpTo - 1;
    });
    for await (const rows of scanHash(this.#store, keys.records)) {
      await redis.expire(keys.writtenDuringReindex, LOG_SECONDS);
      for (const [, row] of rows) this.#put(JSON.parse(row));
    }
    for await (const rows of scanHash(this.#store, keys.watches))
      for (const [, row] of rows) this.#putWatch(JSON.parse(row));
  }

  /** Under the write lock, this makes it exact. */
  async catchUp(): Promise<void> {
    const { redis, keys } = this.#store;
    const log = keys.writtenDuringReindex;
    const [marker, ids] = await Promise.all([
      redis.lindex(log, this.#markerAt),
      redis.lrange(log, this.#readUpTo, -1),
      redis.expire(log, LOG_SECONDS),
    ]);
    if (marker !== this.#marker)
      throw new UserError(`Redis lost ${log} while the indexes were compared. Run this again.`);
    for (const batch of batches(ids, POSTS_AT_ONCE)) {
      for (const record of await readRecords(this.#store, batch)) this.#put(record);
      for (const row of (await readFields(this.#store, keys.watches, batch)).values())
        this.#putWatch(JSON.parse(row));
    }
    this.#readUpTo += ids.length;
  }

  /** A log that another run may be reading is left to expire. */
  async close(): Promise<void> {
    const { redis, keys } = this.#store;
    await transact(this.#store, async () => {
      if (this.#markerAt === 0 && (await redis.llen(keys.writtenDuringReindex)) === 1)
        await redis.del(keys.writtenDuringReindex);
    });
  }

  score(key: string, member: string): number | undefined {
    return this.indexes.get(key.toWellFormed())?.get(member.toWellFormed());
  }

  #put(record: PostRecord): void {
    const before = this.records.get(record.id);
    if (before) this.#applyPost(before, -1);
    this.#applyPost(record, 1);
    this.records.set(record.id, record);
  }

  #putWatch(watch: WatchRecord): void {
    this.#apply(projectWatch(this.#store.keys, this.#watches.get(watch.id)), -1);
    this.#apply(projectWatch(this.#store.keys, watch), 1);
    this.#watches.set(watch.id, watch);
  }

  #apply({ memberships, counted }: Projection, sign: 1 | -1): void {
    for (const [key, member, score] of memberships)
      this.#set(key, member, sign > 0 ? Number(score) : undefined);
    for (const [key, member] of counted)
      this.#set(key, member, (this.score(key, member) ?? 0) + sign || undefined);
  }

  #applyPost(record: PostRecord, sign: 1 | -1): void {
    const { keys } = this.#store;
    this.#apply(project(keys, record), sign);
    for (const word of projectWords(record)) {
      const posts = (this.#postsByWord.get(word) ?? 0) + sign;
      this.#postsByWord.set(word, posts);
      this.#set(keys.word(word), record.id, sign > 0 ? record.sortAt : undefined);
      this.#set(keys.vocabulary, word, posts > 0 ? 0 : undefined);
    }
  }

  #set(key: string, member: string, score: number | undefined): void {
    // As Redis gives it back: half a surrogate pair does not survive the way there.
    const name = key.toWellFormed();
    this.indexes.set(name, (this.indexes.get(name) ?? new Map()).set(member.toWellFormed(), score));
  }
}
