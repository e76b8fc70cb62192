import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseMoney } from '../../../lib/prices/money.ts';
import { priceOnPage } from '../../../lib/prices/page-price.ts';
import { quoted } from '../../../lib/prices/searches.ts';
import { ldJson } from '../../support/shops.ts';

test.each([
  ['1.299,00 €', undefined, 1299, 'EUR'],
  ["CHF 1'250.–", undefined, 1250, 'CHF'],
  ['Fr. 1’250.-', undefined, 1250, 'CHF'],
  ['$1,299', undefined, 1299, 'USD'],
  ['$1,299', 'CAD', 1299, 'CAD'],
  ['HK$ 9,800', undefined, 9800, 'HKD'],
  ['￥128,000', undefined, 128_000, 'JPY'],
  ['128,000円', undefined, 128_000, 'JPY'],
  ['128.000', 'JPY', 128_000, 'JPY'],
  ['1\u202f299,50', 'eur', 1299.5, 'EUR'],
  ['1,295.00', 'USD', 1295, 'USD'],
  ['1.299', 'EUR', 1299, 'EUR'],
  ['12.500 €', undefined, 12_500, 'EUR'],
  ['12.995,- kr.', 'DKK', 12_995, 'DKK'],
  ['₹1,29,900', undefined, 129_900, 'INR'],
  ['749,9', 'EUR', 749.9, 'EUR'],
  ['750.0000', 'USD', 750, 'USD'],
  ['1299.000', 'USD', 1299, 'USD'],
  ['129.500', 'KWD', 129.5, 'KWD'],
  [749.99, '£', 749.99, 'GBP'],
])('%j in %s is %d %s', (written, code, value, currency) => {
  expect(parseMoney(written, code)).toEqual({ value, currency });
});

test.each([
  0,
  '0.00',
  -5,
  '-5',
  '',
  'Sold out',
  '$100 - $200',
  '100-200',
  '1.2k',
  '12万',
  '1e9',
  '329.175',
  '1.2.3',
  '1,29,9',
  '4 x 99',
  '$49/month',
  null,
  {},
])('%j is no price', (written) => expect(parseMoney(written, 'USD')).toBeNull());

test('a price with no currency is none', () => {
  expect([parseMoney('750'), parseMoney('750 kr'), parseMoney('750', 'dollars')]).toEqual([null, null, null]);
});

test('a price is read back as any of these countries writes it', () => {
  const places = [
    'en-US USD',
    'de-DE EUR',
    'fr-FR EUR',
    'de-CH CHF',
    'en-IN INR',
    'pl-PL PLN',
    'pt-BR BRL',
    'sv-SE SEK',
  ];
  const written = fc.property(
    fc.constantFrom(...places),
    fc.integer({ min: 1000, max: 1e9 }),
    fc.boolean(),
    (place, cents, isWhole) => {
      const [locale, currency] = place.split(' ');
      const value = isWhole ? Math.round(cents / 100) : cents / 100;
      const text = value.toLocaleString(locale, {
        style: 'currency',
        currency,
        trailingZeroDisplay: 'stripIfInteger',
      });
      expect(parseMoney(text, currency), text).toEqual({ value, currency });
    },
  );
  fc.assert(written, { seed: 1, numRuns: 500 });
});

const offer = (price, more) => ({ '@type': 'Offer', price, priceCurrency: 'USD', ...more });
const product = (offers, more) => ({ '@type': 'Product', name: 'Metric', offers, ...more });
const strap = product(offer(45), { name: 'Strap', url: '/products/strap' });
const variants = [product(offer(495, { url: '?variant=1' })), product(offer(450, { url: '?variant=2' }))];
const group = { '@type': 'ProductGroup', name: 'Metric', hasVariant: variants };
const openGraph = (prefix, amount) =>
  `<meta property="${prefix}:price:amount" content="${amount}"><meta content=USD property='${prefix}:price:currency'>`;
const read = (html, query = '') => priceOnPage(html, new URL(`https://shop.example/products/metric${query}`));

test.each([
  ['an offer', ldJson(product(offer('475.00')))],
  ['a list', ldJson([{ '@type': 'Organization' }, product([offer(0), offer(475)])])],
  ['a graph with a reference', ldJson({ '@graph': [product({ '@id': '#o' }), offer(475, { '@id': '#o' })] })],
  ['a main entity', ldJson({ '@type': 'WebPage', mainEntity: product(offer(475)) })],
  ['a type as an address', ldJson(product(offer(475), { '@type': ['Thing', 'https://schema.org/Product'] }))],
  ['an aggregate', ldJson(product({ '@type': 'AggregateOffer', lowPrice: 475, priceCurrency: 'USD' }))],
  [
    'a specification beside a struck price',
    ldJson(
      product({
        priceSpecification: [offer(600, { priceType: 'https://schema.org/StrikethroughPrice' }), offer(475)],
      }),
    ),
  ],
  ['offers in two currencies', ldJson(product([offer(475), offer(399, { priceCurrency: 'GBP' })]))],
  [
    'a product beside another, by address',
    ldJson([strap, product(offer(475), { url: '/products/metric/' })]),
  ],
  [
    'a product beside another, by title',
    `<title>Metric | Brew</title>${ldJson([strap, product(offer(475))])}`,
  ],
  ['a product that reviews repeat', ldJson(product()) + ldJson(product(offer(475)))],
  [
    'a script after a broken one',
    `<script type="application/ld+json">{</script>${ldJson(product(offer(475)))}`,
  ],
  [
    'a script as templates write it',
    `<SCRIPT id=a type='application/ld+json'>//<![CDATA[\n${JSON.stringify(product(offer(475))).replace('Metric', 'Met\nric')};//]]></SCRIPT>`,
  ],
  ['Open Graph', openGraph('og', '475.00')],
  ['Open Graph after a zero', ldJson(product(offer(0))) + openGraph('product', '&#36;475')],
])('the price is read from %s', (_, html) => {
  expect(read(html)).toEqual({ value: 475, currency: 'USD' });
});

test('of several prices it is the lowest, and says so, unless the address names a variant', () => {
  const from = { value: 450, currency: 'USD', from: true };
  expect(read(ldJson(group))).toEqual(from);
  expect(read(ldJson(product({ lowPrice: '450', highPrice: '495', priceCurrency: 'USD' })))).toEqual(from);
  expect(read(ldJson(group), '?variant=1&utm_source=x')).toEqual({ value: 495, currency: 'USD' });
});

test.each([
  ['products that it does not tell apart', ldJson([strap, product(offer(475))])],
  ['a price only for another product', ldJson([strap, product(offer(0), { url: '/products/metric' })])],
  ['a related product', ldJson(product(undefined, { isRelatedTo: strap }))],
  ['a list of products', ldJson({ '@type': 'ItemList', itemListElement: [strap] })],
  ['two prices for one product', ldJson([product(offer(475)), product(offer(500))])],
  ['a price in a comment', `<!-- ${ldJson(product(offer(475)))} -->`],
  ['tags without end', '<div>'.repeat(1_000_000)],
  [
    'JSON nested without end',
    `<script type="application/ld+json">${'['.repeat(1e5)}${']'.repeat(1e5)}</script>`,
  ],
  [
    'references in a circle',
    ldJson({ '@graph': [product({ '@id': 'a' }), { '@id': 'a', '@type': 'Offer', offers: { '@id': 'a' } }] }),
  ],
])('a page with %s has no price', (_, html) => {
  expect(read(html)).toBeNull();
});

test("a query's words are quoted, and eBay's operators are not", () => {
  expect(quoted('Brew  Metric -strap "retro dial" (gold, steel) 1.5"')).toBe(
    '"Brew" "Metric" -strap "retro dial" (gold, steel) "1.5"',
  );
});
