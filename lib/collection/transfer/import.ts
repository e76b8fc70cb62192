import { isDeepStrictEqual } from 'node:util';
import { UserError } from '../../base/errors.ts';
import { applyEdits } from '../curate/edits.ts';
import { setExcluded } from '../curate/exclusion.ts';
import { EDITED_FIELDS, writeField } from '../curate/fields.ts';
import { eraseWordsOf } from '../curate/forget.ts';
import { noteHashtags } from '../curate/hashtags.ts';
import { hiddenHere, readHiding } from '../curate/hiding.ts';
import { writeMutes } from '../curate/holds.ts';
import { eraseTraces } from '../curate/removal.ts';
import { FORMAT } from '../format.ts';
import { namesOf } from '../hashtags.ts';
import { forgetAuthorsWithNoPost } from '../migrations/002-watches.ts';
import { muteKey } from '../mutes.ts';
import { type Override, parseOverride, readRow } from '../override.ts';
import { watchesById } from '../read/watches.ts';
import { type PostRecord, possibleIdsOf } from '../record.ts';
import { batches, POSTS_AT_ONCE, type Store } from '../store.ts';
import { DETAILS, hasDetails } from '../watch.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type Line, lineSchema, plainKeys } from './lines.ts';
import { type Brought, restorePost } from './restore.ts';
import { postIdHere, restoreWatch, type SavedWatch, withIdsHere } from './watches.ts';

export interface Imported {
  added: number;
  /** Posts that the collection had already. */
  kept: number;
  /** Those of them that got back a correction or a removal. */
  restored: number;
  /** Over such posts: the watches that got back a name, a detail or a merge. */
  watchesRestored: number;
  /** A sentence for each correction in the file that gave way to one made here. */
  notTaken: string[];
  /** What the file is a collection of. */
  hashtags: string[];
  problems: string[];
}

/** What one import has learned so far. */
interface Progress extends Brought {
  result: Imported;
  /** For a post or watch of the file whose id another account's has here, the id that it gets. */
  newIds: Map<string, string>;
  /** By the file's ids: the posts that were here first. */
  keptIds: Set<string>;
  /** Posts that one side knew to be deleted, and the other did not. */
  deletedIds: Set<string>;
  newest: number;
  listed: Map<string, Set<string>>;
}

/** Adds an export to the collection. A correction made here wins, and importing twice changes nothing. */
export async function importLines(
  store: Store,
  lines: AsyncIterable<string> | Iterable<string>,
): Promise<Imported> {
  const result: Imported = {
    added: 0,
    kept: 0,
    restored: 0,
    watchesRestored: 0,
    notTaken: [],
    hashtags: [],
    problems: [],
  };
  const progress: Progress = {
    result,
    newIds: new Map(),
    keptIds: new Set(),
    deletedIds: new Set(),
    addedIds: new Set(),
    restoredWatches: new Set(),
    newest: 0,
    listed: new Map(),
  };
  let header: Header | undefined;
  let batch: Line[] = [];
  let last: Line | undefined;
  let number = 0;
  await applyEdits(store);

  for await (const raw of lines) {
    number++;
    // Trimming also takes a byte order mark away.
    const text = raw.trim();
    // Without -s, `npm run` prints its banner before the export.
    if (text === '' || (!header && text.startsWith('> '))) continue;
    const read = readRow(lineSchema, text);
    if (!header) {
      header = readHeader(read);
      await noteHashtags(store, header.hashtags ?? []);
    }
    if ('fault' in read) {
      result.problems.push(`Line ${number} was skipped: ${read.fault}.`);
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
  header ??= readHeader({ fault: 'it is missing' });
  await importBatch(store, batch, progress);
  if (last?.type !== 'end')
    result.problems.push('The file has no readable end line, so it may be cut short. Export it again.');
  if (progress.newest > 0) await store.redis.set(store.keys.importedUpTo, progress.newest);
  result.hashtags = namesOf(header.hashtags ?? [], 'set', 'added');
  for (const ids of batches([...progress.deletedIds], POSTS_AT_ONCE))
    await transact(store, async (tx) => eraseTraces(tx, await tx.load(ids)));
  // The file may be older than an author's wish to be left out.
  for (const did of await store.redis.smembers(store.keys.excluded('opted-out')))
    await transact(store, (tx) => eraseWordsOf(tx, did));
  if (header.format < 2) await forgetAuthorsWithNoPost(store);
  if (result.kept > 0)
    result.watchesRestored = (await watchesById(store, [...progress.restoredWatches])).length;
  return result;
}

type Header = Extract<Line, { type: 'wristcheck' }>;

function readHeader(read: { row: Line } | { fault: string }): Header {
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
  return first;
}

async function importBatch(store: Store, lines: Line[], progress: Progress): Promise<void> {
  const { keys, redis } = store;
  const { lists } = plainKeys(keys);
  const records = lines.flatMap((line) => (line.type === 'post' ? (line.post as PostRecord) : []));
  // Counted apart from `progress`, since a transaction may start over.
  const { added, restored, notTaken } = await transact(store, async (tx) => {
    const tally = await addPosts(tx, records, progress);
    await tx.watches.load(lines.flatMap((line) => (line.type === 'watch' ? line.watch.id : [])));
    writeMutes(
      tx,
      lines.flatMap((line) => (line.type === 'mute' ? [[muteKey(line.words), line.words]] : [])),
    );
    for (const line of lines) {
      if (line.type === 'exclusion') await setExcluded(tx, line.did, line.reason, true);
      if (line.type === 'author')
        tx.run(
          'HSETNX',
          keys.authors,
          line.author.did,
          JSON.stringify({ author: line.author, asOf: line.asOf }),
        );
      if (line.type === 'watch') tally.notTaken.push(...(await addWatch(tx, line.watch, progress)));
      if (line.type === 'field') tally.notTaken.push(...(await addField(tx, line, progress)));
      if (line.type === 'item') {
        const listed = progress.listed.get(line.list) ?? new Set(await redis.lrange(lists[line.list], 0, -1));
        progress.listed.set(line.list, listed);
        if (!listed.has(line.value)) tx.run('RPUSH', lists[line.list], line.value);
      }
    }
    return tally;
  });
  const { result } = progress;
  result.added += added;
  result.kept += records.length - added;
  result.restored += restored;
  result.notTaken.push(...notTaken);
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

async function addWatch(
  tx: Transaction,
  saved: SavedWatch,
  { newIds, restoredWatches }: Progress,
): Promise<string[]> {
  const watch = await withIdsHere(tx, saved, newIds);
  if (hasDetails(watch) && (await tx.store.redis.sismember(tx.store.keys.excluded('opted-out'), watch.did)))
    for (const detail of DETAILS) delete watch[detail];
  return restoreWatch(tx, watch, restoredWatches);
}

async function addPosts(tx: Transaction, records: PostRecord[], progress: Progress): Promise<Tally> {
  const { newIds, keptIds, addedIds, deletedIds } = progress;
  const hiddenFor = await readHiding(tx.store);
  await tx.load(records.flatMap(({ uri }) => possibleIdsOf(uri)));
  const watchIds = records.flatMap(({ claimed = {} }) => Object.values(claimed));
  await tx.watches.load(watchIds.map((id) => newIds.get(id) ?? id));
  const tally: Tally = { added: 0, restored: 0, notTaken: [] };
  for (const record of records) {
    const id = postIdHere(tx, record.id, record.uri);
    const here = tx.get(id);
    if (id !== record.id) newIds.set(record.id, id);
    if (record.sortAt <= Date.now()) progress.newest = Math.max(progress.newest, record.sortAt);
    const relinked = withNewLinks({ ...record, id }, newIds);
    // A watch is missing if its line was bad, or it was made while the file was written. That claim is read afresh.
    const isMissing = (watchId?: string): boolean => watchId !== undefined && !tx.watches.get(watchId);
    if (isMissing(relinked.claimed?.override)) delete relinked.claimed;
    else if (isMissing(relinked.claimed?.verdict)) delete relinked.claimed?.verdict;
    if (here) {
      if ((here.erased === 'deleted') !== (record.erased === 'deleted')) deletedIds.add(id);
      keptIds.add(record.id);
      const { corrected, notTaken } = await restorePost(tx, relinked, progress);
      tx.update(id, { hidden: hiddenFor(tx.get(id) as PostRecord) });
      tally.restored += Number(corrected);
      tally.notTaken.push(...notTaken);
      continue;
    }
    tx.put(hiddenHere(relinked, hiddenFor));
    for (const field of EDITED_FIELDS)
      if (relinked[field] !== undefined) writeField(tx, field, id, relinked[field]);
    addedIds.add(id);
    tally.added++;
  }
  return tally;
}

function withNewLinks(record: PostRecord, newIds: Map<string, string>): PostRecord {
  const here = (id: string): string => newIds.get(id) ?? id;
  function relink<Claim extends Pick<Override, 'references_post_id' | 'members'>>(claim: Claim): Claim {
    const { references_post_id: first, members } = claim;
    return {
      ...claim,
      ...(first && { references_post_id: here(first) }),
      ...(members && { members: members.map(here) }),
    };
  }
  const { verdict, claimed } = record;
  const override = parseOverride(record.override);
  const row = override && relink(override);
  return {
    ...record,
    ...(verdict && { verdict: relink(verdict) }),
    ...(!isDeepStrictEqual(row, override) && { override: JSON.stringify(row) }),
    ...(claimed && {
      claimed: Object.fromEntries(Object.entries(claimed).map(([by, id]) => [by, here(id)])),
    }),
  };
}
