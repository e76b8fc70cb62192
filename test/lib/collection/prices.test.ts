import { beforeEach, expect, test } from 'vitest';
import { incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const PRICES = '__doodles:product-prices';
const OVERRIDES = '__doodles:watch-overrides';
const productUrl = 'http://127.0.0.1:9/metric';
const PRICE = {
  value: 475,
  currency: 'USD',
  productUrl,
  productDomain: 'shop',
  fetchedAt: '2026-06-01T00:00:00.000Z',
};
const BREW = { brand: 'Brew', model: 'Metric' };

beforeEach(async () => {
  await it.collection.store(['old', 'a', 'b'].map((id, day) => incoming(id, { day })));
  await it.collection.recordVerdicts([
    { id: 'old', verdict: verdict('unique-watch', { brand: 'Brew', model: 'Retrograph' }) },
    { id: 'a', verdict: verdict('unique-watch', BREW) },
    { id: 'b', verdict: verdict('follow-on', { ...BREW, references_post_id: 'a' }) },
  ]);
  await it.collection.setCardField('a', 'product_url', productUrl, 'test');
  await it.collection.setPrice('a', PRICE);
});

const priceOf = async (id) => (await it.collection.prices([await it.collection.watch(id)]))[0];
const edit = async (...command) => {
  await it.redis.call(command[0], OVERRIDES, ...command.slice(1));
  await it.collection.applyEdits();
};

/** Both here and where rpj/watches would look. */
async function expectPriceUnder(first) {
  expect(await priceOf(first)).toEqual(PRICE);
  expect(await it.redis.hkeys(PRICES)).toEqual([first]);
  expect(JSON.parse(await it.redis.hget('__doodles:watch-meta', first)).product_url).toBe(productUrl);
  expect(await it.collection.watchesWithProductUrl()).toMatchObject([{ firstPostId: first }]);
}

test.each([
  ['a rename', (collection) => collection.updateWatch('a', { model: 'Metric Retro' }, 'test'), 'a'],
  [
    'a mark',
    (collection) =>
      collection.setOverride([{ id: 'a', override: { kind: 'unique-watch', brand: 'Seiko' } }], 'test'),
    'a',
  ],
  ['a merge', (collection) => collection.mergeWatches(['old', 'a'], 'test'), 'old'],
  ['the removal of its first post', (collection) => collection.remove(['a'], 'test'), 'b'],
  ['a move of its first post', (collection) => collection.movePosts(['a'], 'old', 'test'), 'b'],
])('a price outlives %s, and the undoing of that', async (_, change, first) => {
  await change(it.collection);
  await expectPriceUnder(first);
  await it.collection.undo('test');
  await expectPriceUnder('a');
  expect(await priceOf('old')).toBeNull();
});

test('a price outlives the deletion of its first post, and goes with the last', async () => {
  await it.collection.remove(['a'], 'ann', { byAuthor: true });
  await expectPriceUnder('b');
  await it.collection.remove(['b'], 'ann', { byAuthor: true });
  expect(await it.redis.hkeys(PRICES)).toEqual([]);
  expect(await it.redis.hget('wristcheck:watches', 'a')).not.toContain(productUrl);
});

test('a price that has changed posts is kept by a block, a reindex and a backup', async () => {
  await it.collection.remove(['a'], 'test');
  await it.collection.exclude('did:plc:ann', 'blocked', 'test');
  expect(await it.collection.watchesWithProductUrl()).toEqual([]);
  await it.collection.undo('test');
  await it.redis.del('wristcheck:index:with-product-url');
  await it.collection.reindex();
  await expectPriceUnder('b');
  let backup = '';
  for await (const line of it.collection.exportLines()) backup += line;
  await it.redis.flushall();
  await it.collection.importLines(backup.split('\n'));
  await expectPriceUnder('b');
});

test('an opt-out erases the address and the price', async () => {
  await it.collection.exclude('did:plc:ann', 'opted-out', 'ann');
  expect(await it.redis.hkeys(PRICES)).toEqual([]);
  expect(await it.redis.hget('wristcheck:watches', 'a')).not.toContain(productUrl);
});

test('an address that stands only in watch-meta outlives a mark', async () => {
  await it.collection.store([incoming('c', { day: 9 })]);
  await it.collection.recordVerdicts([
    { id: 'c', verdict: verdict('unique-watch', { ...BREW, product_url: productUrl }) },
  ]);
  await it.collection.setOverride([{ id: 'c', override: { kind: 'unique-watch', brand: 'Seiko' } }], 'test');
  expect((await it.collection.post('c')).meta).toMatchObject({ brand: 'Seiko', product_url: productUrl });
});

test.each([
  ['cleared', () => it.collection.setCardField('a', 'product_url', '', 'test')],
  ['cleared on a later post', () => it.collection.setCardField('b', 'product_url', '', 'test')],
  ['changed', () => it.collection.setCardField('a', 'product_url', `${productUrl}-2`, 'test')],
  ['emptied with redis-cli', () => edit('HSET', 'a', '{"product_url":" "}')],
  ['changed with redis-cli', () => edit('HSET', 'b', `{"product_url":"${productUrl}-2"}`)],
  ['deleted with redis-cli', () => edit('HDEL', 'a')],
])('a price goes when its address is %s, and a fetch that ends late brings none', async (_, change) => {
  await change();
  await it.collection.setPrice('a', PRICE);
  expect([await priceOf('a'), await it.redis.hkeys(PRICES)]).toEqual([null, []]);
  expect((await it.collection.post('a')).meta.product_url).not.toBe(productUrl);
  await it.collection.undo('test');
  expect((await it.collection.watch('a')).product_url).toBe(productUrl);
});

test.each([JSON.stringify({ ...PRICE, productUrl: `${productUrl}-2` }), '{"value":"much"}', 'no'])(
  'the stored row %s is no price',
  async (row) => {
    await it.redis.hset(PRICES, 'a', row);
    expect(await priceOf('a')).toBeNull();
  },
);

test.each([
  'not a url',
  'brew.example/metric',
  'javascript:alert(1)',
  'ftp://127.0.0.1/',
  'http://ann:secret@127.0.0.1/',
])('%s is refused as an address', async (address) => {
  await expect(it.collection.setCardField('a', 'product_url', address, 'test')).rejects.toThrow(
    'begins with http',
  );
  await expectPriceUnder('a');
});
