import { expect, onTestFinished, test } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { runCli, startProduct } from '../../support/product.ts';
import { ALL, dump, ids, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();

const STORED = /:(records|watches|excluded:\w+|audit|arrivals|undo|trash:.*|format)$/;
const HISTORY =
  /:(version|committed|written-during|index:changes-by|authors)\b|processed-uris|last-seen-post/;
const state = async () =>
  Object.fromEntries(Object.entries(await dump(it.redis)).filter(([key]) => !HISTORY.test(key)));

async function fill(count = 120) {
  const posts = Array.from({ length: count }, (_, day) =>
    incoming(`p${day}`, { day, by: ['ann', 'bob', 'cy'][day % 3], pictures: 1 + (day % 2) }),
  );
  await it.collection.store(posts);
  await it.collection.recordVerdicts([
    { id: 'p0', verdict: verdict('unique-watch', { brand: 'Seiko', model: 'Turtle' }) },
    { id: 'p3', verdict: verdict('follow-on', { references_post_id: 'p0', confidence: 0.3 }) },
  ]);
  await it.collection.exclude('did:plc:cy', 'blocked', 'test');
  await it.collection.erase(['p1'], 'deleted');
}

test('reindex brings back every key that is derived from the records', async () => {
  await fill();
  const before = await state();
  await it.redis.del((await it.redis.keys('*')).filter((key) => !STORED.test(key)));
  await it.collection.reindex();
  expect(await state()).toEqual(before);
  expect(await it.collection.author('ann.test')).toMatchObject({ did: 'did:plc:ann' });
  const [history] = await it.collection.changesBy([{ did: 'did:plc:ann', mark: 0 }], 100);
  expect(history.posts).toHaveLength(40);
  expect(await it.collection.reindex()).toEqual({ records: 120, faults: 0 });
});

test('reindex takes out what no record accounts for, and a dry run only counts it', async () => {
  await fill();
  const before = await state();
  const index = 'wristcheck:index:';
  await it.redis
    .multi()
    .zadd(`${index}word:gone`, 1, 'p0')
    .zadd(`${index}vocabulary`, 0, 'gone')
    .zadd(`${index}posts://`, 1, 'p2', 5, 'p0')
    .zincrby(`${index}count:brands:`, 4, 'Seiko')
    .sadd(`${index}retired`, 'p0')
    .lpush('handle:cy.test:posts', 'at://did:plc:cy/app.bsky.feed.post/p2#image0')
    .exec();
  const broken = await state();
  expect(await it.collection.reindex({ dryRun: true })).toMatchObject({ faults: 7 });
  expect(await state()).toEqual(broken);
  expect(await it.collection.reindex()).toMatchObject({ faults: 7 });
  expect(await state()).toEqual(before);
});

test('writes that another process makes during a reindex are kept, and counted once', async () => {
  await fill(600);
  await it.redis.del(await it.redis.keys('wristcheck:index:count:*'));
  const other = openCollection(it.redis);
  const writes = [];
  const onProgress = () => {
    const day = writes.length;
    writes.push(
      other.store([incoming(`new${day}`, { day })]).then(() => other.erase([`p${6 + day * 3}`], 'deleted')),
    );
  };
  await it.collection.reindex({ onProgress });
  await Promise.all(writes);
  expect(await it.collection.reindex({ dryRun: true })).toEqual({ records: 600 + writes.length, faults: 0 });
  const { byMonth } = await it.collection.overview();
  expect(byMonth.reduce((sum, { count }) => sum + count, 0)).toBe(399);
});

test('an rpj/watches database that was just opened needs no reindex', async () => {
  await loadLegacyDatabase(it.redis);
  expect(await it.collection.reindex({ dryRun: true })).toEqual({ records: 0, faults: 0 });
  await it.collection.upgrade();
  const before = await dump(it.redis);
  const { faults } = await it.collection.reindex();
  expect(await dump(it.redis)).toEqual(before);
  expect(faults).toBe(0);
});

test('doctor notices a lost index, and the command that it names mends it', async () => {
  await it.collection.upgrade();
  await fill(6);
  await it.redis.del('wristcheck:index:posts://');
  expect(await it.collection.indexSizes()).toEqual({ records: 6, agree: false });
  const cli = (...args) => runCli(args, { env: { REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristLog' } });
  expect((await cli('doctor')).stdout).toMatch(/Indexes.*: 3\..*wristcheck reindex/s);
  expect(await cli('reindex')).toMatchObject({ code: 0, stdout: 'Records read: 6. Entries mended: 3.\n' });
  expect(ids(await it.collection.page({}, ALL))).toEqual(['p4', 'p3', 'p0']);
});

test('a start warns once of a Redis that throws keys away', async () => {
  await it.redis.config('SET', 'maxmemory-policy', 'allkeys-lru');
  onTestFinished(() => it.redis.config('SET', 'maxmemory-policy', 'noeviction'));
  const product = await startProduct({ REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristLog' }, { role: 'agent' });
  await product.stop();
  expect(product.stderr.split('\n').filter((line) => line.includes('noeviction'))).toEqual([
    expect.stringContaining('throws keys away when it is full (allkeys-lru)'),
  ]);
});
