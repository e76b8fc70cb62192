import { authorDid, type PostRecord } from '../record.ts';
import { append, batches, POSTS_AT_ONCE, pairs, readFields, type Store } from '../store.ts';
import { authorOperations } from '../write/authors.ts';
import { type Check, type Expected, each } from './expected.ts';

type Entry = [key: string, member: string];

const ENTRIES_AT_ONCE = 5000;

/** Knows no index by name, so one that `project` gains, changes or loses needs nothing here. */
export async function* indexChecks(store: Store, expected: Expected): AsyncGenerator<Check> {
  const { redis, keys } = store;
  const compare =
    (entries: Entry[]): Check =>
    () =>
      compareEntries(store, expected, entries);

  for await (const found of redis.scanStream({ match: keys.anyIndex, count: 2000 })) {
    // A log of changes tells the past, which the records do not.
    const names = (found as string[]).filter((key) => !key.startsWith(keys.changesBy('')));
    const types = await Promise.all(names.map((key) => redis.type(key)));
    const foreign = names.filter((_, at) => types[at] !== 'zset' && types[at] !== 'none');
    yield async () => each(foreign.map((key) => ['DEL', key]));
    const indexes = names.filter((_, at) => types[at] === 'zset');
    const orphans = await Promise.all(indexes.map((key) => orphansIn(store, expected, key)));
    yield* Array.from(batches(orphans.flat(), ENTRIES_AT_ONCE), compare);
  }

  let entries: Entry[] = [];
  for (const [key, members] of expected.indexes) {
    for (const member of members.keys()) {
      if (entries.push([key, member]) < ENTRIES_AT_ONCE) continue;
      yield compare(entries);
      entries = [];
    }
  }
  yield compare(entries);

  // Newest first, so that an author who was lost gets their latest name.
  const newestFirst = [...expected.records.values()].sort((a, b) => b.sortAt - a.sortAt);
  for (const batch of batches(newestFirst, POSTS_AT_ONCE)) {
    yield () =>
      compareAuthors(
        store,
        batch.flatMap(({ id }) => expected.records.get(id) ?? []),
      );
  }
  for (const batch of batches(newestFirst.reverse(), POSTS_AT_ONCE)) yield () => compareLogs(store, batch);
}

async function orphansIn({ redis }: Store, expected: Expected, key: string): Promise<Entry[]> {
  const orphans: Entry[] = [];
  let cursor = '0';
  do {
    const [next, flat] = await redis.zscan(key, cursor, 'COUNT', 500);
    for (const [member] of pairs(flat))
      if (expected.score(key, member) === undefined) orphans.push([key, member]);
    cursor = next;
  } while (cursor !== '0');
  return orphans;
}

/** The score of each entry. A key of another type has none: it is deleted first, unless this is a dry run. */
async function readScores(
  { redis }: Store,
  entries: Entry[],
): Promise<[...Entry, score: number | undefined][]> {
  const byKey = new Map<string, string[]>();
  for (const [key, member] of entries) append(byKey, key, member);
  const replies = await redis
    .pipeline([...byKey].map(([key, members]) => ['zmscore', key, ...members]))
    .exec();
  return [...byKey].flatMap(([key, members], at) => {
    const [error, scores] = (replies?.[at] ?? []) as [Error | null, (string | null)[] | undefined];
    if (error && !error.message.startsWith('WRONGTYPE')) throw error;
    return members.map((member, place): [...Entry, number | undefined] => {
      const score = scores?.[place];
      return [key, member, score ? Number(score) : undefined];
    });
  });
}

async function compareEntries(store: Store, expected: Expected, entries: Entry[]): ReturnType<Check> {
  return each(
    (await readScores(store, entries)).flatMap(([key, member, score]) => {
      const due = expected.score(key, member);
      if (due === score) return [];
      return [due === undefined ? ['ZREM', key, member] : ['ZADD', key, `${due}`, member]];
    }),
  );
}

/** The classifier reads an author's history from their log of changes, so every post must be in it. */
async function compareLogs(store: Store, records: PostRecord[]): ReturnType<Check> {
  const entries = records.map((record): Entry => [store.keys.changesBy(authorDid(record)), record.id]);
  const missing = (await readScores(store, entries)).filter(([, , score]) => score === undefined);
  return each(missing.map(([key, id]) => ['touch', key, id]));
}

async function compareAuthors(store: Store, records: PostRecord[]): ReturnType<Check> {
  const { keys } = store;
  const sightings = records.flatMap(({ content, sortAt }) => (content ? { ...content.author, sortAt } : []));
  const [dids, handles] = await Promise.all([
    readFields(
      store,
      keys.authors,
      sightings.map(({ did }) => did),
    ),
    readFields(
      store,
      keys.didsByHandle,
      sightings.map(({ handle }) => handle),
    ),
  ]);
  const lost = sightings.filter(({ did, handle }) => !dids.has(did) || !handles.has(handle));
  return {
    faults: new Set(lost.map(({ did }) => did)).size,
    operations: lost.flatMap(({ sortAt, ...author }) => authorOperations(keys, author, sortAt)),
  };
}
