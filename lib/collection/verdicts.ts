import { type PostVerdict, showsOneWatch } from './classification.ts';
import { cardFieldsOf } from './override.ts';
import { type Post, watchIdOf } from './post.ts';
import { type Range, readPage } from './read/pages.ts';
import { LOAD, type Loaded, posts, shownPosts } from './read/posts.ts';
import { watchesById } from './read/watches.ts';
import { isCorrected } from './record.ts';
import { batches, type Store, script } from './store.ts';
import { isCurated, type Watch } from './watch.ts';
import { transact } from './write/transact.ts';

// What the classifier reads and writes.

/**
 * An override stays in effect over a new verdict, and a watch that a person has described keeps its last post.
 * A post that was erased meanwhile is passed over.
 */
export async function recordVerdicts(store: Store, verdicts: PostVerdict[]): Promise<void> {
  for (const batch of batches(verdicts, 500)) {
    await transact(store, async (tx) => {
      const records = await tx.load(batch.map(({ id }) => id));
      const watches = await tx.watches.load(records.flatMap(({ watchIds = [] }) => watchIds));
      const postsLeft = new Map(
        watches.filter(isCurated).map(({ id, shown }) => [id, shown?.postCount ?? 0]),
      );
      for (const { id, verdict } of batch) {
        const record = tx.get(id);
        if (!record?.content) continue;
        const watchId = watchIdOf({ watchIds: record.watchIds ?? [], meta: record.meta ?? null }) ?? '';
        const left = showsOneWatch(verdict) || isCorrected(record) ? undefined : postsLeft.get(watchId);
        if (left) postsLeft.set(watchId, Math.max(1, left - 1));
        const { provisional: _, ...former } = record.verdict ?? verdict;
        tx.update(id, { verdict: left === 1 ? former : { ...verdict, ...cardFieldsOf(record.verdict) } });
      }
    });
  }
}

/** Posts with neither a verdict nor an override, oldest first. */
export async function unclassified(store: Store, limit: number): Promise<Post[]> {
  return (await readPage(store, store.keys.unclassified, 'oldest', { offset: 0, limit })).items;
}

/** Posts on which a model should still have its say, oldest first. */
export async function provisional(store: Store, limit: number): Promise<Post[]> {
  return (await readPage(store, store.keys.provisional, 'oldest', { offset: 0, limit })).items;
}

export async function backlog({
  redis,
  keys,
}: Store): Promise<{ unclassified: number; provisional: number }> {
  const [unclassified, provisional] = await Promise.all([
    redis.zcard(keys.unclassified),
    redis.zcard(keys.provisional),
  ]);
  return { unclassified, provisional };
}

/** How far into an author's log of changes a reader has come. The first mark is 0. */
export interface ChangeMark {
  did: string;
  mark: number;
}

export interface Changes extends ChangeMark {
  /** In the order of their last change. */
  posts: Post[];
  /** Those that the posts show. A watch whose details change logs its first post. */
  watches: Watch[];
  gone: string[];
  more: boolean;
}

const readChanges = script<[logs: [mark: string, ids: string[]][], loaded: Loaded]>(`${LOAD}
local limit, logs, all = tonumber(ARGV[3]), {}, {}
for at = 4, #ARGV, 2 do
  if #all >= limit then break end
  local log, mark = ARGV[at], ARGV[at + 1]
  local ids = redis.call('ZRANGEBYSCORE', log, '(' .. mark, '+inf', 'LIMIT', 0, limit - #all)
  for _, id in ipairs(ids) do all[#all + 1] = id end
  logs[#logs + 1] = { #ids > 0 and redis.call('ZSCORE', log, ids[#ids]) or mark, ids }
end
return { logs, load(ARGV[1], ARGV[2], all) }`);

/** The posts that changed after these marks: of one author after another, until there are `limit` in all. */
export async function changesBy(store: Store, marks: ChangeMark[], limit: number): Promise<Changes[]> {
  const { keys } = store;
  const asked = marks.flatMap(({ did, mark }) => [keys.changesBy(did), mark]);
  const [logs, loaded] = await readChanges(store, [keys.records, keys.authors, limit, ...asked]);
  const shown = new Map(shownPosts(loaded).map((post) => [post.id, post]));
  const watches = await watchesById(store, [
    ...new Set([...shown.values()].flatMap(({ watchIds }) => watchIds)),
  ]);
  let count = 0;
  return logs.map(([mark, ids], at) => {
    count += ids.length;
    const watchIds = new Set(ids.flatMap((id) => shown.get(id)?.watchIds ?? []));
    return {
      did: (marks[at] as ChangeMark).did,
      watches: watches.filter(({ id }) => watchIds.has(id)),
      mark: Number(mark),
      posts: ids.flatMap((id) => shown.get(id) ?? []),
      gone: ids.filter((id) => !shown.has(id)),
      more: count >= limit,
    };
  });
}

/** An author's posts from a time on, oldest first. */
export async function postsSince(
  store: Store,
  did: string,
  sortAt: number,
  { offset, limit }: Range,
): Promise<Post[]> {
  return posts(
    store,
    await store.redis.zrangebyscore(store.keys.posts({ did }), sortAt, '+inf', 'LIMIT', offset, limit),
  );
}
