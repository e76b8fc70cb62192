import { claimOf, lastWatchId } from '../claims.ts';
import { type Classification, showsOneWatch, type WatchMeta } from '../classification.ts';
import { parseOverride } from '../override.ts';
import { authorDid, byTime, isGone, type PostRecord } from '../record.ts';
import {
  DETAILS,
  type Details,
  hasDetails,
  isCurated,
  namesAgree,
  type WatchName,
  type WatchRecord,
} from '../watch.ts';
import { takeCardFields } from './cards.ts';
import type { Transaction } from './transaction.ts';

// Verdicts and override rows speak of posts, as rpj/watches does. Each is turned into a watch once, when it is made:
//
//                  on a watch's lead post    on any other
//   unique-watch   names the watch           starts a new one
//   follow-on      merges the watch          moves the post

/** The posts whose claims are still to be read, as they were before. */
type Pending = Map<string, PostRecord | undefined>;

const JOINED: (keyof Details)[] = ['notes', 'privateNotes'];
const BETWEEN_NOTES = '\n\n';

/** Gives each new claim in the draft its watch. */
export async function assignWatches(tx: Transaction): Promise<void> {
  const pending: Pending = new Map(tx.changed);
  const records = [...pending.keys()].map((id) => tx.get(id) as PostRecord).sort(byTime);
  // In two round trips, and not in some for each post.
  const named = records.flatMap((record) => claimOf(record)?.references_post_id ?? []);
  const related = [...records, ...(await tx.load(named))];
  await tx.watches.load(
    related.flatMap(({ id, claimed }) => [id, ...Object.values(claimed ?? {})]).filter(Boolean) as string[],
  );
  for (const { id } of records) await assign(tx, id, pending);
}

async function assign(tx: Transaction, id: string, pending: Pending): Promise<void> {
  const before = pending.get(id);
  if (!pending.delete(id)) return;
  const post = tx.get(id) as PostRecord;
  if (post.claimed && isGone(post)) return;
  // Whoever changed `claimed` along with the claims has chosen the watch already.
  const was = post.claimed && (post.claimed === before?.claimed ? before : post);
  const [row, formerRow] = [personsClaim(post), was && personsClaim(was)];
  const claimed = { ...post.claimed };
  const own = (watchId: string | undefined): string | undefined =>
    tx.watches.get(watchId ?? '')?.madeFor === id ? watchId : undefined;
  let current = was ? (showsOneWatch(claimOf(was)) ? lastWatchId(was) : undefined) : own(id);
  const predict = async (from: string | undefined): Promise<void> => {
    if (!post.verdict || !showsOneWatch(post.verdict)) return;
    claimed.verdict = await applyVerdict(tx, post, post.verdict, from, pending);
    current = claimed.verdict;
  };

  if (row) {
    // An override that comes with its post has a verdict under it, to go back to.
    if (!was && showsOneWatch(row)) await predict(current);
    else if (linkOf(was?.verdict) !== linkOf(post.verdict)) delete claimed.verdict;
    const isNew =
      !formerRow ||
      linkOf(row) !== linkOf(formerRow) ||
      row.source !== formerRow.source ||
      row.brand !== formerRow.brand ||
      row.model !== formerRow.model;
    if (isNew && showsOneWatch(row)) claimed.override = await applyRow(tx, post, row, current, pending);
  } else if (formerRow) {
    const left = await tx.watches.find(current);
    delete claimed.override;
    if (left) await takeBack(tx, id, formerRow, left);
    if (!claimed.verdict || own(claimed.verdict)) await predict(claimed.verdict ?? own(current));
    // What was split off goes back whole.
    if (left && own(left.id) && formerRow.kind === 'unique-watch' && showsOneWatch(post.verdict))
      await merge(tx, left.id, claimed.verdict as string, id, false);
  } else if (was?.verdict !== post.verdict || !claimed.verdict) await predict(current);

  if (Object.keys(claimed).length > 0 || post.claimed) tx.update(id, { claimed });
  await takeCardFields(tx, { ...post, claimed }, was);
  // Format 1 kept a verdict on a tombstone, to hold its follow-ons together.
  if (isGone(post)) tx.update(id, { verdict: undefined });
}

function personsClaim(post: PostRecord): WatchMeta | undefined {
  return parseOverride(post.override)?.kind && claimOf(post);
}

function linkOf(claim: Classification | undefined): string {
  return `${claim?.kind} ${claim?.references_post_id}`;
}

/** Whether a claim on a post that is in this watch is about all of it. A machine cannot undo a person's merge. */
function speaksFor({ madeFor, merged, shown }: WatchRecord, id: string, byPerson: boolean): boolean {
  if (merged) return merged.by === id && (byPerson || !merged.byPerson);
  return id === madeFor || id === shown?.lead;
}

/** `from` is the watch that the post is in. Gives the watch that the verdict puts it in. */
async function applyVerdict(
  tx: Transaction,
  post: PostRecord,
  verdict: Classification,
  from: string | undefined,
  pending: Pending,
): Promise<string> {
  const { id } = post;
  const name = { brand: verdict.brand, model: verdict.model };
  const watch = await tx.watches.find(from);
  const target = await followedWatch(tx, post, verdict, pending);
  if (target) {
    const [here, there] = [await tx.watchNow(from), (await tx.watchNow(target)) as WatchRecord];
    if (watch && here?.id === there.id) return watch.id;
    if (!watch || !speaksFor(watch, id, false)) return target;
    if (watch.merged || !isCurated(watch)) await merge(tx, watch.id, target, id, false);
    // An older post of a watch that a person has described joins it. On any other word the watch stays as it is.
    else if (!isCurated(there) && namesAgree(there.name, watch.name))
      await merge(tx, there.id, watch.id, id, false);
    return watch.id;
  }

  const own = watch && speaksFor(watch, id, false) ? watch : await tx.watches.find(await ownWatchId(tx, id));
  if (own) {
    if (speaksFor(own, id, false)) await unmerge(tx, own.id);
    tx.watches.update(own.id, { name });
    return own.id;
  }
  // The classifier does not know a renamed or merged watch by its old name, and takes it for a new one.
  const last = await tx.watches.find(post.claimed?.verdict);
  const isKnown = last && (isCurated(last) || last.merged?.byPerson) && namesAgree(last.name, name);
  return isKnown ? last.id : newWatch(tx, post, name);
}

async function applyRow(
  tx: Transaction,
  post: PostRecord,
  row: WatchMeta,
  from: string | undefined,
  pending: Pending,
): Promise<string> {
  const { id } = post;
  const name = { brand: row.brand, model: row.model };
  const watch = await tx.watches.find(from);
  const now = await tx.watchNow(from);
  const whole = now?.shown?.lead === id ? now : watch && speaksFor(watch, id, true) ? watch : undefined;
  const target = await followedWatch(tx, post, row, pending);
  if (target) {
    if (whole) await merge(tx, whole.id, target, id, true);
    return whole?.id ?? target;
  }

  const own = await tx.watches.find(await ownWatchId(tx, id));
  const returns = own && (own.merged ? speaksFor(own, id, false) : namesAgree(own.given ?? own.name, name));
  const watchId = whole?.id ?? (returns ? own.id : await newWatch(tx, post, name));
  await unmerge(tx, watchId);
  tx.watches.update(watchId, {
    given: { ...name, by: id, ...(row.source === 'author' && { byAuthor: true }) },
  });
  return watchId;
}

/** Takes back what a row did to the post's watch, now that the row is deleted. */
async function takeBack(tx: Transaction, id: string, row: Classification, watch: WatchRecord): Promise<void> {
  if (row.kind === 'follow-on' && watch.merged?.by === id) await unmerge(tx, watch.id);
  if (row.kind === 'unique-watch' && watch.given?.by === id)
    tx.watches.update(watch.id, { given: undefined });
}

/** The watch of the post that a follow-on names. If that has none, as when it has not come yet, it gets one. */
async function followedWatch(
  tx: Transaction,
  post: PostRecord,
  claim: Classification,
  pending: Pending,
): Promise<string | undefined> {
  const id = claim.kind === 'follow-on' && claim.references_post_id;
  if (!id || id === post.id) return undefined;
  await assign(tx, id, pending);
  const followed = await tx.find(id);
  const watch = await tx.watches.find(lastWatchId(followed) ?? id);
  if (watch) return watch.id;
  tx.watches.put({ did: authorDid(post), id, madeFor: id, name: { brand: claim.brand, model: claim.model } });
  return id;
}

/** The ids that a post's watches get, in turn, with the watch that has each. The last is free. */
async function* watchIdsFor(
  tx: Transaction,
  postId: string,
): AsyncGenerator<[string, WatchRecord | undefined]> {
  for (let count = 1, isTaken = true; isTaken; count++) {
    const id = count === 1 ? postId : `${postId}~${count}`;
    const watch = await tx.watches.find(id);
    isTaken = watch !== undefined;
    yield [id, watch];
  }
}

async function ownWatchId(tx: Transaction, postId: string): Promise<string | undefined> {
  for await (const [id, watch] of watchIdsFor(tx, postId)) if (watch?.madeFor === postId) return id;
  return undefined;
}

/** A watch that was made for the post before, and of which nothing is left, gives up its id. */
export async function newWatch(tx: Transaction, post: PostRecord, name: WatchName): Promise<string> {
  let id = post.id;
  for await (const [candidate, watch] of watchIdsFor(tx, post.id)) {
    id = candidate;
    const isEmpty = watch?.madeFor === post.id && !watch.shown && !watch.merged && !hasDetails(watch);
    // A family shot that lists the old watch must not come to show the new one.
    if (isEmpty && !(await tx.store.redis.exists(tx.store.keys.seenIn(id)))) break;
  }
  tx.watches.put({ did: authorDid(post), id, madeFor: post.id, name });
  return id;
}

/** Sets a field of a loaded watch, and notes whose word it is. */
export function setDetail(
  tx: Transaction,
  id: string,
  field: keyof WatchRecord,
  value: unknown,
  isByOperator: boolean,
): void {
  const before = tx.watches.get(id)?.byOperator;
  const marked = DETAILS.filter((detail) => (detail === field ? isByOperator : before?.includes(detail)));
  tx.watches.update(id, { [field]: value, byOperator: marked.length > 0 ? marked : undefined });
}

/** Makes one watch part of another, which gains the details that it lacks, and the notes. */
export async function merge(
  tx: Transaction,
  id: string,
  into: string,
  by: string,
  byPerson: boolean,
): Promise<void> {
  if ((await tx.watchNow(id))?.id === (await tx.watchNow(into))?.id) return;
  await unmerge(tx, id);
  const [source, target] = [tx.watches.get(id) as WatchRecord, (await tx.watchNow(into)) as WatchRecord];
  const gave = DETAILS.filter((detail) => {
    if (source[detail] === undefined || source[detail] === target[detail]) return false;
    // A date belongs to its status.
    return JOINED.includes(detail) || target[detail === 'statusAt' ? 'status' : detail] === undefined;
  });
  for (const detail of gave) {
    const value =
      target[detail] === undefined ? source[detail] : `${target[detail]}${BETWEEN_NOTES}${source[detail]}`;
    const isByOperator = [source, target].every(
      (watch) => watch[detail] === undefined || watch.byOperator?.includes(detail),
    );
    setDetail(tx, target.id, detail, value, isByOperator);
  }
  tx.watches.update(id, { merged: { into: target.id, by, byPerson, gave } });
}

async function unmerge(tx: Transaction, id: string): Promise<void> {
  const source = tx.watches.get(id);
  const target = await tx.watches.find(source?.merged?.into);
  if (!source?.merged || !target) return;
  for (const detail of source.merged.gave) {
    const [given, held] = [source[detail], target[detail]];
    if (JSON.stringify(given) === JSON.stringify(held)) setDetail(tx, target.id, detail, undefined, false);
    else if (typeof held === 'string')
      tx.watches.update(target.id, { [detail]: held.replace(`${BETWEEN_NOTES}${given}`, '') });
  }
  tx.watches.update(id, { merged: undefined });
}
