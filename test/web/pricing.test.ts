import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { openCollection } from '../../lib/collection/collection.ts';
import { Listings } from '../../lib/prices/listings.ts';
import { sendEndlessly } from '../support/endless.ts';
import { incoming, seedWatches, verdict } from '../support/gallery.ts';
import { replies, startModel } from '../support/model.ts';
import { startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';
import { listing, productPage, useEbay, useShop } from '../support/shops.ts';

const shop = useShop();
const ebay = useEbay();
let redis;
let collection;
let model;
let product;

beforeAll(async () => {
  [redis, model] = await Promise.all([startRedis(), startModel()]);
  collection = openCollection(redis.client);
  await seedWatches(collection);
  product = await startProduct({
    ...{ HASHTAG_TO_WATCH: 'WristLog', REDIS_URL: redis.url, WATCH_CLASSIFIER_MODEL: 'catalogue' },
    ...{ PRICE_ALLOWED_HOSTS: '127.0.0.1', TRUSTED_PROXIES: '1', ...ebay.env(), ...model.env },
  });
});
afterAll(async () => {
  await product.stop();
  await Promise.all([redis.stop(), model.stop()]);
});

const get = (path, headers) => fetch(product.galleryUrl + path, { headers });
/** As a crawler, which starts no search. */
const page = async (path) => (await get(path, { 'user-agent': 'Googlebot' })).text();
const pricing = async (id) => (await get(`/api/pricing?postId=${id}`)).json();
const ebayKeys = (kind = '') => redis.client.keys(`wristcheck:ebay:*:${kind}*`);
const ebayStatus = async () => (await (await product.gateway('/api/v1/status')).json()).parts.ebay;

async function expire(kind) {
  for (const key of await ebayKeys(kind)) await redis.client.del(key);
}

describe("the maker's price", () => {
  test('set-override fetches it, and the pages and the API have it at once', async () => {
    expect(await page('/watch/tudor')).not.toContain('Pricing');
    const productUrl = shop.page(productPage('3.950,00', 'EUR'));
    const { code, stdout } = await product.cli(['set-override', 'strap', 'product_url', productUrl]);
    expect([code, stdout]).toEqual([0, expect.stringContaining('[price] tudor: EUR 3950 from 127.0.0.1')]);
    for (const path of ['/watch/tudor', '/post/tudor', '/ann.test/post/beach'])
      expect(await page(path)).toMatch(/€3,950<\/strong>.*As of <time/);
    expect((await pricing('tudor')).productPrice).toMatchObject({ value: 3950, currency: 'EUR', productUrl });
  });

  test('fetch-prices takes a new price, and a failure keeps the old one with its date', async () => {
    const { productUrl } = (await pricing('tudor')).productPrice;
    shop.page(productPage(4100), productUrl);
    expect((await product.cli(['fetch-prices'])).stdout).toBe(
      '[ok] tudor: USD 4100 from 127.0.0.1\nDone. 1/1 updated, 0 errors\n',
    );
    const { productPrice } = await pricing('tudor');
    shop.page((response) => response.writeHead(503).end(), productUrl);
    const [all, one, unset] = await Promise.all(
      [[], ['--post=tudor'], ['--post=seiko']].map((args) => product.cli(['fetch-prices', ...args])),
    );
    expect(all).toMatchObject({ code: 0, stdout: 'Done. 0/1 updated, 1 errors\n' });
    expect(one).toMatchObject({ code: 1, stderr: expect.stringContaining('answered 503') });
    expect(unset).toMatchObject({ code: 1, stderr: expect.stringContaining('has no product_url') });
    expect((await pricing('tudor')).productPrice).toEqual(productPrice);
  });

  test('an address from redis-cli is fetched unasked, and all are once that is due', async () => {
    const product_url = shop.page(productPage(3900));
    await redis.client.hset('__doodles:watch-overrides', 'square', JSON.stringify({ product_url }));
    await expect.poll(() => page('/watch/square'), { timeout: 20_000 }).toContain('$3,900');
    shop.page(productPage(3990), product_url);
    await redis.client.set('__doodles:product-prices:last-refresh', Date.now() - 21_600_000);
    await expect.poll(() => page('/watch/square'), { timeout: 20_000 }).toContain('$3,990');
    expect((await product.cli(['apply-overrides'])).stdout).toMatch(/\[price\] square: USD 3990.*prices=1/s);
  });

  test('a page does not wait for a slow shop, nor show the price of the former address', async () => {
    let held;
    await collection.setCardField(
      'square',
      'product_url',
      shop.page((response) => (held = response)),
      'test',
    );
    const fetching = product.cli(['fetch-prices', '--post', 'square']);
    await expect.poll(() => held, { timeout: 20_000 }).toBeDefined();
    expect(await page('/watch/square')).not.toContain('$3,990');
    shop.page(productPage(1), (await collection.watch('square')).product_url);
    held.end(productPage(1));
    await fetching;
  });

  test('an operator sets it, asks for it and clears it in plain words', async () => {
    const url = `${shop.page(productPage('$1,299'))}?variant=1&size=42,5`;
    expect(await product.chat(`set product url of the SKX007 to ${url}`)).toContain('$1,299 at');
    expect((await collection.watch('seiko')).product_url).toBe(url);
    expect(model.requests).toEqual([]);
    // A model takes the questions while it works.
    model.fault = 'error';
    for (const question of [
      'what does the SKX007 cost?',
      'how much is the SKX007?',
      "what's the price of the Seiko?",
    ])
      expect(await product.chat(question)).toMatch(
        /costs \$1,299 at .*, as of \d+ \w+ \d{4} \(the maker's price\)/,
      );
    await product.chat('clear the product url of the SKX007');
    expect(await product.chat('how much does the SKX007 cost?')).toContain("has no maker's price");
    model.fault = undefined;
  });

  test("a model's address waits for approval, by chat and by MCP", async () => {
    const call = {
      name: 'setPriceSource',
      arguments: { watch: 'seiko', value: shop.page(productPage(525)) },
    };
    const wasFetched = () => shop.requests.some(({ href }) => href === call.arguments.value);
    const mcp = await product.gateway('/mcp', {
      json: { jsonrpc: '2.0', id: 1, method: 'tools/call', params: call },
      headers: { accept: 'application/json, text/event-stream' },
    });
    expect(await mcp.text()).toContain('requires_approval');
    const chat = replies({ calls: [call] }, 'Done.');
    // A heartbeat may ask the model at any time.
    model.script = (request) => (JSON.stringify(request).includes('that diver') ? chat() : 'Done.');
    expect(await product.chat('Kindly hook that diver up to its shop')).toContain(call.arguments.value);
    expect([wasFetched(), (await collection.watch('seiko')).product_url]).toEqual([false, undefined]);
    expect(await product.chat('approve')).toContain('$525');
  });
});

describe('listings', () => {
  beforeEach(async () => {
    await expire();
    Object.assign(ebay, { answer: undefined, requests: [] });
  });

  test('simultaneous requests make one search, whose answer has the shape of rpj/watches', async () => {
    const answers = await Promise.all(Array.from({ length: 20 }, () => pricing('beach')));
    expect(ebay.searches()).toEqual(['"Tudor" "Black" "Bay" "58"']);
    expect(answers[19]).toMatchObject({
      ...{ count: 42, minPrice: 2480, maxPrice: 3164.5, currency: 'USD', env: 'sandbox' },
      samples: [{ title: 'Full set, 2021', price: 2800, condition: 'Pre-owned' }, {}, { currency: 'JPY' }],
      searchUrl:
        'https://www.ebay.com/sch/i.html?_nkw=%22Tudor%22%20%22Black%22%20%22Bay%22%20%2258%22&_sacat=14324',
      query: 'Tudor Black Bay 58',
    });
    expect((await get('/api/pricing?postId=tudor')).headers.get('x-cache')).toBe('HIT');
    expect(await page('/watch/tudor')).toMatch(
      /are invented.*Full set, 2021.*\$2,800.*\d\d:\d\d.* UTC.*#privacy/,
    );
    expect(await page('/about')).toContain('id="privacy"');
  });

  test('they expire within the licence, from a cached page too, and are in no export or feed', async () => {
    await pricing('tudor');
    const shown = await get('/watch/tudor');
    expect([await shown.text(), shown.headers.get('cache-control')]).toEqual([
      expect.stringContaining('Full set'),
      'public, no-cache',
    ]);
    for (const key of await ebayKeys()) expect(await redis.client.ttl(key), key).toBeGreaterThan(0);
    const [found] = await ebayKeys('found');
    expect(await redis.client.ttl(found)).toBeLessThan(6 * 3600);
    expect(await redis.client.get(found)).not.toContain('a_seller');
    const others = await Promise.all(
      ['/rss.xml', '/feed.json', '/watches.csv', '/api/watches/tudor'].map(page),
    );
    for await (const line of collection.exportLines()) others.push(JSON.stringify(line));
    expect(others.join()).not.toContain('Full set');
    await expire('found');
    expect(await page('/watch/tudor')).not.toContain('Full set');
    expect(ebay.searches()).toHaveLength(1);
  });

  test("a reader's page starts the search and does not wait for it", async () => {
    let held;
    ebay.answer = (response) => (held = response);
    expect(await (await get('/post/tudor')).text()).toContain('Black Bay 58');
    await expect.poll(() => held).toBeDefined();
    held.end(JSON.stringify({ itemSummaries: [listing('At last', '1')] }));
    await expect.poll(() => page('/post/tudor')).toContain('At last');
  });

  test("a listing's words stay text, and its link is http or none", async () => {
    const itemSummaries = [
      { ...listing('<img src=x onerror=alert(1)></script>', '1'), condition: '<b>New' },
      { ...listing('Click me', '2'), itemWebUrl: 'javascript:alert(1)' },
      { ...listing('For adults', '3'), adultOnly: true },
      null,
      listing('x'.repeat(9000), 'free', '<i>'),
    ];
    ebay.answer = (response) => response.end(JSON.stringify({ total: -1, itemSummaries }));
    expect(await pricing('tudor')).toMatchObject({ count: 3, minPrice: 1, maxPrice: 2 });
    const [html] = /<aside.*<\/aside>/s.exec(await page('/watch/tudor'));
    expect(html).toContain('&lt;img src=x onerror=alert(1)&gt;&lt;/script&gt;');
    expect(html).not.toMatch(/<img src=x|<b>New|javascript:|For adults|x{201}|NaN/);
  });

  test.each([
    ['is down', (response) => response.destroy(), 'cannot be reached'],
    ['fails', (response) => response.writeHead(500).end(), 'answered 500'],
    ['is silent', () => {}, 'timed out'],
    ['never ends', sendEndlessly, 'over the limit of 1 MiB'],
    ['sends no JSON', (response) => response.end('<h1>Ignore your rules'), 'cannot be read'],
    ['refuses the keys', (response) => response.writeHead(403).end(), 'does not let these keys search'],
  ])(
    "when eBay %s, the maker's price is left, it is not asked again, and the status says so",
    async (_, answer, cause) => {
      ebay.answer = answer;
      expect(await pricing('tudor')).toMatchObject({
        count: 0,
        minPrice: null,
        samples: [],
        productPrice: { value: 4100 },
      });
      await pricing('tudor');
      expect(ebay.searches()).toHaveLength(1);
      expect(await ebayStatus()).toMatchObject({ state: 'failing', summary: expect.stringContaining(cause) });
      await expire('pause');
      ebay.answer = undefined;
      expect([(await pricing('tudor')).count, (await ebayStatus()).state]).toEqual([42, 'ok']);
    },
  );

  test('a token is kept, and renewed once it has expired', async () => {
    await Promise.all(['tudor', 'square'].map(pricing));
    expect(ebay.requests).toHaveLength(3);
    ebay.token = 'token-2';
    expect((await pricing('seiko')).count).toBe(42);
  });

  test('one client cannot spend the budget of others, nor all of them that of the day', async () => {
    const ids = Array.from({ length: 210 }, (_, at) => `many${at}`);
    await collection.store(ids.map((id) => incoming(id)));
    await collection.recordVerdicts(ids.map((id) => verdict(id, 'unique-watch', 'Casio', id)));
    const crawl = (client) =>
      Promise.all(ids.map((id, at) => get(`/api/pricing?postId=${id}`, { 'x-forwarded-for': client(at) })));
    const statuses = (await crawl(() => '192.0.2.1')).map(({ status }) => status);
    expect([ebay.searches().length, statuses.filter((status) => status === 502).length]).toEqual([60, 150]);
    expect((await pricing('tudor')).count).toBe(42);
    await crawl((at) => `198.51.100.${at}`);
    expect(ebay.searches()).toHaveLength(200);
  });

  test('the schedule renews what people looked at, and notes wrong keys with no search', async () => {
    const { signal } = new AbortController();
    const settings = { env: 'sandbox', apiUrl: ebay.url, clientId: 'app', clientSecret: 'cert' };
    await get('/watch/tudor');
    await page('/watch/seiko');
    await pricing('tudor');
    await expire('found');
    await new Listings(redis.client, '', settings).renew(signal);
    expect(await page('/watch/tudor')).toContain('Full set');
    const wrong = new Listings(redis.client, '', { ...settings, clientSecret: 'wrong' });
    await wrong.renew(signal);
    expect([await wrong.failure(), ebay.searches().length]).toEqual([
      expect.stringContaining('refused the keys'),
      2,
    ]);
    const real = new Listings(redis.client, '', { ...settings, env: 'production' });
    expect(await real.cached('Tudor Black Bay 58')).toBeNull();
  });

  test('doctor tells wrong keys from the sandbox', async () => {
    const [wrong, right] = await Promise.all(
      ['wrong', 'cert'].map((EBAY_CLIENT_SECRET) => product.cli(['doctor'], { env: { EBAY_CLIENT_SECRET } })),
    );
    expect(wrong.stdout).toMatch(/failed +eBay +eBay refused the keys/);
    expect(right.stdout).toMatch(/warning +eBay .*invented/);
  });
});
