import { UserError } from '../../base/errors.ts';
import { applyEdits } from '../curate/edits.ts';
import { readExclusions, setExcluded, underExclusions } from '../curate/exclusion.ts';
import { EDITED_FIELDS, writeField } from '../curate/fields.ts';
import { addHashtags } from '../curate/notes.ts';
import { FORMAT } from '../legacy/upgrade.ts';
import { parseOverride, readRow } from '../override.ts';
import { type PostRecord, possibleIdsOf } from '../record.ts';
import type { Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Line, lineSchema, plainKeys } from './lines.ts';
import { restorePost } from './restore.ts';

export interface Imported {
  added: number;
  /** Posts that the collection had already. */
  kept: number;
  /** Those of them that got back a correction or a removal. */
  restored: number;
  /** A sentence for each correction in the file that gave way to one made here. */
  notTaken: string[];
  /** What the file is a collection of. */
  hashtags: string[];
  problems: string[];
}

/** What one import has learned so far. */
interface Progress extends Imported {
  /** For each post of the file that is not stored under the file's id, the id that it has here. */
  newIds: Map<string, string>;
  /** By the file's ids: the posts that were here first. */
  keptIds: Set<string>;
  addedIds: Set<string>;
  newest: number;
  listed: Map<string, Set<string>>;
}

/** Adds an export to the collection. A correction made here wins, and importing twice changes nothing. */
export async function importLines(
  store: Store,
  lines: AsyncIterable<string> | Iterable<string>,
): Promise<Imported> {
  const progress: Progress = {
    added: 0,
    kept: 0,
    restored: 0,
    notTaken: [],
    hashtags: [],
    problems: [],
    newIds: new Map(),
    keptIds: new Set(),
    addedIds: new Set(),
    newest: 0,
    listed: new Map(),
  };
  let batch: Line[] = [];
  let last: Line | undefined;
  let number = 0;
  await applyEdits(store);

  for await (const raw of lines) {
    number++;
    // Trimming also takes a byte order mark away.
    const text = raw.trim();
    // Without -s, `npm run` prints its banner before the export.
    if (text === '' || (!last && text.startsWith('> '))) continue;
    const read = readRow(lineSchema, text);
    if (!last) progress.hashtags = readHeader(read);
    if ('fault' in read) {
      progress.problems.push(`Line ${number} was skipped: ${read.fault}.`);
      continue;
    }
    if (batch.length >= 500 || read.row.type !== last?.type) {
      await importBatch(store, batch, progress);
      batch = [];
    }
    // As it was written: the schema would reorder its fields.
    last = JSON.parse(text) as Line;
    batch.push(last);
  }
  if (!last) readHeader({ fault: 'it is missing' });
  await importBatch(store, batch, progress);
  if (last?.type !== 'end')
    progress.problems.push('The file has no readable end line, so it may be cut short. Export it again.');
  if (progress.newest > 0) await store.redis.set(store.keys.importedUpTo, progress.newest);
  await addHashtags(store, progress.hashtags);
  const { added, kept, restored, notTaken, hashtags, problems } = progress;
  return { added, kept, restored, notTaken, hashtags, problems };
}

/** Gives the file's hashtags. */
function readHeader(read: { row: Line } | { fault: string }): string[] {
  const first = 'row' in read ? read.row : undefined;
  if (first?.type !== 'wristcheck') {
    const fault = 'fault' in read ? read.fault : `its type is ${read.row.type}`;
    throw new UserError(
      `This is not a file that \`wristcheck export\` wrote: its first line is no header (${fault}). Nothing was imported.`,
    );
  }
  if (first.format > FORMAT) {
    throw new UserError(
      `The file has format ${first.format}, and this Wristcheck reads up to ${FORMAT}. Upgrade Wristcheck.`,
    );
  }
  return first.hashtags ?? [];
}

async function importBatch(store: Store, lines: Line[], progress: Progress): Promise<void> {
  const { keys, redis } = store;
  const { lists } = plainKeys(keys);
  const records = lines.flatMap((line) => (line.type === 'post' ? (line.post as PostRecord) : []));
  // Counted apart from `progress`, since a transaction may start over.
  const { added, restored, notTaken } = await transact(store, async (tx) => {
    const tally = await addPosts(tx, records, progress);
    for (const line of lines) {
      if (line.type === 'exclusion') await setExcluded(tx, line.did, line.reason, true);
      if (line.type === 'author')
        tx.run(
          'HSETNX',
          keys.authors,
          line.author.did,
          JSON.stringify({ author: line.author, asOf: line.asOf }),
        );
      if (line.type === 'field') tally.notTaken.push(...(await addField(tx, line, progress)));
      if (line.type === 'item') {
        const listed = progress.listed.get(line.list) ?? new Set(await redis.lrange(lists[line.list], 0, -1));
        progress.listed.set(line.list, listed);
        if (!listed.has(line.value)) tx.run('RPUSH', lists[line.list], line.value);
      }
    }
    return tally;
  });
  progress.added += added;
  progress.kept += records.length - added;
  progress.restored += restored;
  progress.notTaken.push(...notTaken);
}

type Tally = Pick<Imported, 'added' | 'restored' | 'notTaken'>;

/** Gives a sentence if an operator's other value here keeps this one out. */
async function addField(
  tx: Transaction,
  { hash, field, value }: Extract<Line, { type: 'field' }>,
  { newIds, keptIds }: Progress,
): Promise<string[]> {
  const key = plainKeys(tx.store.keys).hashes[hash];
  const isCorrection = hash === 'overrides' || hash === 'heroes';
  const name = ((isCorrection || hash === 'prices') && newIds.get(field)) || field;
  // A post's own line has merged its corrections, and an erased post has no price.
  if (keptIds.has(field) && (isCorrection || (hash === 'prices' && (await tx.load([name]))[0]?.erased)))
    return [];
  tx.run('HSETNX', key, name, value);
  const here = hash === 'notes' || hash === 'users' ? await tx.store.redis.hget(key, name) : null;
  return here === null || here === value ? [] : [`"${name}" in the ${hash} stays as it is here.`];
}

async function addPosts(tx: Transaction, records: PostRecord[], progress: Progress): Promise<Tally> {
  const { newIds, keptIds, addedIds } = progress;
  const hiddenFor = await readExclusions(tx.store);
  await tx.load(records.flatMap(({ uri }) => possibleIdsOf(uri)));
  const tally: Tally = { added: 0, restored: 0, notTaken: [] };
  for (const record of records) {
    const here = possibleIdsOf(record.uri).find((each) => tx.get(each)?.uri === record.uri);
    const free = possibleIdsOf(record.uri).includes(record.id) && !tx.get(record.id);
    const id = here ?? (free ? record.id : tx.idFor(record.uri));
    if (id !== record.id) newIds.set(record.id, id);
    if (record.sortAt <= Date.now()) progress.newest = Math.max(progress.newest, record.sortAt);
    const relinked = withNewLinks({ ...record, id }, newIds);
    if (here) {
      keptIds.add(record.id);
      const { corrected, notTaken } = await restorePost(tx, relinked, addedIds);
      tally.restored += Number(corrected);
      tally.notTaken.push(...notTaken);
      continue;
    }
    tx.put(underExclusions(relinked, hiddenFor));
    for (const field of EDITED_FIELDS)
      if (relinked[field] !== undefined) writeField(tx, field, id, relinked[field]);
    addedIds.add(id);
    tally.added++;
  }
  return tally;
}

function withNewLinks(record: PostRecord, newIds: Map<string, string>): PostRecord {
  const { verdict } = record;
  const override = parseOverride(record.override);
  const [byVerdict, byOverride] = [verdict, override].map((claim) =>
    newIds.get(claim?.references_post_id ?? ''),
  );
  return {
    ...record,
    ...(verdict && byVerdict && { verdict: { ...verdict, references_post_id: byVerdict } }),
    ...(byOverride && { override: JSON.stringify({ ...override, references_post_id: byOverride }) }),
  };
}
