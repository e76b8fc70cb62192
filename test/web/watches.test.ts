import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage, overflows, violationsOn } from '../support/browser.ts';
import { BOB, incoming, seedWatches, useGallery, verdict } from '../support/gallery.ts';

const SECRET = 'Paid 3,200 in cash';

/** Ann owns a Tudor and a Zenith of 2025, and has sold a Tissot. Bob owns a Seiko and borrows a Bell + Ross. */
async function seed(collection) {
  await seedWatches(collection);
  const guess = verdict('office', 'other');
  await collection.store([
    incoming('zenith', { day: -30 }),
    incoming('tissot', { day: 10 }),
    incoming('twin', { day: 140 }),
    incoming('office', { day: 150, text: 'Office day #WristLog' }),
  ]);
  const suggestions = [{ watchId: null, brand: 'Casio', model: null, confidence: 0.06 }];
  await collection.recordVerdicts([
    verdict('zenith', 'unique-watch', 'Zenith'),
    verdict('tissot', 'unique-watch', 'Tissot', 'PRX'),
    verdict('twin', 'unique-watch', 'Tudor', 'BB58'),
    { id: 'office', verdict: { ...guess.verdict, unidentified: true, suggestions } },
  ]);
  await collection.mergeWatches(['tudor', 'twin'], 'test');
  await collection.addToFamilyShot(['tudor', 'zenith'], 'box', 'test');
  const details = {
    nickname: 'Goldie',
    reference: 'M79030N',
    year: 2021,
    strap: '=1+1',
    notes: 'A "gift",\n<b>für</b> me',
  };
  const cover = { postId: 'beach', position: 1 };
  await collection.updateWatch('tudor', { ...details, privateNotes: SECRET, cover }, 'test');
  await collection.updateWatch('tissot', { status: 'sold', statusAt: '2026-03-01' }, 'test');
  await collection.updateWatch('square', { status: 'borrowed' }, 'test');
}

const gallery = useGallery({}, seed);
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
const counts = () => page.getByRole('list', { name: 'In numbers' }).getByRole('listitem').allTextContents();
const tiles = (within = 'main >') =>
  page
    .locator(`${within} ul > [data-status]`)
    .evaluateAll((all) => all.map(({ id }) => id.slice('watch-'.length)));

describe('the watch box', () => {
  test('is in the navigation, and has a shelf for each status that agrees with its count', async () => {
    await visit('/');
    await page.getByRole('navigation', { name: 'Site' }).getByRole('link', { name: 'Watch box' }).click();
    expect(await counts()).toEqual(['3 owned', '1 borrowed', '1 sold']);
    expect([await tiles(), await tiles('#borrowed'), await tiles('#sold')]).toEqual([
      ['tudor', 'seiko', 'zenith'],
      ['square'],
      ['tissot'],
    ]);
    expect(await page.locator('#watch-tudor').textContent()).toBe(
      'Tudor Black Bay 58GoldieWorn 4 times Last worn May 21, 2026 Ann Archer',
    );
    expect(await page.locator('#watch-tudor img').getAttribute('src')).toContain('beach-1');
  });

  test('sorts, and narrows by author, brand and status', async () => {
    await visit('/watches');
    await follow('Longest unworn');
    expect(await tiles()).toEqual(['zenith', 'seiko', 'tudor']);
    await follow('Zenith 1');
    expect([await counts(), await tiles('main')]).toEqual([['1 owned'], ['zenith']]);
    await visit('/ann.test/watches?sort=nonesuch');
    expect(await tiles('main')).toEqual(['tudor', 'zenith', 'tissot']);
    await follow('1 sold');
    expect([await page.locator('h1').textContent(), await tiles('main')]).toEqual([
      'Past watches',
      ['tissot'],
    ]);
  });
});

test('a watch’s page has its details, the days that it was worn, and its family shots', async () => {
  await visit('/watch/twin');
  expect(page.url()).toBe(`${gallery.url}/watch/tudor`);
  expect(await page.locator('h1 + p').textContent()).toBe('A "gift",\n<b>für</b> me');
  expect(await page.locator('h1 ~ ul li').allTextContents()).toEqual(
    expect.arrayContaining(['Nickname Goldie', 'Reference M79030N', 'Year 2021', 'Worn 4 times']),
  );
  expect(
    await page.locator('#calendar a').evaluateAll((days) => days.map(({ ariaLabel }) => ariaLabel)),
  ).toEqual([
    'Worn on Mar 12, 2026',
    'Worn on Mar 22, 2026',
    'In a family shot on May 1, 2026',
    'Worn on May 11, 2026',
    'Worn on May 21, 2026',
  ]);
  await follow(/^Picture 1 of 1/);
  expect(await tiles('#members')).toEqual(['tudor', 'zenith']);
});

test('a year has what arrived, left, was worn most and was neglected', async () => {
  await visit('/ann.test/watches');
  await follow('2026 in review');
  expect(await counts()).toEqual(['7 posts', '2 watches worn', '2 arrived', '1 left']);
  expect([(await tiles('#arrived')).sort(), await tiles('#left'), await tiles('#neglected')]).toEqual([
    ['tissot', 'tudor'],
    ['tissot'],
    ['zenith'],
  ]);
  expect(await page.locator('#most-worn li').first().textContent()).toBe(
    'Tudor Black Bay 58 Ann Archer · 4 posts',
  );
  for (const path of ['/year/1999', '/year/next', '/bob.test/year/2025'])
    expect((await gallery.get(path)).status).toBe(404);
});

test('a post whose watch is uncertain shows its picture, and no guess', async () => {
  await visit('/post/office');
  expect(await page.locator('main img:visible').count()).toBe(1);
  expect(await page.locator('h1').textContent()).toBe('May 31, 2026');
  for (const path of ['/', '/post/office', '/api/posts/office', '/feed.json'])
    expect(await gallery.text(path)).not.toContain('Casio');
});

test('a search shows the author or the watch that it names', async () => {
  await visit('/search?q=archer');
  expect(await page.getByRole('navigation', { name: 'Authors' }).textContent()).toBe('Ann Archer @ann.test');
  await visit('/search?q=goldie');
  expect(await tiles('main')).toEqual(['tudor']);
});

test('only a browser that the console has marked sees the way to a correction', async () => {
  const { page, close } = await openPage(browser);
  onTestFinished(close);
  const correct = page.getByRole('link', { name: 'Correct this' });
  await page.goto(`${gallery.url}/post/strap`);
  expect(await correct.count()).toBe(0);
  await page.evaluate("localStorage.operator = '1'");
  for (const path of ['/post/strap', '/watch/tudor']) {
    await page.goto(gallery.url + path);
    expect(await correct.getAttribute('href')).toBe(`/console${path}`);
  }
});

test.each([
  ['dark', 360],
  ['light', 1440],
])(
  'in the %s theme at %i px the shelves have no axe violation or sideways scroll',
  async (colorScheme, width) => {
    const { page, errors, close } = await openPage(browser, {
      colorScheme,
      viewport: { width, height: 800 },
    });
    onTestFinished(close);
    for (const path of ['/watches', '/watch/tudor', '/ann.test/year/2026', '/post/box']) {
      await page.goto(gallery.url + path);
      expect([path, await violationsOn(page), await overflows(page), errors]).toEqual([path, [], false, []]);
    }
  },
);

describe('the API', () => {
  const idsAt = async (query) => (await gallery.json(`/api/watches?${query}`)).watches.map(({ id }) => id);

  test('gives a watch by a former id, with its posts', async () => {
    expect(await gallery.json('/api/watches/twin')).toEqual({
      id: 'tudor',
      ownerHandle: 'ann.test',
      brand: 'Tudor',
      model: 'Black Bay 58',
      nickname: 'Goldie',
      reference: 'M79030N',
      year: 2021,
      strap: '=1+1',
      notes: 'A "gift",\n<b>für</b> me',
      status: 'owned',
      statusAt: null,
      postCount: 4,
      firstAt: '2026-03-12T12:00:00.000Z',
      lastAt: '2026-05-21T12:00:00.000Z',
      coverUrl: 'https://cdn.example/full/beach-1',
      postIds: ['tudor', 'strap', 'beach', 'twin'],
      seenInPostIds: ['box'],
    });
    expect((await gallery.get('/api/watches/fair')).status).toBe(404);
    expect((await gallery.json('/api/posts/box')).watchIds).toEqual(['tudor', 'zenith']);
    expect(await gallery.json('/api/watch-stats')).toMatchObject({ uniqueCount: 5, ownedCount: 3 });
  });

  test('narrows, sorts and pages the watches, and names a wrong choice', async () => {
    expect(await idsAt('sort=name')).toEqual(['square', 'seiko', 'tissot', 'tudor', 'zenith']);
    expect(await idsAt('handle=@ann.test&status=owned&sort=newest')).toEqual(['tudor', 'zenith']);
    expect([await idsAt('brand=SEIKO'), await idsAt('handle=nobody.test')]).toEqual([['seiko'], []]);
    expect(await gallery.json('/api/watches?pageSize=2&page=2')).toMatchObject({
      totalCount: 5,
      hasMore: true,
    });
    expect(await gallery.json('/api/watches?status=lost')).toEqual({
      error: 'Unknown status. Use one of: owned, sold, borrowed.',
    });
  });

  test('writes a CSV whose cells stay text', async () => {
    const csv = await gallery.text('/watches.csv?handle=ann.test');
    expect(csv.split('\r\n')).toHaveLength(1 + 3 + 1);
    expect(csv).toMatch(/^"id","ownerHandle","brand"/);
    expect(csv).toContain(`"M79030N",2021,"'=1+1","A ""gift"",\n<b>für</b> me","owned",4,`);
  });
});

test('private notes are in no public answer', async () => {
  const paths = [
    '/watches',
    '/watch/tudor',
    '/year/2026',
    '/week/2026-W11',
    '/api/watches',
    '/api/watches/tudor',
    '/watches.csv',
  ];
  for (const path of [...paths, '/rss.xml']) expect(await gallery.text(path)).not.toContain(SECRET);
  expect(await gallery.text('/search?q=cash')).toContain('Nothing found');
});

test('the sitemap has the boxes, the watches and the years', async () => {
  const sitemap = await gallery.text('/sitemap.xml');
  for (const path of ['/watches', '/ann.test/watches', '/watch/tudor', '/year/2025', '/bob.test/year/2026'])
    expect(sitemap).toContain(`<loc>${gallery.url}${path}</loc>`);
});

test('a watch’s address outlives its first post', async () => {
  await gallery.collection.setOverride([{ id: 'tudor', override: { kind: 'event' } }], 'test');
  await visit('/watch/tudor');
  expect(await page.locator('#history li').evaluateAll((all) => all.map(({ id }) => id))).toEqual([
    'strap',
    'beach',
    'twin',
  ]);
});

test('a large box is paged, and a long shelf leads to its own page', async () => {
  const ids = Array.from({ length: 62 }, (_, n) => `many${n}`);
  await gallery.collection.store(ids.map((id, day) => incoming(id, { author: BOB, day })));
  await gallery.collection.recordVerdicts(ids.map((id) => verdict(id, 'unique-watch', 'Casio', id)));
  for (const id of ids.slice(0, 11)) await gallery.collection.updateWatch(id, { status: 'sold' }, 'test');
  await visit('/watches?brand=Casio');
  expect([await counts(), (await tiles()).length]).toEqual([['51 owned', '11 sold'], 50]);
  await follow('Next');
  expect(await tiles('main')).toHaveLength(1);
  await page.goBack();
  await follow('See all 11');
  expect(await tiles('main')).toHaveLength(11);
});
