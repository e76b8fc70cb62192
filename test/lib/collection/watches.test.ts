import { beforeEach, expect, test } from 'vitest';
import { ALL, ids, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const metaOf = async (id) => (await it.collection.post(id)).meta;
const mark = (id, override) => it.collection.setOverride([{ id, override }], 'test');
const canonical = async () => (await it.collection.canonical(ALL)).items;
const PELAGOS = { brand: 'Tudor', model: 'Pelagos' };

beforeEach(async () => {
  await it.collection.store(['first', 'second', 'third', 'other'].map((id, day) => incoming(id, { day })));
  const followOn = verdict('follow-on', { ...PELAGOS, references_post_id: 'first' });
  await it.collection.recordVerdicts([
    { id: 'first', verdict: verdict('unique-watch', PELAGOS) },
    { id: 'second', verdict: followOn },
    { id: 'third', verdict: followOn },
    { id: 'other', verdict: verdict('unique-watch', { brand: 'Seiko', model: 'SKX007', confidence: 0.4 }) },
  ]);
});

test('a deleted first post promotes its follow-on', async () => {
  await it.collection.erase(['first'], 'deleted');
  expect(await metaOf('second')).toMatchObject({
    kind: 'unique-watch',
    ...PELAGOS,
    references_post_id: null,
  });
  expect(await metaOf('third')).toMatchObject({ kind: 'follow-on', references_post_id: 'second' });
  expect((await canonical()).map(({ post_id }) => post_id)).toEqual(['second', 'other']);
});

test('a first post that comes back leads again, with its override', async () => {
  await mark('first', { kind: 'unique-watch', brand: 'Tudor', model: 'Pelagos 39' });
  await it.collection.hide(['first'], 'absent');
  await it.collection.erase(await it.collection.absentSince(Date.now() + 1), 'expired');
  expect((await it.collection.inspect('first')).post).toBeNull();

  expect(await it.collection.store([incoming('first')])).toMatchObject([{ outcome: 'restored' }]);
  expect(await metaOf('second')).toMatchObject({ model: 'Pelagos 39', references_post_id: 'first' });
});

test("correcting a first post's names corrects its follow-ons", async () => {
  await mark('first', { kind: 'unique-watch', brand: 'Rolex', model: 'Submariner' });
  expect(ids(await it.collection.page({ brand: 'ROLEX' }, ALL))).toEqual(['third', 'second', 'first']);
  expect((await it.collection.search('pelagos', ALL)).total).toBe(0);
});

test('a promoted post keeps its follow-ons when it is corrected', async () => {
  await it.collection.erase(['first'], 'deleted');
  await mark('second', { kind: 'unique-watch', brand: 'Tudor', model: 'Ranger' });
  expect(await metaOf('third')).toMatchObject({ model: 'Ranger', references_post_id: 'second' });
});

test('marking a first post as a follow-on merges two watches, and undo parts them', async () => {
  await mark('first', { kind: 'follow-on', references_post_id: 'other' });
  expect(ids(await it.collection.page({ watch: 'other' }, ALL))).toEqual([
    'first',
    'second',
    'third',
    'other',
  ]);
  expect((await it.collection.overview()).mostPosted).toMatchObject([
    { watch: { id: 'other' }, first: { id: 'first' }, count: 4 },
  ]);
  await it.collection.undo('test');
  expect(ids(await it.collection.page({ watch: 'first' }, ALL))).toEqual(['first', 'second', 'third']);
});

test('a follow-on of a follow-on links to the first post', async () => {
  await mark('other', { kind: 'follow-on', references_post_id: 'third' });
  expect(await metaOf('other')).toMatchObject({ ...PELAGOS, references_post_id: 'first' });
});

test.each([
  ['first', 'first', /itself/],
  ['first', 'third', /third is a follow-on of first/],
  ['first', 'nowhere', /no post nowhere/],
  ['first', undefined, /name the post/],
])('%s cannot follow %s, and the rest of the batch is not applied', async (id, reference, message) => {
  const batch = [
    { id: 'other', override: { kind: 'event' } },
    { id, override: { kind: 'follow-on', references_post_id: reference } },
  ];
  await expect(it.collection.setOverride(batch, 'test')).rejects.toThrow(message);
  expect((await metaOf('other')).kind).toBe('unique-watch');
  expect(await it.collection.audit(9)).toEqual([]);
});

test("an override outlives a new verdict, and clearing it brings the classifier's answer back", async () => {
  await mark('other', { kind: 'event' });
  expect((await it.collection.reviewQueue(ALL)).total).toBe(0);
  await it.collection.recordVerdicts([{ id: 'other', verdict: verdict('family', { confidence: 0.5 }) }]);
  expect((await metaOf('other')).kind).toBe('event');
  await mark('other', null);
  expect((await metaOf('other')).kind).toBe('family');
  expect(ids(await it.collection.reviewQueue(ALL))).toEqual(['other']);
});

test('the audit log says who changed what, once however often it is said', async () => {
  await mark('other', { kind: 'event' });
  await mark('other', { kind: 'event' });
  expect(await it.collection.audit(9)).toMatchObject([
    { actor: 'test', changes: [{ subject: 'other', before: 'unique-watch Seiko SKX007', after: 'event' }] },
  ]);
});

test('a rebuild mends a canonical list and meta rows that another program damaged', async () => {
  const before = await it.redis.lrange('__doodles:watch-canonical', 0, -1);
  await it.redis.del('__doodles:watch-canonical', '__doodles:watch-meta');
  expect(await it.collection.rebuildCanonical()).toEqual({ watches: 2, changed: 2 });
  expect(await it.redis.lrange('__doodles:watch-canonical', 0, -1)).toEqual(before);
  expect(await it.redis.hlen('__doodles:watch-meta')).toBe(4);
  expect(await it.collection.stats()).toMatchObject({ uniqueCount: 2, brandCount: 2 });
});

test.each([
  ['a doubled row', 1, (redis, [row]) => redis.rpush('__doodles:watch-canonical', row)],
  ['a row of its own', 2, (redis) => redis.lset('__doodles:watch-canonical', 0, '{}')],
  ['another order', 0, (redis) => redis.rpoplpush('__doodles:watch-canonical', '__doodles:watch-canonical')],
  ['a damaged index', 0, (redis, [row]) => redis.zadd('wristcheck:index:canonical', 9e12, row)],
])('a rebuild mends a canonical list with %s', async (_, changed, damage) => {
  const before = await it.redis.lrange('__doodles:watch-canonical', 0, -1);
  await damage(it.redis, before);
  expect(await it.collection.rebuildCanonical()).toEqual({ watches: 2, changed });
  expect(await it.redis.lrange('__doodles:watch-canonical', 0, -1)).toEqual(before);
  expect(await it.redis.zrange('wristcheck:index:canonical', 0, -1)).toEqual(before);
});

test('an edit with redis-cli takes effect, and a malformed one is named once and stops no other', async () => {
  await it.redis.hset('__doodles:watch-overrides', {
    first: '{"kind": "wristwatch"}',
    second: '{"kind": "follow-on", "references_post_id": "typo"}',
    other: '{"kind": "event"}',
  });
  const { changed, problems } = await it.collection.applyEdits();
  expect(changed).toEqual(['other']);
  expect(problems.sort()).toEqual([
    expect.stringMatching(/first.*kind/),
    expect.stringMatching(/second.*typo/),
  ]);
  await it.collection.applyEdits();
  const version = await it.collection.version();
  expect(await it.collection.applyEdits()).toEqual({ changed: [], problems: [] });
  expect(await it.collection.version()).toBe(version);

  await it.redis.hdel('__doodles:watch-overrides', 'other');
  await it.collection.applyEdits();
  expect((await metaOf('other')).kind).toBe('unique-watch');
});

test('an override that was written before its post arrived waits for it', async () => {
  await it.redis.hset('__doodles:watch-overrides', 'later', '{"kind": "family"}');
  await it.collection.applyEdits();
  await it.collection.store([incoming('later')]);
  expect((await metaOf('later')).kind).toBe('family');
});
