import type { Judged } from './classification.ts';
import { cardFieldsOf } from './override.ts';
import type { Post } from './post.ts';
import { type Range, readPage } from './read/pages.ts';
import { LOAD, type Loaded, posts, shownPosts } from './read/posts.ts';
import { batches, type Store, script } from './store.ts';
import { transact } from './write/transact.ts';

// What the classifier reads and writes.

/** An override stays in effect over a new verdict. A post that was erased meanwhile is passed over. */
export async function recordVerdicts(store: Store, verdicts: Judged[]): Promise<void> {
  for (const batch of batches(verdicts, 500)) {
    await transact(store, async (tx) => {
      await tx.load(batch.map(({ id }) => id));
      for (const { id, verdict } of batch) {
        const record = tx.get(id);
        if (record?.content) tx.update(id, { verdict: { ...verdict, ...cardFieldsOf(record.verdict) } });
      }
    });
  }
}

/** Posts with neither a verdict nor an override, oldest first. */
export async function unjudged(store: Store, limit: number): Promise<Post[]> {
  return (await readPage(store, store.keys.unjudged, 'oldest', { offset: 0, limit })).items;
}

/** Posts on which a model should still have its say, oldest first. */
export async function provisional(store: Store, limit: number): Promise<Post[]> {
  return (await readPage(store, store.keys.provisional, 'oldest', { offset: 0, limit })).items;
}

export async function backlog({ redis, keys }: Store): Promise<{ unjudged: number; provisional: number }> {
  const [unjudged, provisional] = await Promise.all([
    redis.zcard(keys.unjudged),
    redis.zcard(keys.provisional),
  ]);
  return { unjudged, provisional };
}

/** How far into an author's log of changes a reader has come. The first mark is 0. */
export interface ChangeMark {
  did: string;
  mark: number;
}

export interface Changes extends ChangeMark {
  /** In the order of their last change. */
  posts: Post[];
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
  let count = 0;
  return logs.map(([mark, ids], at) => {
    count += ids.length;
    return {
      did: (marks[at] as ChangeMark).did,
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
