import { absorbEdits } from '../curate/edits.ts';
import { readExclusions } from '../curate/hiding.ts';
import { MAIN_PREFIX } from '../keys.ts';
import { authorDid, isShown, type PostRecord, possibleIdsOf } from '../record.ts';
import { readFields } from '../store.ts';
import { placeInTime } from '../store-posts.ts';
import { noteAuthors } from '../write/authors.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Entry, readVerdict } from './entry.ts';

export interface DatedEntry extends Entry {
  sortAt: number;
}

export interface Unreadable {
  key: string;
  /** A hash's field or a list's position. */
  place: string;
  row: string;
  fault: string;
}

/** Makes records of entries that stand in one of rpj/watches' lists. Gives the ids that are new. */
export async function adopt(
  tx: Transaction,
  prefix: string,
  entries: DatedEntry[],
): Promise<{ added: string[]; unreadable: Unreadable[] }> {
  tx.importing = true;
  const [hiddenFor] = await Promise.all([
    readExclusions(tx.store),
    tx.load(entries.flatMap(({ uri }) => possibleIdsOf(uri))),
  ]);

  const ids = new Set<string>();
  const added: DatedEntry[] = [];
  for (const entry of entries) {
    const { uri, content, sortAt } = entry;
    const id = tx.idFor(uri);
    const known = tx.get(id);
    ids.add(id);
    if (known) {
      if (known.content) tx.update(id, merged(known, entry, prefix));
      continue;
    }
    tx.put({
      uri,
      id,
      sortAt: placeInTime(sortAt),
      content,
      hidden: hiddenFor(authorDid(entry)),
      prefixes: [prefix],
    });
    added.push(entry);
  }

  await noteAuthors(
    tx,
    added.map(({ content, sortAt }) => ({ author: content.author, asOf: sortAt })),
  );
  const addedIds = added.map(({ uri }) => tx.idFor(uri));
  const unreadable = await adoptVerdicts(tx, prefix === MAIN_PREFIX ? [...ids] : addedIds);
  await absorbEdits(tx, addedIds);
  return { added: addedIds, unreadable };
}

function merged(known: PostRecord, { content: entry }: Entry, prefix: string): Partial<PostRecord> {
  const { content, prefixes, removedPictures = [] } = known;
  const fields: Partial<PostRecord> = prefixes.includes(prefix) ? {} : { prefixes: [...prefixes, prefix] };
  // A picture that the main list lacks was moderated there, whatever the other lists hold.
  if (!content?.imported || prefix !== prefixes[0]) return fields;
  const seen = [...content.pictures.map(({ index }) => index), ...removedPictures];
  const more = entry.pictures.filter(({ index }) => !seen.includes(index));
  if (more.length === 0) return fields;
  return {
    ...fields,
    content: { ...content, pictures: [...content.pictures, ...more].sort((a, b) => a.index - b.index) },
  };
}

/** A meta row that is not the one we wrote holds a verdict of rpj/watches' classifier. */
async function adoptVerdicts(tx: Transaction, ids: string[]): Promise<Unreadable[]> {
  const { keys } = tx.store;
  const [rows, overrides] = await Promise.all([
    readFields(tx.store, keys.legacy.meta, ids),
    readFields(tx.store, keys.edited.override, ids),
  ]);
  const unreadable: Unreadable[] = [];
  for (const [id, row] of rows) {
    const record = tx.get(id);
    if (!isShown(record) || row === JSON.stringify(record.meta)) continue;
    const read = readVerdict(row, overrides.get(id));
    if ('fault' in read) unreadable.push({ key: keys.legacy.meta, place: id, row, fault: read.fault });
    else if (read.verdict) tx.update(id, { verdict: read.verdict });
  }
  return unreadable;
}
