import { claimOf, lastWatchId, metaOf } from '../claims.ts';
import { CARD_FIELDS, showsOneWatch } from '../classification.ts';
import { watchIdOf } from '../post.ts';
import { authorDid, byTime, heroOf, isShown, type PostRecord, type ShownRecord } from '../record.ts';
import { append, script } from '../store.ts';
import { hasDetails, nameOf, type WatchRecord } from '../watch.ts';
import { assignWatches } from './assign.ts';
import type { Transaction } from './transaction.ts';

// What posts and watches hold of each other: a post's `watchIds` and `meta`, and a watch's `shown`.

const readMembers = script<string[]>(`
local all = {}
for _, key in ipairs(ARGV) do
  for _, member in ipairs(redis.call('ZRANGE', key, 0, -1)) do all[#all + 1] = member end
end
return all`);

/** Has the transaction give a loaded record of format 1 its watch. */
export function upgradeRecord(tx: Transaction, id: string): void {
  const record = tx.get(id);
  if (record && !record.claimed) tx.put(record);
}

/** Brings the draft's posts and watches in line. A new post costs the same however many its watch has. */
export async function deriveWatches(tx: Transaction): Promise<void> {
  if (tx.changed.size + tx.watches.changed.size === 0) return;
  await assignWatches(tx);
  const before = new Map(tx.changed);
  const wasIn = (id: string): string | null => {
    const { watchIds = [], meta = null } = before.get(id) ?? {};
    return watchIdOf({ watchIds, meta });
  };

  // The watches that change in all their posts. The others only gain some, and their old posts are not read.
  const whole = new Set<string>();
  for (const [id, was] of tx.watches.changed) {
    const watch = tx.watches.get(id) as WatchRecord;
    if (hasDetails(watch) || watch.given?.byAuthor) tx.watches.update(id, { described: true });
    const formerTarget = was?.merged === watch.merged ? undefined : await tx.watchNow(was?.merged?.into);
    if (formerTarget) whole.add(formerTarget.id);
    if (!was || was.merged !== watch.merged || was.shown !== watch.shown || wordsFor(was) !== wordsFor(watch))
      whole.add(id);
    if (CARD_FIELDS.some((field) => was?.[field] !== watch[field])) whole.add(id);
  }
  for (const record of await postsOf(tx, whole)) if (!before.has(record.id)) before.set(record.id, record);

  const touched = new Set(tx.watches.changed.keys());
  const joining = new Map<string, ShownRecord[]>();
  for (const [id, was] of before) {
    const record = tx.get(id) as PostRecord;
    const watchIds = await appearancesOf(tx, record);
    tx.update(id, { watchIds: watchIds.length > 0 ? watchIds : undefined });
    for (const watchId of [...(was?.watchIds ?? []), ...watchIds]) touched.add(watchId);
    const [from, to] = [wasIn(id), wornIn(tx.get(id))];
    if (from && from !== to) whole.add(from);
    if (!to || from === to) continue;
    append(joining, to, tx.get(id) as ShownRecord);
    if (record.sortAt <= (tx.watches.get(to)?.shown?.firstAt ?? -1)) whole.add(to);
  }

  const worn = new Map<string, ShownRecord[]>();
  const related = await postsOf(tx, whole);
  for (const record of related) append(worn, wornIn(record) ?? '', record as ShownRecord);
  const watches = await tx.watches.load([...touched, ...whole]);
  await tx.load(
    watches.flatMap(({ shown, cover }) => [shown?.firstPostId ?? [], cover?.postId ?? []].flat()),
  );
  for (const watch of watches) {
    if (whole.has(watch.id)) summarise(tx, { ...watch, shown: undefined }, worn.get(watch.id));
    else summarise(tx, watch, joining.get(watch.id));
  }

  const posts = await tx.load([...before.keys(), ...related.map(({ id }) => id)]);
  await tx.watches.load(posts.flatMap(({ watchIds = [] }) => watchIds));
  for (const record of posts) {
    const shows = (record.watchIds ?? []).flatMap((id) => tx.watches.get(id) ?? []);
    tx.update(record.id, {
      meta: metaOf(record, shows[0]),
      watchWords: shows.map(wordsFor).join(' ') || undefined,
    });
  }
  tx.changed.clear();
  tx.watches.changed.clear();
}

async function appearancesOf(tx: Transaction, record: PostRecord): Promise<string[]> {
  const claim = isShown(record) ? claimOf(record) : undefined;
  const ids = showsOneWatch(claim)
    ? [lastWatchId(record)]
    : claim?.kind === 'family'
      ? (claim.members ?? [])
      : [];
  const watches: (WatchRecord | undefined)[] = [];
  for (const id of ids)
    watches.push((await tx.watchNow(id)) ?? (await tx.watchNow(lastWatchId(await tx.find(id)))));
  return [...new Set(watches.flatMap((watch) => watch?.id ?? []))];
}

function wornIn(record: PostRecord | undefined): string | null {
  return (record?.watchIds && showsOneWatch(claimOf(record)) && record.watchIds[0]) || null;
}

/** The posts that show these watches, family shots too. The indexes know the stored ones, and the drafts the new. */
async function postsOf(tx: Transaction, ids: Set<string>): Promise<PostRecord[]> {
  if (ids.size === 0) return [];
  const { keys } = tx.store;
  await tx.watches.load([...ids]);
  const indexes = [...ids]
    .filter((id) => tx.watches.original(id))
    .flatMap((id) => [keys.watch(id), keys.seenIn(id)]);
  const stored = indexes.length > 0 ? await readMembers(tx.store, indexes) : [];
  const records = await tx.load([...stored, ...tx.drafts().map(({ id }) => id)]);
  return records.filter(({ watchIds }) => watchIds?.some((id) => ids.has(id)));
}

/** Adds posts to what the watch's `shown` counts already. */
function summarise(
  tx: Transaction,
  { id, madeFor, shown, cover }: WatchRecord,
  added: ShownRecord[] = [],
): void {
  const posts = added.toSorted(byTime);
  const first = (shown ? tx.get(shown.firstPostId) : posts[0]) as ShownRecord | undefined;
  if (!first) return void tx.watches.update(id, { shown: undefined });
  const latest = [...(shown ? [{ id: shown.lastPostId, sortAt: shown.lastAt }] : []), ...posts.slice(-1)];
  const last = latest.sort(byTime).at(-1) ?? first;
  const coverPost = cover && tx.get(cover.postId);
  const chosen =
    coverPost?.watchIds?.includes(id) &&
    coverPost.content?.pictures.find(({ index }) => index === cover?.index);
  tx.watches.update(id, {
    did: authorDid(first),
    shown: {
      lead: posts.some((post) => post.id === madeFor) ? madeFor : (shown?.lead ?? first.id),
      postCount: (shown?.postCount ?? 0) + posts.length,
      firstPostId: first.id,
      firstAt: first.sortAt,
      lastPostId: last.id,
      lastAt: last.sortAt,
      cover:
        coverPost && chosen
          ? { postId: coverPost.id, picture: chosen }
          : { postId: first.id, picture: heroOf(first) },
    },
  });
}

/** What search finds a watch's posts by. */
function wordsFor(watch: WatchRecord): string {
  const name = nameOf(watch);
  return [name.brand, name.model, watch.nickname, watch.reference].filter(Boolean).join(' / ');
}
