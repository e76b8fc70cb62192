import { noteArrivals } from './arrivals.ts';
import type { PostVerdict } from './classification.ts';
import { absorbEdits } from './curate/edits.ts';
import { excluded } from './curate/exclusion.ts';
import { readHiding } from './curate/hiding.ts';
import { readHolds } from './curate/holds.ts';
import { MAIN_PREFIX } from './keys.ts';
import type { IncomingPost, Post } from './post.ts';
import { knownAuthor } from './read/authors.ts';
import {
  type Content,
  isCorrected,
  isHeld,
  isShown,
  listedUnder,
  type PostRecord,
  possibleIdsOf,
  toPost,
} from './record.ts';
import { batches, type Store } from './store.ts';
import { noteAuthors } from './write/authors.ts';
import { transact } from './write/transact.ts';
import type { Transaction } from './write/transaction.ts';
import { deriveWatches } from './write/watches.ts';

// The one way in for posts, and for their authors' names.

export interface Stored {
  id: string;
  uri: string;
  /** `refused`: it was removed or deleted, or its author is blocked or has opted out. */
  outcome: 'stored' | 'updated' | 'restored' | 'unchanged' | 'refused';
  /** It is kept, and not shown until it is released. */
  held?: true;
}

/** Gives the verdicts that new posts are stored with. It is asked again if the write has to start over. */
export type Predict = (posts: Post[]) => PostVerdict[];

/** Storing twice changes nothing. A post keeps its id and its place in time. */
export async function storePosts(
  store: Store,
  incoming: IncomingPost[],
  predict?: Predict,
): Promise<Stored[]> {
  const results: Stored[] = [];
  for (const batch of batches(incoming, 500)) {
    const { stored, renamed } = await transact(store, (tx) => storeBatch(tx, batch, predict));
    results.push(...stored);
    for (const did of renamed) await relist(store, did);
  }
  return results;
}

async function storeBatch(
  tx: Transaction,
  batch: IncomingPost[],
  predict: Predict | undefined,
): Promise<{ stored: Stored[]; renamed: string[] }> {
  const { redis, keys } = tx.store;
  const dids = [...new Set(batch.map(({ author }) => author.did))];
  const [excludedDids, hiddenFor, holdFor, users] = await Promise.all([
    excluded(tx.store, dids),
    readHiding(tx.store),
    readHolds(tx.store, dids),
    redis.hgetall(keys.users),
    tx.load(batch.flatMap(({ uri }) => possibleIdsOf(uri))),
  ]);
  const prefixes = new Map(
    Object.entries(users).map(([handle, prefix]) => [handle.replace(/^@/, '').toLowerCase(), prefix.trim()]),
  );
  const admitted = batch.filter(({ author }) => !excludedDids.includes(author.did));
  const asOf = Date.now();
  const { current, renamed } = await noteAuthors(
    tx,
    admitted.map(({ author }) => ({ author, asOf })),
  );

  const edited: string[] = [];
  const stored = batch.map((post): Stored => {
    const { uri } = post;
    const id = tx.idFor(uri);
    const known = tx.get(id);
    const author = current.get(post.author.did);
    if (!author || (known?.erased && known.erased !== 'expired')) return { id, uri, outcome: 'refused' };

    const removedPictures = removedPicturesOf(known, post);
    const content = contentOf({ ...post, author }, known?.content, removedPictures);
    if (content.pictures.length === 0) return { id, uri, outcome: 'refused' };
    if (!known) {
      const own = prefixes.get(author.handle) || `user-${author.handle}`;
      const record: PostRecord = {
        uri,
        id,
        sortAt: placeInTime(post.sortAt),
        hashtags: post.hashtags,
        content,
        hidden: {},
        waits: holdFor(author.did),
        prefixes: [...new Set([MAIN_PREFIX, own])],
      };
      const hidden = hiddenFor(record);
      tx.put({ ...record, hidden });
      return { id, uri, outcome: 'stored', ...(hidden.held && { held: true }) };
    }
    // Only its author's edit takes a hashtag away.
    if (known.content?.text !== content.text && post.hashtags?.length)
      tx.update(id, { hashtags: post.hashtags });
    else keepHashtags(tx, id, post.hashtags);
    if (known.content && isEdited(known.content, content)) edited.push(id);
    const { absent: _absent, withheld: _withheld, ...hidden } = hiddenFor({ ...known, content });
    const changed = tx.update(id, { content, removedPictures, hidden, erased: undefined });
    const wasAway = !isShown(known) && !isHeld(known) && !hidden['hashtag-removed'];
    const outcome = wasAway ? 'restored' : changed ? 'updated' : 'unchanged';
    return { id, uri, outcome, ...(hidden.held && { held: true }) };
  });

  const added = stored.filter(({ outcome }) => outcome === 'stored').map(({ id }) => id);
  noteArrivals(tx, added);
  // An override may have been waiting for its post, and the classifier must see it in effect.
  if ((await absorbEdits(tx, added)).changed.length > 0) await deriveWatches(tx);
  const unclassified = [...added.map((id) => tx.get(id)), ...edited.map((id) => withoutVerdict(tx, id))];
  const verdicts = predict?.(unclassified.filter(isShown).map((record) => toPost(record)));
  for (const { id, verdict } of verdicts ?? []) tx.update(id, { verdict });
  return { stored, renamed };
}

/** rpj/watches kept no alt text, so a post of its that is fetched again has not been edited for gaining some. */
function isEdited(known: Content, content: Content): boolean {
  const altOf = (index: number): string =>
    known.pictures.find((picture) => picture.index === index)?.alt ?? '';
  if (known.text !== content.text) return true;
  return !known.imported && content.pictures.some(({ index, alt }) => alt !== altOf(index));
}

/** A verdict on other words no longer holds. Gives the post as the classifier should see it. */
function withoutVerdict(tx: Transaction, id: string): PostRecord {
  tx.update(id, { verdict: undefined });
  const record = tx.get(id) as PostRecord;
  return isCorrected(record) ? record : { ...record, meta: undefined, watchIds: undefined };
}

/** A post keeps every hashtag that has admitted it. */
export function keepHashtags(tx: Transaction, id: string, hashtags: string[] = []): void {
  if (hashtags.length === 0) return;
  tx.update(id, { hashtags: [...new Set([...(tx.get(id)?.hashtags ?? []), ...hashtags])] });
}

/** A whole number that `Date` and Redis both take, whatever a client wrote. */
export function placeInTime(ms: number): number {
  return Math.max(0, Math.floor(ms) || 0);
}

/** A picture that rpj/watches lacks was taken out by its moderator, and stays out. */
export function removedPicturesOf(
  known: PostRecord | undefined,
  post: Pick<IncomingPost, 'pictures'>,
): number[] | undefined {
  if (!known?.content?.imported) return known?.removedPictures;
  const listed = new Set(known.content.pictures.map(({ index }) => index));
  const removed = post.pictures.map(({ index }) => index).filter((index) => !listed.has(index));
  return removed.length > 0 ? removed : undefined;
}

function contentOf(post: IncomingPost, known: Content | undefined, removedPictures: number[] = []): Content {
  const { cid, author, text, facets, createdAt } = post;
  const pictures = post.pictures.filter(({ index }) => !removedPictures.includes(index));
  const listedAs = known?.author.handle === author.handle ? known.author : author;
  // Through JSON, so that it compares equal to what was stored.
  return JSON.parse(
    JSON.stringify({ cid, author: listedAs, text, facets, pictures, createdAt, extra: known?.extra }),
  );
}

/** Moves an author's rpj/watches rows to their current handle. */
async function relist(store: Store, did: string): Promise<void> {
  for (const ids of batches(await store.redis.zrange(store.keys.keptBy(did), 0, '-1'), 2000)) {
    await transact(store, async (tx) => {
      const author = await knownAuthor(store, did);
      for (const { id, content } of await tx.load(ids)) {
        tx.update(id, { content: listedUnder(content, author) });
      }
    });
  }
}
