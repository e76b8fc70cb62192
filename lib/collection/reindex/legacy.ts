import { isDeepStrictEqual } from 'node:util';
import { readEntry } from '../legacy/entry.ts';
import { insertOperation, type Row, rowsOf } from '../legacy/mirror.ts';
import { entryUri } from '../post.ts';
import { byTime, isShown, type PostRecord, possibleIdsOf } from '../record.ts';
import { append, batches, type Operation, POSTS_AT_ONCE, readFields, type Store } from '../store.ts';
import { type Check, type Expected, each } from './expected.ts';

// The rpj/watches layout. A row stays as its writer spelled and placed it, and so does one that is not ours.

const LISTS_AT_ONCE = 50;
const ROWS_AT_ONCE = 2000;

export async function* legacyChecks(store: Store, expected: Expected): AsyncGenerator<Check> {
  const { redis, keys } = store;
  const { legacy } = keys;
  const current = (ids: string[]): PostRecord[] => ids.flatMap((id) => expected.records.get(id) ?? []);

  const handles = await redis.smembers(legacy.handles);
  const idsByList = new Map(handles.map((handle): [string, string[]] => [legacy.handlePosts(handle), []]));
  for (const { id, prefixes, content } of [...expected.records.values()].sort(byTime).reverse()) {
    for (const prefix of prefixes) append(idsByList, legacy.posts(prefix), id);
    if (content) append(idsByList, legacy.handlePosts(content.author.handle), id);
  }
  for (const lists of batches([...idsByList], LISTS_AT_ONCE)) {
    const missing: Missing[] = [];
    yield async () => {
      const found = await Promise.all(lists.map(([list, ids]) => compareList(store, expected, list, ids)));
      missing.length = 0;
      for (const post of found.flatMap((list) => list.missing)) missing.push(post);
      return {
        faults: found.flatMap(({ leftOver }) => leftOver).length,
        operations: found
          .filter(({ leftOver }) => leftOver.length > 0)
          .map(({ list, leftOver }) => ['edit', list].concat(leftOver.flatMap((row) => [row, '', '']))),
      };
    };
    // The faults of these lists are known now. Their rows go in from the top, a batch at a time.
    for (const batch of batches(missing, POSTS_AT_ONCE)) yield async () => insertions(store, expected, batch);
  }

  for (const ids of batches([...expected.records.keys()], POSTS_AT_ONCE))
    yield () => compareKeys(store, current(ids));
  for (const some of batches(handles, POSTS_AT_ONCE)) {
    yield async () => {
      const lengths = await Promise.all(some.map((handle) => redis.exists(legacy.handlePosts(handle))));
      const listed = await redis.smismember(legacy.handles, some);
      return each(
        some.filter((_, at) => listed[at] && !lengths[at]).map((handle) => ['SREM', legacy.handles, handle]),
      );
    };
  }
  yield async () => {
    const [due, listed] = await Promise.all([
      redis.zrange(keys.canonical, 0, '-1'),
      readList(store, legacy.canonical),
    ]);
    return each(isDeepStrictEqual(due, listed) ? [] : [['copy', keys.canonical, legacy.canonical]]);
  };
}

/** Rows of one post that a list lacks, by their names in `rowsOf`. */
interface Missing {
  id: string;
  names: string[];
}

/** Null for a key that someone else made, which is no list. */
async function readList({ redis }: Store, list: string): Promise<string[] | null> {
  if (!['list', 'none'].includes(await redis.type(list))) return null;
  const rows: string[] = [];
  for (let start = 0; rows.length === start; start += ROWS_AT_ONCE)
    rows.push(...(await redis.lrange(list, start, start + ROWS_AT_ONCE - 1)));
  return rows;
}

/** The pictures that a row stands for. An author's list holds their URIs, and the others whole entries. */
function entryUrisIn(row: string): string[] {
  if (row.startsWith('at://')) return [row];
  const entry = readEntry(row);
  return 'fault' in entry ? [] : entry.content.pictures.map(({ index }) => entryUri(entry.uri, index));
}

async function compareList(
  store: Store,
  { records }: Expected,
  list: string,
  ids: string[],
): Promise<{ list: string; leftOver: string[]; missing: Missing[] }> {
  const rows = await readList(store, list);
  if (!rows) return { list, leftOver: [], missing: [] };
  const namesOf = (record: PostRecord | undefined): string[] =>
    [...rowsOf(store.keys, record)].flatMap(([name, row]) => (row.list === list ? name : []));

  const listed = new Set<string>();
  const leftOver: string[] = [];
  for (const row of rows) {
    const uris = entryUrisIn(row);
    const [uri = ''] = (uris[0] ?? '').split('#');
    const record = possibleIdsOf(uri)
      .map((id) => records.get(id))
      .find((each) => each?.uri === uri);
    const names = uris.map((each) => `${list} ${each.includes('#') ? each : entryUri(each, 0)}`);
    for (const name of names) listed.add(name);
    if (record && !namesOf(record).some((name) => names.includes(name))) leftOver.push(row);
  }
  const missing = ids.map((id) => ({
    id,
    names: namesOf(records.get(id)).filter((name) => !listed.has(name)),
  }));
  return { list, leftOver, missing: missing.filter(({ names }) => names.length > 0) };
}

function insertions({ keys }: Store, { records }: Expected, missing: Missing[]): Awaited<ReturnType<Check>> {
  const byList = new Map<string, Row[]>();
  for (const { id, names } of missing) {
    const rows = rowsOf(keys, records.get(id));
    for (const row of names.flatMap((name) => rows.get(name) ?? []))
      append(byList, `${row.list} ${row.index}`, row);
  }
  return {
    faults: [...byList.values()].flat().length,
    operations: [...byList.values()].map(insertOperation),
  };
}

/** What stands beside the lists: `watch-meta`, the key of each entry, and the sets that a row joins. */
async function compareKeys(store: Store, records: PostRecord[]): ReturnType<Check> {
  const { redis, keys } = store;
  const metas = await readFields(
    store,
    keys.legacy.meta,
    records.map(({ id }) => id),
  );
  const operations = await Promise.all(
    records.map(async (record) => {
      const { id, uri, meta, content } = record;
      const due: Operation[] = [];
      if (meta && metas.get(id) !== JSON.stringify(meta))
        due.push(['HSET', keys.legacy.meta, id, JSON.stringify(meta)]);
      if (!isShown(record)) {
        if (metas.has(id)) due.push(['HDEL', keys.legacy.meta, id]);
        const entries = content?.pictures.map(({ index }) => keys.legacy.entry(entryUri(uri, index))) ?? [];
        if (entries.length > 0 && (await redis.exists(entries))) due.push(['DEL', ...entries]);
      }
      for (const { entryKey, text, joins } of rowsOf(keys, record).values()) {
        if (entryKey && !(await redis.exists(entryKey))) due.push(['SET', entryKey, text]);
        if (!(await redis.smismember(...joins)).includes(1)) due.push(['SADD', ...joins]);
      }
      return due;
    }),
  );
  return each(operations.flat());
}
