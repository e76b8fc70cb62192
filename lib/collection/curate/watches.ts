import { z } from 'zod';
import { QuotingError, UserError } from '../../base/errors.ts';
import { lastWatchId } from '../claims.ts';
import { showsOneWatch } from '../classification.ts';
import { isByOperator, parseOverride } from '../override.ts';
import { authorDid, byTime, heroOf, type ShownRecord } from '../record.ts';
import type { Store } from '../store.ts';
import {
  DETAILS,
  LONGEST,
  nameOf,
  STATUSES,
  type Watch,
  type WatchName,
  type WatchPatch,
  type WatchRecord,
  watchName,
} from '../watch.ts';
import { merge, newWatch, setDetail } from '../write/assign.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Actor, type Changes, listOf, logCorrection, viewWatches } from './audit.ts';
import { OverLimit } from './author-limits.ts';
import { applyEditsTo } from './edits.ts';
import { loadShown, overrideRow, pictureAt, writeOverride } from './fields.ts';

// A person's orders about watches. Each is one transaction, one audit entry and one undo.

export interface WatchChange extends Changes {
  /** The watch that the order was about, or that took the posts. */
  watch: Watch;
}

export interface NewName {
  brand: string;
  model?: string | null | undefined;
}

type ShownWatch = WatchRecord & { shown: NonNullable<WatchRecord['shown']> };

function text(field: keyof typeof LONGEST): z.ZodType<string | null | undefined> {
  const most = LONGEST[field];
  return z
    .string()
    .trim()
    .max(most, `may have ${most} characters at most`)
    .transform((value) => value.toWellFormed() || null)
    .nullish();
}

const YEAR = 'must be a year from 1500 to 2100';
const patchSchema = z.object({
  brand: text('brand').refine((brand) => brand !== null, 'cannot be empty'),
  model: text('model'),
  nickname: text('nickname'),
  reference: text('reference'),
  strap: text('strap'),
  notes: text('notes'),
  privateNotes: text('privateNotes'),
  year: z.int(YEAR).min(1500, YEAR).max(2100, YEAR).nullish(),
  status: z.enum(STATUSES, `must be one of ${STATUSES.join(', ')}`).optional(),
  statusAt: z.iso.date('must be a date, such as 2026-03-31').nullish(),
});

function checked(patch: WatchPatch): z.infer<typeof patchSchema> {
  const { data, error } = patchSchema.safeParse(patch);
  if (error)
    throw new UserError(
      error.issues.map(({ path, message }) => `A watch's ${path.join()} ${message}.`).join(' '),
    );
  return data;
}

function checkedName(name: NewName): WatchName {
  const { brand = null, model = null } = checked(name);
  return { brand, model };
}

/** `ids` are the posts that the order names. `work` gives the watch that it was about, and its summary. */
async function order(
  store: Store,
  ids: string[],
  actor: Actor,
  work: (tx: Transaction) => Promise<[watchId: string, summary: string]>,
): Promise<WatchChange> {
  await applyEditsTo(store, ids);
  return transact(store, async (tx) => {
    const [watchId, summary] = await work(tx);
    const changes = await logCorrection(tx, { actor, action: 'watch', summary }, ids);
    const watch = (await viewWatches(tx, [watchId]))[0]?.after;
    if (!watch)
      throw new UserError('That would leave the watch with no post of its own, so nothing was changed.');
    return { ...changes, watch };
  });
}

/** By its id, a former one, or a post's. */
async function loadWatch(tx: Transaction, id: string): Promise<ShownWatch> {
  let watch = await tx.watchNow(id);
  if (!watch?.shown) watch = await tx.watchNow(lastWatchId(await tx.find(watch?.madeFor ?? id)));
  if (!watch?.shown) throw new UserError(`There is no watch ${id} in the collection.`);
  return watch as ShownWatch;
}

function refusal(watch: WatchRecord, say: (name: string) => string): QuotingError {
  return new QuotingError(say(watchName(nameOf(watch))), say('that watch'));
}

/** A post may stay in a watch of another author's that an old link put it in. */
function refuseOtherAuthor(post: ShownRecord, { id, did }: Pick<WatchRecord, 'id' | 'did'>): void {
  if (authorDid(post) !== did && !post.watchIds?.includes(id))
    throw new UserError(`${post.id} is by another author, and a watch belongs to one.`);
}

function rename(tx: Transaction, watchId: string, post: ShownRecord, name: WatchName): void {
  const row = overrideRow(tx, post, { kind: 'unique-watch', ...name, references_post_id: null });
  const isAuthors = !isByOperator(parseOverride(row));
  tx.watches.update(watchId, { given: { ...name, by: post.id, ...(isAuthors && { byAuthor: true }) } });
  writeOverride(tx, post.id, row, watchId);
}

/** The row names the watch's lead post. `claimed` is the watch that the post is put in. */
function follow(tx: Transaction, post: ShownRecord, lead: string, name: WatchName, claimed: string): void {
  writeOverride(
    tx,
    post.id,
    overrideRow(tx, post, { kind: 'follow-on', ...name, references_post_id: lead }),
    claimed,
  );
}

/** The watches of which these are all the posts. */
async function emptiedBy(tx: Transaction, posts: ShownRecord[]): Promise<ShownWatch[]> {
  const ids = posts.flatMap(({ meta, watchIds = [] }) => (showsOneWatch(meta) ? watchIds : []));
  const watches = (await tx.watches.load(ids)) as ShownWatch[];
  return watches.filter(({ id, shown }) => shown.postCount === ids.filter((each) => each === id).length);
}

/** A watch that loses all its posts is merged, so that its details and family shots go with them. */
async function moveTo(
  tx: Transaction,
  posts: ShownRecord[],
  id: string,
  lead: string,
  name: WatchName,
): Promise<void> {
  const emptied = (await emptiedBy(tx, posts)).filter((watch) => watch.id !== id);
  for (const watch of emptied) await merge(tx, watch.id, id, watch.shown.lead, true);
  for (const post of posts) {
    if (post.id === lead) rename(tx, id, post, name);
    else follow(tx, post, lead, name, emptied.find(({ shown }) => shown.lead === post.id)?.id ?? id);
  }
}

/** If the earliest post brings all of its watch along, that watch is renamed instead. */
async function moveToNewWatch(tx: Transaction, posts: ShownRecord[], name: WatchName): Promise<string> {
  const first = posts.toSorted(byTime)[0] as ShownRecord;
  const own = (await emptiedBy(tx, posts)).find(({ shown }) => shown.firstPostId === first.id);
  const id = own?.id ?? (await newWatch(tx, first, name));
  await moveTo(tx, posts, id, own?.shown.lead ?? first.id, name);
  return id;
}

async function coverFor(
  tx: Transaction,
  watch: WatchRecord,
  cover: WatchPatch['cover'],
): Promise<WatchRecord['cover']> {
  if (!cover) return undefined;
  const post = await loadShown(tx, cover.postId);
  if (!post.watchIds?.includes(watch.id))
    throw refusal(watch, (name) => `${post.id} does not show ${name}, so it cannot be its cover.`);
  const { index } = cover.position === undefined ? heroOf(post) : pictureAt(post, cover.position);
  return { postId: post.id, index };
}

/** Renames a watch, or sets its details, status or cover. */
export async function updateWatch(
  store: Store,
  id: string,
  patch: WatchPatch,
  actor: Actor,
): Promise<WatchChange> {
  const { brand, model, ...details } = checked(patch);
  if (store.author && details.privateNotes !== undefined)
    throw new OverLimit('Only the owner of the gallery keeps private notes.');
  return order(store, [], actor, async (tx) => {
    const watch = await loadWatch(tx, id);
    const was = nameOf(watch);
    const name = { brand: brand ?? was.brand, model: model === undefined ? was.model : model };
    if (brand !== undefined || model !== undefined)
      rename(tx, watch.id, await loadShown(tx, watch.shown.lead), name);

    const { status = 'owned' } = watch;
    if (details.status === status) details.status = undefined;
    else if (details.status && details.statusAt === undefined)
      details.statusAt = new Date().toISOString().slice(0, 10);
    for (const [detail, value] of Object.entries(details))
      if (value !== undefined) tx.watches.update(watch.id, { [detail]: value ?? undefined });
    if (patch.cover !== undefined)
      tx.watches.update(watch.id, { cover: await coverFor(tx, watch, patch.cover) });

    const set = DETAILS.filter((detail) => tx.watches.get(watch.id)?.[detail] !== watch[detail]);
    for (const detail of set)
      setDetail(tx, watch.id, detail, tx.watches.get(watch.id)?.[detail], !store.author);
    const [before, after] = [watchName(was), watchName(name)];
    if (before !== after || set.length === 0)
      return [
        watch.id,
        before === after ? `Confirmed the name of ${before}` : `Renamed ${before} to ${after}`,
      ];
    if (details.status) return [watch.id, `Marked ${before} as ${details.status}`];
    const words = set.join(', ').replace('privateNotes', 'private notes').replace('statusAt', 'status date');
    return [watch.id, `Set the ${words} of ${before}`];
  });
}

/** Makes one watch of several. Unless `intoId` names another, the one that appeared first keeps its id and name. */
export function mergeWatches(
  store: Store,
  ids: string[],
  actor: Actor,
  intoId?: string,
): Promise<WatchChange> {
  return order(store, [], actor, async (tx) => {
    const all = new Map<string, ShownWatch>();
    for (const id of intoId ? [...ids, intoId] : ids)
      await loadWatch(tx, id).then((watch) => all.set(watch.id, watch));
    const [first, ...later] = [...all.values()].sort((a, b) => a.shown.firstAt - b.shown.firstAt);
    if (!first || later.length === 0) throw new UserError('These posts show the same watch already.');
    const into = intoId ? await loadWatch(tx, intoId) : first;
    const others = [first, ...later].filter(({ id }) => id !== into.id);
    for (const { id, shown } of others) {
      await merge(tx, id, into.id, shown.lead, true);
      follow(tx, await loadShown(tx, shown.lead), into.shown.lead, nameOf(into), id);
    }
    return [into.id, `Merged ${others.map(({ id }) => id).join(', ')} into ${into.id}`];
  });
}

/** Gives these posts, and no others, to a watch. A name makes a new one. A post that is in it already is confirmed. */
export function movePosts(
  store: Store,
  ids: string[],
  to: string | NewName,
  actor: Actor,
): Promise<WatchChange> {
  return order(store, ids, actor, async (tx) => {
    await tx.load(ids);
    const posts = await Promise.all([...new Set(ids)].map((id) => loadShown(tx, id)));
    if (!posts[0]) throw new UserError('Name the posts to move.');
    const moved = `Moved ${listOf(posts.map(({ id }) => id))} to`;
    if (typeof to !== 'string') {
      const name = checkedName(to);
      for (const post of posts) refuseOtherAuthor(post, { id: '', did: authorDid(posts[0]) });
      return [await moveToNewWatch(tx, posts, name), `${moved} a new watch, ${watchName(name)}`];
    }
    const watch = await loadWatch(tx, to);
    for (const post of posts) refuseOtherAuthor(post, watch);
    await moveTo(tx, posts, watch.id, watch.shown.lead, nameOf(watch));
    return [watch.id, `${moved} ${watchName(nameOf(watch))}`];
  });
}

/** Makes a new watch of one post and all later ones. Without a name it has the old one's. */
export function splitWatch(
  store: Store,
  id: string,
  at: string,
  name: NewName | null,
  actor: Actor,
): Promise<WatchChange> {
  return order(store, [at], actor, async (tx) => {
    const watch = await loadWatch(tx, id);
    const ids = await store.redis.zrange(store.keys.watch(watch.id), 0, '-1');
    const place = ids.indexOf(at);
    if (place < 0) throw refusal(watch, (was) => `${at} is not a post of ${was}.`);
    if (place === 0)
      throw refusal(
        watch,
        (was) => `${at} is the first post of ${was}, so nothing would be left. Rename it instead.`,
      );
    const newName = name ? checkedName(name) : nameOf(watch);
    const posts = (await tx.load(ids.slice(place))) as ShownRecord[];
    return [
      await moveToNewWatch(tx, posts, newName),
      `Split ${watchName(nameOf(watch))} at ${at} as ${watchName(newName)}`,
    ];
  });
}

function setMembers(tx: Transaction, post: ShownRecord, members: string[]): void {
  const family = { kind: 'family', brand: null, model: null, references_post_id: null } as const;
  writeOverride(
    tx,
    post.id,
    overrideRow(tx, post, { ...family, members: [...new Set(members)] }),
    post.claimed?.override,
  );
}

/** A post that is no family shot becomes one, and keeps the watch that it showed. */
export function addToFamilyShot(
  store: Store,
  ids: string | string[],
  postId: string,
  actor: Actor,
): Promise<WatchChange> {
  return order(store, [postId], actor, async (tx) => {
    const post = await loadShown(tx, postId);
    const added: ShownWatch[] = [];
    for (const id of [ids].flat()) added.push(await loadWatch(tx, id));
    if (!added[0]) throw new UserError('Name the watches to add.');
    for (const watch of added) refuseOtherAuthor(post, watch);
    setMembers(tx, post, [...(post.watchIds ?? []), ...added.map(({ id }) => id)]);
    return [added[0].id, `Added ${added.map((watch) => watchName(nameOf(watch))).join(', ')} to ${postId}`];
  });
}

export function removeFromFamilyShot(
  store: Store,
  id: string,
  postId: string,
  actor: Actor,
): Promise<WatchChange> {
  return order(store, [postId], actor, async (tx) => {
    const [post, watch] = [await loadShown(tx, postId), await loadWatch(tx, id)];
    if (post.meta?.kind !== 'family' || !post.watchIds?.includes(watch.id))
      throw refusal(watch, (name) => `${postId} is no family shot with ${name} in it.`);
    setMembers(
      tx,
      post,
      post.watchIds.filter((member) => member !== watch.id),
    );
    return [watch.id, `Took ${watchName(nameOf(watch))} out of ${postId}`];
  });
}
