import { beforeEach, describe, expect, test } from 'vitest';
import { ALL, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const TUDOR = { brand: 'Tudor', model: 'Pelagos' };
const SEIKO = { brand: 'Seiko', model: 'SKX007' };
const OMEGA = { brand: 'Omega', model: 'Speedmaster' };
const follows = (id) => ({ kind: 'follow-on', references_post_id: id });

/** Each post as "id brand", and the post that it follows. */
async function answers() {
  const { items } = await it.collection.page({}, ALL);
  return items
    .reverse()
    .map(({ id, meta }) => [id, meta.brand, meta.references_post_id ?? ''].join(' ').trim());
}

beforeEach(async () => {
  await it.collection.store([...'abcdef'].map((id, day) => incoming(id, { day })));
  await it.collection.recordVerdicts([
    { id: 'a', verdict: verdict('unique-watch', TUDOR) },
    { id: 'd', verdict: verdict('unique-watch', SEIKO) },
    ...[...'bc'].map((id) => ({ id, verdict: verdict('follow-on', { ...TUDOR, ...follows('a') }) })),
    ...[...'ef'].map((id) => ({ id, verdict: verdict('follow-on', { ...SEIKO, ...follows('d') }) })),
  ]);
});

// These are the answers of format 1, where a watch was a chain of links.
const BEFORE = ['a Tudor', 'b Tudor a', 'c Tudor a', 'd Seiko', 'e Seiko d', 'f Seiko d'];
const CASES = [
  {
    name: 'unique-watch on a first post renames',
    id: 'a',
    row: { kind: 'unique-watch', ...OMEGA },
    order: (collection) => collection.updateWatch('a', OMEGA, 'test'),
    after: ['a Omega', 'b Omega a', 'c Omega a', 'd Seiko', 'e Seiko d', 'f Seiko d'],
  },
  {
    name: 'unique-watch on a later post splits it off',
    id: 'b',
    row: { kind: 'unique-watch', ...OMEGA },
    order: (collection) => collection.movePosts(['b'], OMEGA, 'test'),
    after: ['a Tudor', 'b Omega', 'c Tudor a', 'd Seiko', 'e Seiko d', 'f Seiko d'],
  },
  {
    name: 'follow-on on a first post merges',
    id: 'd',
    row: follows('a'),
    order: (collection) => collection.mergeWatches(['d', 'a'], 'test'),
    after: ['a Tudor', 'b Tudor a', 'c Tudor a', 'd Tudor a', 'e Tudor a', 'f Tudor a'],
  },
  {
    name: 'follow-on on a later post moves it',
    id: 'e',
    row: follows('a'),
    order: (collection) => collection.movePosts(['e'], 'a', 'test'),
    after: ['a Tudor', 'b Tudor a', 'c Tudor a', 'd Seiko', 'e Tudor a', 'f Seiko d'],
  },
];

const KEY = '__doodles:watch-overrides';
const WAYS_IN = {
  HSET: ({ id, row }) => it.redis.hset(KEY, id, JSON.stringify(row)).then(() => it.collection.applyEdits()),
  setOverride: ({ id, row }) => it.collection.setOverride([{ id, override: row }], 'test'),
  order: ({ order }) => order(it.collection),
};
const WAYS_BACK = {
  HDEL: (id) => it.redis.hdel(KEY, id).then(() => it.collection.applyEdits()),
  'clear override': (id) => it.collection.setOverride([{ id, override: null }], 'test'),
  undo: () => it.collection.undo('test'),
};

describe.each(CASES)('$name', (each) => {
  const ways = Object.keys(WAYS_IN).flatMap((wayIn) => Object.keys(WAYS_BACK).map((back) => [wayIn, back]));
  test.each(ways)('by %s, and %s takes it back', async (wayIn, back) => {
    await WAYS_IN[wayIn](each);
    expect(await answers()).toEqual(each.after);
    expect(await it.redis.hkeys(KEY)).toEqual([each.id]);
    expect(JSON.parse(await it.redis.hget(KEY, each.id))).toMatchObject(each.row);

    await WAYS_BACK[back](each.id);
    expect(await answers()).toEqual(BEFORE);
    expect(await it.redis.exists(KEY)).toBe(0);
  });
});

test.each(Object.keys(WAYS_BACK))(
  'a post that joined a split watch goes back with it on %s',
  async (back) => {
    await WAYS_IN.setOverride(CASES[1]);
    await it.collection.store([incoming('g', { day: 9 })]);
    await it.collection.recordVerdicts([
      { id: 'g', verdict: verdict('follow-on', { ...OMEGA, ...follows('b') }) },
    ]);
    await WAYS_BACK[back]('b');
    expect(await answers()).toEqual([...BEFORE, 'g Tudor a']);
  },
);

test('a merge into the wrong watch is mended by marking the same post again', async () => {
  await WAYS_IN.setOverride(CASES[1]);
  await WAYS_IN.setOverride(CASES[2]);
  await WAYS_IN.setOverride({ id: 'd', row: follows('b') });
  expect(await answers()).toEqual(['a Tudor', 'b Omega', 'c Tudor a', 'd Omega b', 'e Omega b', 'f Omega b']);
});

test('rows that are written together may name each other', async () => {
  await it.redis.hset(KEY, { b: JSON.stringify(follows('e')), e: JSON.stringify(CASES[1].row) });
  await it.collection.applyEdits();
  expect(await answers()).toEqual(['a Tudor', 'b Omega', 'c Tudor a', 'd Seiko', 'e Omega b', 'f Seiko d']);
});
