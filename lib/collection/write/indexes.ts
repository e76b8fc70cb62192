import { canonicalWatchOf, linkOf } from '../claims.ts';
import { brandKey, REVIEW_BELOW, showsOneWatch } from '../classification.ts';
import { type CollectionKeys, MAIN_PREFIX } from '../keys.ts';
import { watchIdOf } from '../post.ts';
import { authorDid, isCorrected, isShown, type PostRecord } from '../record.ts';
import { append, type Operation, spread } from '../store.ts';
import { wordsOf } from '../words.ts';

/** A record before and after a transaction. */
export interface Revision {
  before: PostRecord | undefined;
  after: PostRecord;
}

type Membership = [key: string, member: string, score: string];

/** Where one record stands in the indexes. */
interface Projection {
  memberships: Membership[];
  counted: [key: string, member: string][];
  words: Set<string>;
}

/** Sorts as rpj/watches lists a post's pictures when the index is read newest first. */
export function entryMember(id: string, pictureIndex: number): string {
  return `${id}#${String(pictureIndex).padStart(3, '0')}`;
}

/** Every index follows from this alone: a commit applies the difference, and `reindex` the whole. */
export function project(keys: CollectionKeys, record: PostRecord | undefined): Projection {
  const projection: Projection = { memberships: [], counted: [], words: new Set() };
  if (!record) return projection;
  const { id, sortAt, meta, verdict } = record;
  const did = authorDid(record);
  const time = `${sortAt}`;
  const join = (key: string, member = id, score = time): unknown =>
    projection.memberships.push([key, member, score]);

  const link = linkOf(record);
  if (link) join(keys.referrers(link));
  if (record.content) {
    join(keys.keptIds, id, '0');
    join(keys.keptBy(did));
    if (record.hidden.absent) join(keys.absent, id, `${record.hidden.absent}`);
  }
  if (!isShown(record)) return projection;

  const { text, pictures } = record.content;
  const watch = watchIdOf({ id, meta: meta ?? null });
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
    if (watch) projection.counted.push([keys.postsByWatch(author), watch]);
    if (canonical) projection.counted.push([keys.watchesByBrand(author), canonical.brand]);
  }

  for (const prefix of record.prefixes.filter((each) => each !== MAIN_PREFIX)) {
    for (const { index } of pictures) join(keys.listedUnder(prefix), entryMember(id, index));
  }
  join(keys.shownIds, id, '0');
  if (watch) join(keys.watch(watch));
  if (canonical) join(keys.canonical, JSON.stringify(canonical));
  if (!isCorrected(record)) {
    if (!verdict) join(keys.unjudged);
    if (verdict?.provisional) join(keys.provisional);
    if (meta && meta.confidence < REVIEW_BELOW) join(keys.review);
  }

  const searchable = [text, ...pictures.map(({ alt }) => alt), meta?.brand, meta?.model];
  projection.words = new Set(wordsOf(searchable.join(' ')));
  return projection;
}

function without(these: Membership[], those: Membership[]): Membership[] {
  if (these.length === 0 || those.length === 0) return these;
  const known = new Set(those.map((membership) => membership.join(' ')));
  return these.filter((membership) => !known.has(membership.join(' ')));
}

/** What brings every index from the records before to the records after. */
export function indexOperations(keys: CollectionKeys, revisions: Revision[]): Operation[] {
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

  for (const revision of revisions) {
    const { id, sortAt } = revision.after;
    const time = `${sortAt}`;
    const [before, after] = [project(keys, revision.before), project(keys, revision.after)];
    for (const [key, member] of without(before.memberships, after.memberships)) append(leaving, key, member);
    for (const [key, member, score] of without(after.memberships, before.memberships)) {
      append(joining, key, score, member);
    }
    append(touched, keys.changesBy(authorDid(revision.after)), id);
    for (const counted of before.counted) count(counted, -1);
    for (const counted of after.counted) count(counted, 1);
    for (const word of before.words) if (!after.words.has(word)) append(droppedWords, word, id);
    for (const word of after.words) if (!before.words.has(word)) append(usedWords, word, time, id);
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
