import { gzipSync } from 'node:zlib';
import { afterEach, expect, test, vi } from 'vitest';
import { fetchPrice } from '../../../lib/prices/shop.ts';
import { sendEndlessly } from '../../support/endless.ts';
import { ldJson, productPage, useShop } from '../../support/shops.ts';

const shop = useShop();
const inner = useShop();
const priceAt = (url) => fetchPrice(url, [`127.0.0.1:${shop.port}`]);
const redirect = (location) => (response) => response.writeHead(302, { location }).end();

afterEach(async () => {
  vi.useRealTimers();
  await expect.poll(() => shop.open).toBe(0);
  expect(inner.requests).toEqual([]);
});

test('a redirect is followed, and the price keeps the address as it was set', async () => {
  const zipped = (response) =>
    response.setHeader('content-encoding', 'gzip').end(gzipSync(productPage('1,295.00')));
  const productUrl = shop.page(redirect(new URL(shop.page(zipped, `${shop.url}/moved`)).pathname));
  expect(await priceAt(productUrl)).toMatchObject({ value: 1295, productUrl, productDomain: '127.0.0.1' });
});

const priced = (price) => ldJson({ '@type': 'Product', offers: { price } });
test.each([
  ['its header', 'text/html; charset=windows-1252', Buffer.from(priced('1.299,00\xa0\x80'), 'latin1'), 'EUR'],
  [
    'a meta tag',
    'text/html',
    Buffer.from(`<meta charset=shift_jis>${priced('1,299\x89\x7e')}`, 'latin1'),
    'JPY',
  ],
  ['a byte order mark', 'text/html', Buffer.from(`\ufeff${priced('£1,299')}`, 'utf16le'), 'GBP'],
  ['nothing', 'text/html; charset=nonsense', Buffer.from(priced('1299 €')), 'EUR'],
])('a page whose encoding is named by %s is read', async (_, type, body, currency) => {
  const url = shop.page((response) => response.setHeader('content-type', type).end(body));
  expect(await priceAt(url)).toMatchObject({ value: 1299, currency });
});

test.each(['127.0.0.1', 'localhost', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', '[::1]'])(
  'the private host %s is refused, also after a redirect',
  async (host) => {
    const url = `http://${host}:${inner.port}/secret`;
    await expect(priceAt(url)).rejects.toThrow(/private address.*PRICE_ALLOWED_HOSTS/);
    await expect(priceAt(url.replace('http', 'https'))).rejects.toThrow('private address');
    await expect(priceAt(shop.page(redirect(url)))).rejects.toThrow('private address');
  },
);

test('an allowed host may be named without its port, and allows no other name', async () => {
  const url = shop.page(productPage(475));
  expect(await fetchPrice(url, ['127.0.0.1'])).toMatchObject({ value: 475 });
  await expect(fetchPrice(url.replace('127.0.0.1', 'localhost'), ['127.0.0.1'])).rejects.toThrow('private');
});

test.each([
  ['fails', (response) => response.writeHead(503).end(productPage(1)), 'answered 503'],
  ['hangs up', (response) => response.destroy(), 'could not be read (ECONNRESET)'],
  [
    'stops halfway',
    (response) => response.write(productPage(1), () => response.destroy()),
    'could not be read',
  ],
  ['never ends', sendEndlessly, 'over the limit of 5 MiB'],
  [
    'sends a gzip bomb',
    (response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(Buffer.alloc(50_000_000))),
    'over the limit of 5 MiB',
  ],
  [
    'sends broken gzip',
    (response) => response.setHeader('content-encoding', 'gzip').end('no'),
    'could not be read',
  ],
  [
    'redirects in a circle',
    (response) => redirect(response.req.url)(response),
    'redirects more than 8 times',
  ],
  ['redirects to data', redirect(`data:text/html,${encodeURI(productPage(1))}`), 'no http or https address'],
  [
    'redirects to its home page',
    (response) => redirect(shop.page(productPage(1), `${shop.url}/`))(response),
    'home page',
  ],
  [
    'lists offers without end',
    ldJson({ '@type': 'Product', offers: Array(100_000).fill({ price: '$1' }) }),
    'over 5000 offers',
  ],
  ['has no price', '<h1>Metric</h1>', 'gives no one price'],
])('a shop that %s gives an error that says so', async (_, answer, cause) => {
  await expect(priceAt(shop.page(answer))).rejects.toThrow(cause);
});

test.each([
  ['is silent', () => {}],
  ['drips its page', (response) => response.write('<html>')],
])('a shop that %s is hung up on', async (_, answer) => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const fetching = priceAt(shop.page(answer));
  const refused = expect(fetching).rejects.toThrow('timed out after 15 s');
  await vi.waitUntil(() => shop.open === 1);
  vi.advanceTimersByTime(15_000);
  await refused;
});
