import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchBrowser, openPage } from '../support/browser.ts';
import { ANN, BOB, incoming, seedWatches, useGallery } from '../support/gallery.ts';

// Everything here is read with scripts off: a page must be complete in its first HTML.

const gallery = useGallery(
  { SITE_TITLE: 'The Wrist Log', HANDLES_TO_WATCH: 'ann.test,bob.test' },
  seedWatches,
);
let browser;
let page;

beforeAll(async () => {
  browser = await launchBrowser();
  ({ page } = await openPage(browser, { javaScriptEnabled: false }));
});
afterAll(() => browser.close());

const visit = (path) => page.goto(gallery.url + path);
async function follow(name) {
  await page.getByRole('main').getByRole('link', { name }).first().click();
  await page.waitForLoadState();
}
const textOf = (selector) => page.locator(selector).first().textContent();
const attributes = (selector, name) =>
  page
    .locator(selector)
    .evaluateAll((elements, name) => elements.map((each) => each.getAttribute(name)), name);
const cards = () => attributes('main article', 'id');

describe('the gallery', () => {
  test('has its title, its owner, the stats and one card a post, fifty to a page', async () => {
    await visit('/');
    expect(await textOf('h1')).toBe('The Wrist Log');
    expect(await textOf('main')).toContain('Kept by @ann.test');
    expect(
      await page.getByRole('list', { name: 'In numbers' }).getByRole('listitem').allTextContents(),
    ).toEqual(['3 watches', '3 brands', '66 posts']);
    expect(await cards()).toHaveLength(50);
    await follow('Next');
    expect(await cards()).toHaveLength(16);
    await visit('/?page=9');
    expect(await textOf('main h2')).toBe('Past the last page');
  });

  test('a card has the author, the picture count and the alt text, and drops only the gallery’s tag', async () => {
    await visit('/');
    expect(await textOf('#tudor')).toMatch(
      /3 pictures.*Black Bay 58Finally, the BB58Ann Archer Mar 12, 2026/,
    );
    expect(await textOf('#beach')).toContain('still my #1Ann');
    expect(await attributes('#tudor img', 'alt')).toEqual(['The dial']);
    expect(await attributes('#seiko img', 'alt')).toEqual(['Picture 1 of 1 by bob.test']);
    expect(await attributes('#seiko img', 'srcset')).toEqual([
      'https://cdn.example/thumb/seiko-0 1000w, https://cdn.example/full/seiko-0 2000w',
    ]);
  });

  test('a hero override changes the card, and not the order on the post’s page', async () => {
    await gallery.collection.setHero('beach', 1, 'test');
    await visit('/');
    expect(await attributes('#beach img', 'alt')).toEqual(['Surf']);
    await visit('/post/beach');
    expect(await attributes('main img:visible', 'alt')).toEqual(['Sand', 'Surf']);
  });

  test('filters by brand and by kind', async () => {
    await visit('/');
    await follow('Bell + Ross');
    expect(await cards()).toEqual(['square']);
    await follow('Tudor');
    await follow('Worn again');
    expect(await cards()).toEqual(['beach', 'strap']);
    await follow('Events');
    expect(await cards()).toEqual(['fair']);
    await visit('/?brand=Nonesuch');
    expect(await textOf('main h2')).toBe('Nothing of the sort');
  });

  test('an author’s first page, and no other, leads with a hero card', async () => {
    const widths = async () =>
      page.locator('main article').evaluateAll((all) => all.map((card) => card.offsetWidth));
    await visit('/bob.test');
    const [hero, second] = await widths();
    expect(hero).toBeGreaterThan(3 * second);
    await follow('Next');
    expect(new Set(await widths()).size).toBe(1);
    await visit('/ann.test');
    expect(await cards()).toEqual(['beach', 'box', 'strap', 'tudor']);
  });
});

describe('a post', () => {
  test('leads to its watch’s first post and to Bluesky', async () => {
    await visit('/post/beach');
    expect(await page.getByRole('link', { name: 'View on Bluesky' }).getAttribute('href')).toBe(
      'https://bsky.app/profile/did:plc:ann/post/beach',
    );
    await follow('First appeared →');
    expect(page.url()).toBe(`${gallery.url}/post/tudor`);
    expect(await textOf('main')).not.toContain('First appeared');
  });

  test.each([
    ['/?brand=Tudor', '/?brand=Tudor'],
    ['https://elsewhere.example/', '/'],
    ['//elsewhere.example', '/'],
    ['/\\elsewhere.example', '/'],
    ['/.//elsewhere.example', '/'],
  ])('with ref=%s leads back to %s', async (ref, back) => {
    await visit(`/post/tudor?ref=${encodeURIComponent(ref)}`);
    expect(await page.getByRole('link', { name: 'Back', exact: true }).getAttribute('href')).toBe(back);
  });

  test.each([
    '/post/tudor%23image1',
    '/post/tudor%2523image2',
    '/post/tudor%23image9',
    '/ann.test/post/tudor',
    '/ann.test/post/tudor%23image0',
    `/post/${encodeURIComponent('at://did:plc:ann/app.bsky.feed.post/tudor#image1')}`,
  ])('is found at %s', async (path) => {
    expect((await visit(path)).status()).toBe(200);
    expect(await attributes('main img:visible', 'alt')).toEqual(['The dial', 'The gilt bezel', 'The clasp']);
    expect(await attributes('link[rel=canonical]', 'href')).toEqual([`${gallery.url}/post/tudor`]);
  });

  test('links its facets by byte offset, and leaves bad ones as text', async () => {
    const facet = (byteStart, byteEnd, type, feature) => ({
      index: { byteStart, byteEnd },
      features: [{ $type: `app.bsky.richtext.facet#${type}`, ...feature }],
    });
    const text = '🌊 @bob.test a.example/x… #時計 run <b>me</b>';
    const facets = [
      facet(30, 37, 'tag', { tag: '時計' }),
      facet(5, 14, 'mention', { did: BOB.did }),
      facet(15, 29, 'link', { uri: 'https://a.example/xyz' }),
      facet(1, 4, 'link', { uri: 'https://inside-a-character.example' }),
      facet(20, 29, 'link', { uri: 'https://overlapping.example' }),
      facet(38, 41, 'link', { uri: 'javascript:void(0)' }),
      facet(42, 999, 'link', { uri: 'https://past-the-end.example' }),
    ];
    await gallery.collection.store([incoming('rich', { text, facets })]);
    await visit('/post/rich');
    expect(await textOf('h1 + p')).toBe(text);
    expect(await page.locator('h1 + p a').allTextContents()).toEqual(['@bob.test', 'a.example/x…', '#時計']);
    expect(await attributes('h1 + p a', 'href')).toEqual([
      'https://bsky.app/profile/did:plc:bob',
      'https://a.example/xyz',
      'https://bsky.app/hashtag/%E6%99%82%E8%A8%88',
    ]);
  });

  test('has a title, a link preview and feed discovery in its head', async () => {
    await visit('/post/tudor');
    expect(await page.title()).toBe('Tudor Black Bay 58: Finally, the BB58 · The Wrist Log');
    expect(await attributes('head meta[property="og:image"]', 'content')).toEqual([
      'https://cdn.example/full/tudor-0',
    ]);
    expect(await attributes('head meta[name=description]', 'content')).toEqual(['Finally, the BB58']);
    expect(await attributes('head link[rel=alternate]', 'href')).toEqual(
      ['rss.xml', 'atom.xml', 'feed.json'].map((feed) => `${gallery.url}/${feed}?handle=ann.test`),
    );
  });
});

test('a watch’s history runs from its first post to its latest, from any of its ids', async () => {
  await visit('/watch/strap');
  expect(page.url()).toBe(`${gallery.url}/watch/tudor`);
  expect(await attributes('main ol li', 'id')).toEqual(['tudor', 'strap', 'beach']);
});

test('a brand’s page is found by any spelling', async () => {
  await visit('/brand/bell%20%2B%20ROSS');
  expect([await textOf('h1'), await cards()]).toEqual(['Bell + Ross', ['square']]);
});

test.each([
  ['flea mark', ['seiko']],
  ['gilt', ['tudor']],
  ['ross', ['square']],
  ['black bay', ['beach', 'strap', 'tudor']],
  ['sundial', []],
])('a search for "%s" finds %j', async (words, found) => {
  await visit('/search');
  await page.getByRole('searchbox').fill(words);
  await page.getByRole('button', { name: 'Search' }).click();
  await page.waitForURL(/q=/);
  expect(await cards()).toEqual(found);
});

test('a search that is too long is refused, with the limit', async () => {
  expect((await visit(`/search?q=${'x'.repeat(201)}`)).status()).toBe(400);
  expect(await textOf('main')).toContain('at most 200 characters');
});

test('the overview charts brands, watches and months, for everyone and for an author', async () => {
  const rows = (section) => page.locator(`#${section} li`).allTextContents();
  await visit('/overview');
  expect(await rows('brands')).toEqual(['Bell + Ross 1', 'Seiko 1', 'Tudor 1']);
  expect((await rows('most-posted'))[0]).toBe('Tudor Black Bay 58 Ann Archer · 3 posts');
  await visit('/ann.test/overview');
  expect(await rows('brands')).toEqual(['Tudor 1']);
  expect((await rows('months')).slice(-4)).toEqual(['0 Feb 2026', '2 Mar 2026', '0 Apr 2026', '2 May 2026']);
});

test('the footer links to the feeds and the source, and says how to have a post taken down', async () => {
  await visit('/');
  expect(await attributes('footer a', 'href')).toEqual(
    expect.arrayContaining(['/rss.xml', '/atom.xml', '/feed.json', '/about#source']),
  );
  expect(await textOf('footer')).toContain('taken down');
});

test.each([
  '/post/nonesuch',
  '/post/tud',
  '/post/%E0%A4%A',
  '/nobody.test',
  '/bob.test/post/tudor',
  '/ann.test/nonesuch',
  '/watch/fair',
  '/brand/Nonesuch',
  '/search/overview',
  '/post/tudor/more',
  '/unavailable',
  `/${'a'.repeat(300)}`,
])('%s is a 404 with a way home', async (path) => {
  expect((await visit(path)).status()).toBe(404);
  expect(await page.getByRole('link', { name: 'Go to the gallery' }).isVisible()).toBe(true);
});

test('a handle in other letters, a DID and an old handle all lead to the present one', async () => {
  await gallery.collection.store([incoming('renamed', { author: { ...ANN, handle: 'archer.test' } })]);
  for (const [from, to] of [
    ['/ARCHER.test', '/archer.test'],
    ['/did:plc:ann', '/archer.test'],
    ['/ann.test?page=2', '/archer.test?page=2'],
    ['/ann.test/overview', '/archer.test/overview'],
    ['/ann.test/post/tudor%23image1', '/archer.test/post/tudor%23image1'],
  ]) {
    const response = await gallery.get(from);
    expect([response.status, response.headers.get('Location')]).toEqual([308, to]);
  }
});

test('a link to a post outlives a handle that someone else has taken', async () => {
  await gallery.collection.store([incoming('taken', { author: { ...BOB, handle: 'ann.test' } })]);
  const response = await gallery.get('/ann.test/post/tudor');
  expect([response.status, response.headers.get('Location')]).toEqual([308, '/post/tudor']);
});
