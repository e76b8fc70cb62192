import { Redis } from 'ioredis';
import { expect, test } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { ALL, authorNamed, dump, ids, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const outcomes = async (...posts) => (await it.collection.store(posts)).map(({ outcome }) => outcome);
const shown = async () => ids(await it.collection.page({}, ALL));
const listed = async (key) =>
  (await it.redis.lrange(key, 0, -1)).map((row) => JSON.parse(row).uri.split('/').at(-1));

test('storing twice changes nothing, even when the date has moved', async () => {
  expect(await outcomes(incoming('a'), incoming('a'))).toEqual(['stored', 'unchanged']);
  const before = await dump(it.redis);
  expect(await outcomes({ ...incoming('a'), sortAt: Date.now() })).toEqual(['unchanged']);
  expect(await dump(it.redis)).toEqual(before);
});

test('the first post with a record key owns the bare id, even after it is gone', async () => {
  await it.collection.store([incoming('key')]);
  await it.collection.erase(['key'], 'deleted');
  expect(await it.collection.store([incoming('key', { by: 'bob' })])).toMatchObject([
    { id: 'key@did:plc:bob' },
  ]);
  expect(await it.collection.resolve('key')).toEqual([]);
  expect(ids(await it.collection.resolve('https://bsky.app/profile/bob.test/post/key'))).toEqual([
    'key@did:plc:bob',
  ]);
});

test.each([
  '3mkvabc',
  '3mkv',
  '3mkv…',
  '3mkv...',
  '3Mkv',
  '3mkvabc#image1',
  'at://did:plc:ann/app.bsky.feed.post/3mkvabc#image0',
  'at://ann.test/app.bsky.feed.post/3mkvabc',
  'https://bsky.app/profile/Ann.test/post/3mkvabc?ref=x',
  'bsky.app/profile/did:plc:ann/post/3mkvabc/',
  'http://localhost:3000/post/3mkvabc%2523image0',
  'https://watches.example/ann.test/post/3mkvabc',
  'https://watches.example/watch/3mkvabc',
])('%s names the post', async (form) => {
  await it.collection.store([incoming('3mkvabc'), incoming('3mkxabc')]);
  expect(ids(await it.collection.resolve(form))).toEqual(['3mkvabc']);
});

test("a shared prefix gives candidates, and another author's link gives none", async () => {
  await it.collection.store([incoming('3mkvabc'), incoming('3mkxabc')]);
  expect(ids(await it.collection.resolve('3mk'))).toEqual(['3mkvabc', '3mkxabc']);
  expect(await it.collection.resolve('https://bsky.app/profile/bob.test/post/3mkvabc')).toEqual([]);
  expect(await it.collection.resolve('…')).toEqual([]);
  expect(await it.collection.identify('3mkv')).toBeNull();
});

test("a removed post stays out, and its text leaves every key but the undo's copy", async () => {
  await it.collection.store([incoming('a', { text: 'Regrettable words' })]);
  await it.collection.remove(['a'], 'test');
  expect(await outcomes(incoming('a'))).toEqual(['refused']);
  const holders = async () =>
    Object.entries(await dump(it.redis)).filter((entry) => /regrettable/i.test(JSON.stringify(entry)));
  expect((await holders()).map(([key]) => key)).toEqual(['wristcheck:trash:a']);

  await it.collection.erase(['a'], 'deleted');
  expect(await holders()).toEqual([]);
  await expect(it.collection.undo('test')).rejects.toThrow(/cannot be undone/);
});

test("an operator can undo their own removal, but not an author's removal or opt-out", async () => {
  await it.collection.store([incoming('a'), incoming('b'), incoming('c', { by: 'bob' })]);
  await it.collection.remove(['a'], 'test');
  await it.collection.remove(['b'], '@ann.test', { byAuthor: true });
  await it.collection.exclude('did:plc:bob', 'opted-out', '@bob.test');
  await it.collection.undo('test');
  expect(await it.collection.undo('test')).toBeNull();
  expect(await shown()).toEqual(['a']);
});

test('opting in does not lift a block', async () => {
  await it.collection.store([incoming('a')]);
  await it.collection.exclude('did:plc:ann', 'blocked', 'test');
  await it.collection.include('did:plc:ann', 'opted-out', '@ann.test');
  expect(await outcomes(incoming('a'), incoming('b'))).toEqual(['refused', 'refused']);
  expect(await it.collection.author('ann.test')).toBeNull();
  expect(await it.collection.include('did:plc:ann', 'blocked', 'test')).toEqual(['a']);
});

test('a removed picture stays out when the post is fetched again', async () => {
  await it.collection.store([incoming('a', { pictures: 3 })]);
  await it.collection.removePicture('a', 1, 'test');
  expect(await outcomes(incoming('a', { pictures: 3 }))).toEqual(['unchanged']);
  expect(await listed('all-doodles:posts')).toEqual(['a#image2', 'a#image0']);
});

test.each([
  ['2', 2],
  ['0', 0],
  ['-1', 0],
  ['3', 0],
  ['second', 0],
])('a hero override of %s shows picture %i', async (value, hero) => {
  await it.collection.store([incoming('a', { pictures: 3 })]);
  await it.redis.hset('__doodles:hero-overrides', 'a', value);
  await it.collection.applyEdits();
  expect((await it.collection.post('a')).hero).toBe(hero);
});

test('a handle change moves many posts, and the old handle still finds the author', async () => {
  await it.collection.store(Array.from({ length: 150 }, (_, day) => incoming(`p${day}`, { day })));
  await it.collection.store([incoming('p0', { author: { ...authorNamed('ann'), handle: 'Anna.test' } })]);
  expect(await it.collection.author('ANN.test')).toMatchObject({ handle: 'anna.test' });
  expect(await it.collection.handles()).toEqual(['anna.test']);
  expect(await it.redis.llen('handle:anna.test:posts')).toBe(150);
  const rows = await it.redis.lrange('all-doodles:posts', 0, -1);
  expect(rows.map((row) => JSON.parse(row).authorHandle)).toEqual(Array(150).fill('anna.test'));
});

test('a handle that does not resolve replaces none and merges no authors', async () => {
  const unnamed = (name) => ({ by: name, author: { ...authorNamed(name), handle: 'handle.invalid' } });
  await it.collection.store([incoming('a')]);
  await it.collection.store([incoming('b', unnamed('ann')), incoming('c', unnamed('bob'))]);
  expect(await it.collection.handles()).toEqual(['ann.test', 'did:plc:bob']);
});

test("a post goes to its author's prefix, or to the fallback", async () => {
  await it.redis.hset('__doodles:users', '@Ann.test', 'anns');
  await it.collection.store([incoming('a', { pictures: 2 }), incoming('b', { by: 'bob', day: 1 })]);
  expect(await listed('anns:posts')).toEqual(['a#image1', 'a#image0']);
  expect(await listed('user-bob.test:posts')).toEqual(['b#image0']);
  expect(await it.redis.scard('anns:processed-uris')).toBe(3);
  expect(await it.redis.get('all-doodles:last-seen-post')).toBe(incoming('b', { by: 'bob' }).uri);
});

test('a cursor neither repeats nor skips when posts come and go between pages', async () => {
  await it.collection.store(
    ['a', 'b', 'c', 'd'].map((id) => incoming(id)).concat(incoming('old', { day: -1 })),
  );
  const first = await it.collection.pageAfter({}, undefined, 2);
  await it.collection.store([incoming('new', { day: 1 })]);
  await it.collection.erase(['c'], 'deleted');
  const second = await it.collection.pageAfter({}, first.cursor, 3);
  expect([ids(first), ids(second), second.cursor]).toEqual([['d', 'c'], ['b', 'a', 'old'], undefined]);
  await expect(it.collection.pageAfter({}, 'junk', 2)).rejects.toThrow(/cursor/);
});

test.each([
  ['SKX 007', ['diver']],
  ['skx007', ['diver']],
  ['sohne', ['dress']],
  ['moonph', ['dress']],
  ['blue dial', ['diver']],
  ['腕時計', ['japanese']],
  ['時', ['japanese']],
  ['blue lange', []],
  ['*', []],
])('searching for %s finds %j', async (query, found) => {
  const [picture] = incoming('diver').pictures;
  await it.collection.store([
    incoming('diver', { text: 'My SKX007', pictures: 1 }),
    incoming('dress', { text: 'A moonphase' }),
    incoming('japanese', { text: '今日の腕時計です' }),
  ]);
  await it.collection.store([
    { ...incoming('diver', { text: 'My SKX007' }), pictures: [{ ...picture, alt: 'A BLUE dial' }] },
  ]);
  await it.collection.recordVerdicts([
    { id: 'dress', verdict: verdict('unique-watch', { brand: 'A. Lange & Söhne' }) },
  ]);
  expect(ids(await it.collection.search(query, ALL))).toEqual(found);
});

test('any text is stored as it was written', async () => {
  const text = 'half \ud83d, nul \0, "uri":"at://x", ]]> \\ \u2028';
  await it.collection.store([incoming('a', { text })]);
  await it.collection.setOverride(
    [{ id: 'a', override: { kind: 'unique-watch', brand: text, model: '*' } }],
    text,
  );
  expect((await it.collection.page({ brand: text }, ALL)).items).toMatchObject([
    { text, meta: { model: '*' } },
  ]);
  await it.collection.remove(['a'], 'test');
  expect(await it.redis.exists('all-doodles:posts', '__doodles:watch-canonical')).toBe(0);
});

test('two processes that store the same posts at once store each once', async () => {
  const client = new Redis(it.url);
  const posts = Array.from({ length: 30 }, (_, day) => incoming(`p${day}`, { day }));
  const writers = [it.collection, openCollection(client)];
  const results = await Promise.all(writers.flatMap((writer) => posts.map((post) => writer.store([post]))));
  client.disconnect();
  expect(results.flat().filter(({ outcome }) => outcome === 'stored')).toHaveLength(30);
  expect(await it.redis.llen('all-doodles:posts')).toBe(30);
});

test('a full Redis refuses a write whole, and still serves reads', async () => {
  await it.collection.store([incoming('a')]);
  const before = await dump(it.redis);
  await it.redis.config('SET', 'maxmemory', '1');
  try {
    await expect(it.collection.store([incoming('b')])).rejects.toThrow(/OOM/);
    expect(ids(await it.collection.search('post', ALL))).toEqual(['a']);
    expect(await dump(it.redis)).toEqual(before);
  } finally {
    await it.redis.config('SET', 'maxmemory', '0');
  }
});
