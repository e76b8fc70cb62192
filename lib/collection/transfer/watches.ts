import { isDeepStrictEqual } from 'node:util';
import { postUri } from '../post.ts';
import { isCorrected, possibleIdsOf } from '../record.ts';
import { type Store, scanHash } from '../store.ts';
import { DETAILS, isCurated, nameOf, type WatchRecord, watchName } from '../watch.ts';
import { merge, setDetail } from '../write/assign.ts';
import type { Transaction } from '../write/transaction.ts';

/** A watch in a file: its record, without what is derived. */
export type SavedWatch = Omit<WatchRecord, 'shown'>;

/** By id, except that a merged watch comes after the one that took it in, which an import must have by then. */
export async function savedWatches(store: Store): Promise<SavedWatch[]> {
  const all = new Map<string, SavedWatch>();
  for await (const rows of scanHash(store, store.keys.watches)) {
    for (const [id, row] of rows) all.set(id, { ...JSON.parse(row), shown: undefined });
  }
  const [seen, ordered] = [new Set<string>(), [] as SavedWatch[]];
  function add(id: string): void {
    const watch = all.get(id);
    if (!watch || seen.has(id)) return;
    seen.add(id);
    if (watch.merged) add(watch.merged.into);
    ordered.push(watch);
  }
  for (const id of [...all.keys()].sort()) add(id);
  return ordered;
}

/** The id that a file's post has here, or will get: the file's own, unless another account's post has that. */
export function postIdHere(tx: Transaction, id: string, uri: string): string {
  const ids = possibleIdsOf(uri);
  return (
    ids.find((each) => tx.get(each)?.uri === uri) ?? (ids.includes(id) && !tx.get(id) ? id : tx.idFor(uri))
  );
}

/** Watches come before posts in a file, so their posts' ids are worked out from their owner. */
export async function withIdsHere(
  tx: Transaction,
  saved: SavedWatch,
  newIds: Map<string, string>,
): Promise<SavedWatch> {
  const { did, madeFor, given, merged, cover } = saved;
  const isHere = (await tx.watches.find(saved.id))?.did === did;
  for (const id of isHere ? [] : [madeFor, given?.by, merged?.by, cover?.postId]) {
    const uri = postUri({ did, rkey: id?.split('@')[0] ?? '' });
    if (id && (await tx.load(possibleIdsOf(uri))).length > 0) newIds.set(id, postIdHere(tx, id, uri));
  }
  const here = (id: string): string => newIds.get(id) ?? id;
  newIds.set(saved.id, saved.id.replace(madeFor, here(madeFor)));
  return {
    ...saved,
    id: here(saved.id),
    madeFor: here(madeFor),
    ...(given && { given: { ...given, by: here(given.by) } }),
    ...(merged && { merged: { ...merged, into: here(merged.into), by: here(merged.by) } }),
    ...(cover && { cover: { ...cover, postId: here(cover.postId) } }),
  };
}

/**
 * Adds a watch, or gives the one that is here what a person said of it and it lacks. If a person's word came back,
 * its id joins `restored`. Gives a sentence for each detail that had to give way.
 */
export async function restoreWatch(
  tx: Transaction,
  saved: SavedWatch,
  restored: Set<string>,
): Promise<string[]> {
  const { id, merged } = saved;
  const here = await tx.watches.find(id);
  if (merged?.byPerson && !here?.merged?.byPerson) restored.add(id).add(merged.into);
  if (!here) {
    tx.watches.put(saved);
    if (isCurated(saved)) restored.add(id);
    return [];
  }

  const by = await tx.find(merged?.by);
  const isFree = !here.merged?.byPerson && !(by && isCorrected(by));
  if (merged && isFree && restored.has(merged.into) && (await tx.watches.find(merged.into))) {
    await merge(tx, id, merged.into, merged.by, merged.byPerson);
    const made = tx.watches.get(id)?.merged;
    if (made)
      tx.watches.update(id, { merged: { ...made, gave: [...new Set([...made.gave, ...merged.gave])] } });
  }

  const said = (['given', ...DETAILS] as const).filter((field) => saved[field] !== undefined);
  // A date belongs to its status.
  const lacking = said.filter((field) => here[field === 'statusAt' ? 'status' : field] === undefined);
  if (lacking.length > 0) {
    restored.add(id);
    // A machine may not take a watch that a person has described for another.
    if (!merged && !here.merged?.byPerson) tx.watches.update(id, { merged: undefined });
    const shownAs = merged ? undefined : await tx.watchNow(id);
    for (const field of lacking) {
      const isByOperator = saved.byOperator?.some((detail) => detail === field) ?? false;
      setDetail(tx, id, field, saved[field], isByOperator);
      if (shownAs && field !== 'given' && shownAs[field] === undefined)
        setDetail(tx, shownAs.id, field, saved[field], isByOperator);
    }
  }
  // A name that differs is told with the override that holds it.
  return said
    .filter((field) => field !== 'given' && !isDeepStrictEqual(tx.watches.get(id)?.[field], saved[field]))
    .map((field) => `${watchName(nameOf(here))} (${id}) keeps its own ${field}, not the file's.`);
}
