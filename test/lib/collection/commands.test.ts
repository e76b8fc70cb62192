import { beforeEach, expect, test } from 'vitest';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { runCli } from '../../support/product.ts';
import { dump, useCollection } from './posts.ts';

const it = useCollection();
beforeEach(() => loadLegacyDatabase(it.redis));

const cli = (args, options) =>
  runCli(args, { env: { REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristLog' }, ...options });
const json = async (...args) => JSON.parse((await cli([...args, '--json'])).stdout);

test('apply-overrides --dry-run names the waiting override and writes nothing', async () => {
  const before = await dump(it.redis);
  const { code, stdout } = await cli(['apply-overrides', '--dry-run']);
  expect([code, stdout]).toEqual([
    0,
    '3mfx5rno7fc2b: event\nOverrides that would be applied: 1. Nothing was written.\n',
  ]);
  expect(await dump(it.redis)).toEqual(before);
});

test.each([
  [[], 1],
  [['--force'], 1],
  [['--replace-model-verdicts'], 28],
])(
  'classify-existing --dry-run %j names the %i posts of an unopened database that it then judges',
  async (flags, judged) => {
    const before = await dump(it.redis);
    const preview = await json('classify-existing', '--dry-run', ...flags);
    expect(preview).toMatchObject({
      judged,
      posts: expect.arrayContaining([{ id: '3mi3mya7dv22b', verdict: null }]),
    });
    expect(await dump(it.redis)).toEqual(before);
    expect(await json('classify-existing', ...flags)).toMatchObject({ judged });
  },
);

test('with no hashtag, a command says that it works on the sample and not on the collection', async () => {
  const run = async () => (await cli(['apply-overrides'], { env: { REDIS_URL: it.url } })).stderr;
  expect(await run()).toMatch(/holds a collection.*the sample.*HASHTAG_TO_WATCH/);
  await it.redis.flushall();
  expect(await run()).toBe('');
});

test('apply-overrides names a malformed override, applies the rest and mends the canonical list', async () => {
  await it.collection.upgrade();
  await it.redis.hset('__doodles:watch-overrides', {
    '3mbo7eilwfs2b': '{oops',
    '3midah6phws2b': '{"kind":"other"}',
  });
  await it.redis.del('__doodles:watch-canonical');
  const { code, stdout, stderr } = await cli(['apply-overrides']);
  expect(code).toBe(0);
  expect(stderr).toMatch(/3mbo7eilwfs2b.*not JSON/);
  expect(stdout).toContain('3midah6phws2b: other');
  expect(await it.redis.llen('__doodles:watch-canonical')).toBe(14);
});

test('watch-stats lists doubtful posts and those of kind other', async () => {
  const stats = await json('watch-stats', '--low-confidence', '--list-other');
  expect(stats).toMatchObject({ uniqueCount: 15, brandCount: 11, postCount: 29 });
  expect(stats.lowConfidence.map(({ id }) => id).sort()).toEqual([
    '3mdl344mwts2b',
    '3mgny6j6lkk2b',
    '3mhtzjbp7tc2b',
  ]);
  expect(stats.other).toHaveLength(2);
  expect((await cli(['watch-stats', '--low-confidence'])).stdout).toMatch(
    /3 {2}Seiko[\s\S]*3mgny6j6lkk2b {2}0\.40/,
  );
});

test("set-override patches one field, clears it, and keeps the override's kind", async () => {
  const set = await json('set-override', '3mer4gv5l4k2b', 'search_query', 'Brew', 'PVD');
  expect(set.watchMeta).toMatchObject({ model: 'Metric PVD Black', search_query: 'Brew PVD' });
  const cleared = await json('set-override', '3mer4gv5l4k2b', 'search_query', '');
  expect(cleared.watchMeta).not.toHaveProperty('search_query');
  expect((await cli(['set-override', '3mer4gv5l4k2b', 'colour', 'red'])).code).toBe(2);
});

test('moderation takes no prefix, and removes a picture or a post with its price', async () => {
  const prefix = await cli(['moderation', '3m', '--delete']);
  expect([prefix.code, await it.redis.llen('all-doodles:posts')]).toEqual([1, 53]);
  expect(prefix.stderr).toContain('Give a whole id');
  expect((await cli(['moderation', '3mdsol352vk2b#image1', '--delete'])).code).toBe(2);

  await cli(['moderation', '3mdsol352vk2b', '--delete', '--imageNumber', '1']);
  expect((await cli(['moderation', '3mdsol352vk2b'])).stdout.match(/#image\d/g)).toEqual([
    '#image0',
    '#image2',
    '#image3',
  ]);
  expect(await json('moderation', '3mdsol352vk2b', '--delete')).toMatchObject({
    erased: 'removed',
    post: null,
  });
  expect([
    await it.redis.llen('all-doodles:posts'),
    await it.redis.exists('__doodles:product-prices'),
  ]).toEqual([49, 0]);
});
