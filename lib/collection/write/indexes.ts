import { isDeepStrictEqual } from 'node:util';
import { canonicalWatchOf } from '../claims.ts';
import { brandKey, needsReview, showsOneWatch } from '../classification.ts';
import { type CollectionKeys, MAIN_PREFIX } from '../keys.ts';
import { watchIdOf } from '../post.ts';
import { authorDid, isCorrected, isHeld, isShown, type PostRecord } from '../record.ts';
import { append, type Operation, spread } from '../store.ts';
import { DETAILS, nameOf, type WatchRecord } from '../watch.ts';
import { indexedWords } from '../words.ts';

/** A record before and after a transaction. */
export interface Revision<Row = PostRecord> {
  before: Row | undefined;
  after: Row;
}

type Membership = [key: string, member: string, score: string];

/** Where one record stands in the indexes. */
export interface Projection {
  memberships: Membership[];
  counted: [key: string, member: string][];
}

/** Sorts as rpj/watches lists a post's pictures when the index is read newest first. */
export function entryMember(id: string, pictureIndex: number): string {
  return `${id}#${String(pictureIndex).padStart(3, '0')}`;
}

/** Every index but those of words follows from this alone: a commit applies the difference, and `reindex` the whole. */
export function project(keys: CollectionKeys, record: PostRecord | undefined): Projection {
  const projection: Projection = { memberships: [], counted: [] };
  if (!record) return projection;
  const { id, sortAt, meta = null, watchIds = [], verdict } = record;
  const did = authorDid(record);
  const time = `${sortAt}`;
  const join = (key: string, member = id, score = time): unknown =>
    projection.memberships.push([key, member, score]);

  if (record.content) {
    join(keys.keptIds, id, '0');
    join(keys.keptBy(did));
    if (record.hidden.absent) join(keys.absent, id, `${record.hidden.absent}`);
    if (isHeld(record)) join(keys.held);
  }
  if (!isShown(record)) return projection;

  const { pictures } = record.content;
  const watch = watchIdOf({ watchIds, meta });
  const canonical = canonicalWatchOf(record);
  const brands = meta?.brand && showsOneWatch(meta) ? [undefined, brandKey(meta.brand)] : [undefined];
  const month = new Date(sortAt).toISOString().slice(0, 7);
  for (const author of [undefined, did]) {
    for (const brand of brands) {
      join(keys.posts({ did: author, brand }));
      if (meta) join(keys.posts({ did: author, brand, kind: meta.kind }));
      for (const { index } of pictures) join(keys.entries({ did: author, brand }), entryMember(id, index));
    }
    projection.counted.push([keys.postsByMonth(author), month]);
    if (watch) projection.counted.push([keys.wornInYear(Number(month.slice(0, 4)), author), watch]);
  }

  projection.counted.push([keys.postsByAuthor, did]);
  // An author or a brand under a hashtag is read as an intersection, to spare memory.
  for (const tag of record.shownUnder ?? []) {
    join(keys.posts({ tag }));
    if (meta) join(keys.posts({ tag, kind: meta.kind }));
    for (const { index } of pictures) join(keys.entries({ tag }), entryMember(id, index));
  }
  for (const prefix of record.prefixes.filter((each) => each !== MAIN_PREFIX)) {
    for (const { index } of pictures) join(keys.listedUnder(prefix), entryMember(id, index));
  }
  join(keys.shownIds, id, '0');
  for (const each of watchIds) join(watch ? keys.watch(each) : keys.seenIn(each));
  if (canonical) join(keys.canonical, JSON.stringify(canonical));
  if (!isCorrected(record)) {
    if (!verdict) join(keys.unclassified);
    if (verdict?.provisional) join(keys.provisional);
    if (meta && needsReview(meta)) join(keys.review);
  }
  return projection;
}

/** The text and the names that search finds a post by. */
function searchable(record: PostRecord | undefined): Parameters<typeof indexedWords> {
  if (!isShown(record)) return ['', []];
  const { content, meta, watchWords } = record;
  const { handle, displayName } = content.author;
  const names = new Set([displayName, meta?.brand, meta?.model, ...(watchWords?.split(' / ') ?? [])]);
  return [
    [content.text, ...content.pictures.map(({ alt }) => alt), handle].join(' '),
    [...names].filter((name) => typeof name === 'string'),
  ];
}

export function projectWords(record: PostRecord | undefined): Set<string> {
  return indexedWords(...searchable(record));
}

export function projectWatch(keys: CollectionKeys, watch: WatchRecord | undefined): Projection {
  const projection: Projection = { memberships: [], counted: [] };
  if (!watch) return projection;
  const { id, did, shown, status = 'owned', statusAt } = watch;
  const join = (key: string, score: number, member = id): unknown =>
    projection.memberships.push([key, member, `${score}`]);
  if (watch.described) join(keys.described(did), 0);
  if (!shown) return projection;
  if (watch.product_url) join(keys.withProductUrl, 0);

  const { brand, model } = nameOf(watch);
  const filters = ['', did, status, ...(status === 'owned' ? [] : ['past'])];
  // Every list is read from its lowest score on. The last word of a member is the id.
  for (const filter of brand ? [...filters, `brand:${brandKey(brand)}`] : filters) {
    join(keys.watchesBy('worn', filter), -(shown.postCount * 1e10 + Math.floor(shown.lastAt / 1000)));
    join(keys.watchesBy('unworn', filter), shown.lastAt);
    join(keys.watchesBy('newest', filter), -shown.firstAt);
    join(
      keys.watchesBy('name', filter),
      Number(!brand),
      `${brandKey(brand ?? '')} ${brandKey(model ?? '')} ${id}`,
    );
  }
  for (const owner of ['', did]) {
    if (brand) projection.counted.push([keys.watchesByBrand(owner), brand]);
    projection.counted.push([keys.watchesByStatus(owner), status]);
    if (status === 'sold' && statusAt) join(keys.sold(owner), -Date.parse(statusAt));
  }
  return projection;
}

/** Most changes leave most memberships as and where they are, and those are quicker to skip than to look up. */
function differing({ memberships }: Projection, other: Projection): Membership[] {
  return memberships.filter(([key, member, score], at) => {
    const same = other.memberships[at];
    return same?.[2] !== score || same[1] !== member || same[0] !== key;
  });
}

/** Those that `known` lacks. With `byScore`, also those that it has with another score. */
function without(these: Membership[], known: Membership[], byScore: boolean): Membership[] {
  if (these.length === 0 || known.length === 0) return these;
  const scores = new Map(known.map(([key, member, score]) => [`${key} ${member}`, score]));
  return these.filter(([key, member, score]) => {
    const had = scores.get(`${key} ${member}`);
    return byScore ? had !== score : had === undefined;
  });
}

/** What brings every index from the records before to the records after. */
export function indexOperations(
  keys: CollectionKeys,
  posts: Revision[],
  watches: Revision<WatchRecord>[],
): Operation[] {
  const leaving = new Map<string, string[]>();
  const joining = new Map<string, string[]>();
  const touched = new Map<string, string[]>();
  const counts = new Map<string, Map<string, number>>();
  const usedWords = new Map<string, string[]>();
  const droppedWords = new Map<string, string[]>();
  const count = ([key, member]: [string, string], change: number): void => {
    const members = counts.get(key) ?? new Map<string, number>();
    counts.set(key, members.set(member, (members.get(member) ?? 0) + change));
  };

  const move = (before: Projection, after: Projection): void => {
    const [was, now] = [differing(before, after), differing(after, before)];
    for (const [key, member] of without(was, now, false)) append(leaving, key, member);
    for (const [key, member, score] of without(now, was, true)) append(joining, key, score, member);
    for (const counted of before.counted) count(counted, -1);
    for (const counted of after.counted) count(counted, 1);
  };

  for (const { before, after } of posts) {
    const { id } = after;
    move(project(keys, before), project(keys, after));
    append(touched, keys.changesBy(authorDid(after)), id);
    if (isDeepStrictEqual(searchable(before), searchable(after))) continue;
    const [had, has, time] = [projectWords(before), projectWords(after), `${after.sortAt}`];
    for (const word of had) if (!has.has(word)) append(droppedWords, word, id);
    for (const word of has) if (!had.has(word)) append(usedWords, word, time, id);
  }
  for (const { before, after } of watches) {
    move(projectWatch(keys, before), projectWatch(keys, after));
    // The classifier learns of a watch's details through its first post.
    if (before && after.shown && DETAILS.some((detail) => before[detail] !== after[detail]))
      append(touched, keys.changesBy(after.did), after.shown.firstPostId);
  }

  return [
    ...[...leaving].flatMap(([key, members]) => spread('ZREM', key, members)),
    ...[...joining].flatMap(([key, members]) => spread('ZADD', key, members)),
    ...[...touched].flatMap(([key, ids]) => spread('touch', key, ids)),
    ...[...counts].flatMap(([key, members]) =>
      spread(
        'count',
        key,
        [...members].flatMap(([member, change]) => (change ? [member, `${change}`] : [])),
      ),
    ),
    ...spread(
      'ZADD',
      keys.vocabulary,
      [...usedWords.keys()].flatMap((word) => ['0', word]),
    ),
    ...[...usedWords].flatMap(([word, members]) => spread('ZADD', keys.word(word), members)),
    ...[...droppedWords].flatMap(([word, ids]) => [
      ...spread('ZREM', keys.word(word), ids),
      ['unless', keys.word(word), 'ZREM', keys.vocabulary, word],
    ]),
  ];
}
