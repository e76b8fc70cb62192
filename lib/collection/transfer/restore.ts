import { isDeepStrictEqual } from 'node:util';
import { CARD_FIELDS } from '../classification.ts';
import { writeField, writeOverride } from '../curate/fields.ts';
import { erasePost } from '../curate/removal.ts';
import { type Override, parseOverride } from '../override.ts';
import { isCorrected, isGone, type PostRecord } from '../record.ts';
import { keepHashtags, removedPicturesOf } from '../store-posts.ts';
import type { Transaction } from '../write/transaction.ts';

// What an export adds to a post that the collection has already, as when it was collected again after a loss.

/** What the import has brought so far. */
export interface Brought {
  addedIds: Set<string>;
  /** Watches that got back what a person said of them. */
  restoredWatches: Set<string>;
}

interface Restored {
  /** The post got back a correction or a removal. */
  corrected: boolean;
  /** A sentence for each correction that had to give way. */
  notTaken: string[];
}

/** Removals always come back, and other corrections where the post has none. */
export async function restorePost(tx: Transaction, saved: PostRecord, brought: Brought): Promise<Restored> {
  const { id } = saved;
  const here = tx.get(id) as PostRecord;
  keepHashtags(tx, id, saved.hashtags);
  if (isGone(here)) {
    const lost = saved.override !== undefined || saved.hero !== undefined;
    return {
      corrected: false,
      notTaken: lost ? [`${id} stays ${here.erased}, without its corrections.`] : [],
    };
  }
  // A release stands, whichever side made it.
  const released = (here.released ?? saved.released) && [
    ...new Set([here, saved].flatMap((each) => each.released ?? [])),
  ];
  tx.update(id, { released, waits: released ? undefined : (here.waits ?? saved.waits) });
  if (knowsMore(saved, here, brought)) {
    // With `claimed` the file has chosen the watch. Without, the prediction is read as a new one.
    const claimed = saved.claimed ? { ...here.claimed, verdict: saved.claimed.verdict } : here.claimed;
    tx.put({ ...(tx.get(id) as PostRecord), verdict: saved.verdict, claimed });
  }

  const removed = removedPicturesOf(saved, here.content ?? { pictures: [] }) ?? [];
  const removedPictures = [...new Set([...(here.removedPictures ?? []), ...removed])];
  const pictures = here.content?.pictures.filter(({ index }) => !removedPictures.includes(index));
  if (isGone(saved) || pictures?.length === 0) {
    // Its id stays an address of its watch.
    if (saved.claimed) tx.update(id, { claimed: saved.claimed });
    erasePost(tx, tx.get(id) as PostRecord, saved.erased === 'deleted' ? 'deleted' : 'removed');
    return { corrected: true, notTaken: [] };
  }

  const content = here.content && pictures && { ...here.content, pictures };
  let corrected = removedPictures.length > 0 && tx.update(id, { content, removedPictures });
  const { override, notTaken } = mergeOverrides(here.override, saved.override);
  if (override !== here.override) {
    if (saved.claimed && !isCorrected(here)) writeOverride(tx, id, override, saved.claimed.override);
    else writeField(tx, 'override', id, override);
    corrected = true;
  }
  if (saved.hero !== undefined && saved.hero !== here.hero) {
    if (here.hero === undefined) writeField(tx, 'hero', id, saved.hero);
    else notTaken.push('hero');
    corrected ||= here.hero === undefined;
  }
  return { corrected, notTaken: notTaken.map((what) => `${id} keeps its own ${what}, not the file's.`) };
}

/** A post that was collected again was classified without the earlier posts, and perhaps without a model. */
function knowsMore(saved: PostRecord, here: PostRecord, { addedIds, restoredWatches }: Brought): boolean {
  if (!saved.verdict) return false;
  if (!here.verdict || addedIds.has(saved.verdict.references_post_id ?? '')) return true;
  // A watch that a person has described gets back the posts that it had then.
  const watchIds = [saved, here].flatMap(({ claimed = {}, verdict }) => [
    ...Object.values(claimed),
    ...(verdict?.members ?? []),
  ]);
  if (watchIds.some((id) => id && (restoredWatches.has(id) || addedIds.has(id)))) return true;
  return here.verdict.source === 'catalogue' && saved.verdict.source !== 'catalogue';
}

/** The classification and each card field count as corrections of their own. */
function mergeOverrides(
  rawHere: string | undefined,
  rawSaved: string | undefined,
): { override: string | undefined; notTaken: string[] } {
  const [here, saved] = [parseOverride(rawHere), parseOverride(rawSaved)];
  if (!saved) return { override: rawHere, notTaken: [] };
  if (!here) return { override: rawSaved, notTaken: [] };

  const merged: Override = here.kind ? { ...here } : { ...saved, ...here };
  const notTaken = saved.kind && classificationOf(saved) !== classificationOf(merged) ? ['override'] : [];
  for (const field of CARD_FIELDS) {
    if (saved[field] === undefined) continue;
    if (merged[field] === undefined) merged[field] = saved[field];
    else if (merged[field] !== saved[field]) notTaken.push(field);
  }
  return { override: isDeepStrictEqual(merged, here) ? rawHere : JSON.stringify(merged), notTaken };
}

function classificationOf({ kind, brand, model, references_post_id, members }: Override): string {
  return JSON.stringify([kind, brand || null, model || null, references_post_id || null, members]);
}
