import { describe, expect, test } from 'vitest';
import { TimeZone } from '../../lib/base/time-zone.ts';
import { ANN, BOB, incoming, useGallery, verdict } from '../support/gallery.ts';

const CAT = { did: 'did:plc:cat', handle: 'cat.test', displayName: 'Cat <b>' };
const DAN = { did: 'did:plc:dan', handle: 'dan.test', displayName: 'Dan' };
const ENV = { HASHTAG_TO_WATCH: '#WristLog, WatchSky', TIME_ZONE: 'Pacific/Kiritimati' };

// Noon in UTC is the next day there, so day 3, a Sunday, is in 2026-W02.
const gallery = useGallery(ENV, async (collection) => {
  const post = (id, author, day, text, alts?) => incoming(id, { author, day, text, alts });
  await collection.store([
    post('a1', ANN, 0, 'Speedy #WristLog'),
    post('a2', ANN, 3, 'Again #WristLog #watchsky', ['One', 'Two']),
    post('b1', BOB, 4, 'Mine #WatchSky'),
    post('b2', BOB, 5, 'Diver, with no tag on record'),
    post('c1', CAT, 30, 'Mine too #WatchSky'),
    post('d1', DAN, 31, 'Not quite #WristLog'),
  ]);
  await collection.recordVerdicts([
    verdict('a1', 'unique-watch', 'Omega', 'Speedmaster'),
    verdict('a2', 'follow-on', 'Omega', 'Speedmaster', 'a1'),
    verdict('b1', 'unique-watch', 'OMEGA', 'speedmaster'),
    verdict('b2', 'unique-watch', 'Seiko', 'SKX007'),
    verdict('c1', 'unique-watch', 'Omega', 'Speedmaster'),
    verdict('d1', 'unique-watch', 'Omega', 'Speedmaster Reduced'),
  ]);
});

const all = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const cardsOn = async (path) => all(await gallery.text(path), /<article id="(\w+)"/g);
const section = (html, id) => new RegExp(`<section id="${id}".*?</section>`, 's').exec(html)?.[0] ?? '';
const words = (html) =>
  html
    .replace(/<!-- -->/g, '')
    .replace(/<[^>]+>/g, ' ')
    .replace(/\s+/g, ' ');

test('a card and the wear calendar give the day in the gallery’s time zone, as chat does', async () => {
  const page = await gallery.text('/watch/a1');
  expect(all(page, /aria-label="Worn on ([^"]+)"/g)).toEqual(['Jan 2, 2026', 'Jan 5, 2026']);
  expect(all(await gallery.text('/ann.test'), /<time[^>]*>([^<]+)</g)).toContain('Jan 5, 2026');
});

describe('?tag=', () => {
  test.each([
    ['', 'd1 c1 b2 b1 a2 a1'],
    ['tag=WristLog', 'd1 b2 a2 a1'],
    ['tag=%23WATCHSKY', 'c1 b1 a2'],
    ['tag=watchsky&brand=omega', 'c1 b1 a2'],
    ['tag=wristlog&brand=omega&handle=ann.test', 'a2 a1'],
    ['tag=watchsky&handle=bob.test', 'b1'],
    ['tag=unknown', ''],
  ])('%s gives the same posts on a page, in a feed and in the API', async (query, expected) => {
    const ids = (items) => [...new Set(items.map(({ id }) => id))].join(' ');
    const feed = await gallery.json(`/feed.json?${query}`);
    expect({
      page: (await cardsOn(`/${new URLSearchParams(query).get('handle') ?? ''}?${query}`)).join(' '),
      feed: feed.items.map(({ url }) => url.split('/').at(-1)).join(' '),
      all: ids(await gallery.json(`/api/posts?${query}`)),
      paged: ids((await gallery.json(`/api/posts?paginate=true&${query}`)).posts),
    }).toEqual({ page: expected, feed: expected, all: expected, paged: expected });
  });

  test('goes with a kind, a brand’s page, a search and paging', async () => {
    expect(await cardsOn('/?tag=watchsky&kind=follow-on')).toEqual(['a2']);
    expect(await cardsOn('/brand/Omega?tag=wristlog')).toEqual(['d1', 'a2', 'a1']);
    expect(await cardsOn('/search?q=speedmaster&tag=watchsky')).toEqual(['c1', 'b1', 'a2']);
    const page = await gallery.json('/api/posts?paginate=true&tag=watchsky&brand=omega&pageSize=3&page=2');
    expect(page).toMatchObject({ totalCount: 4, hasMore: false, posts: [{ id: 'a2', imageAlts: ['One'] }] });
  });

  test('is offered, and kept in a view’s links', async () => {
    const html = await gallery.text('/?tag=watchsky&kind=unique-watch');
    expect(html).toContain('href="/?kind=unique-watch&amp;tag=WristLog"');
    expect(html).toContain('/rss.xml?kind=unique-watch&amp;tag=WatchSky"');
    expect(words(html)).toContain('#WristLog and #WatchSky on Bluesky');
    expect((await gallery.json('/feed.json?tag=watchsky')).feed_url).toBe(
      `${gallery.url}/feed.json?tag=WatchSky`,
    );
    expect(await gallery.json('/api/config')).toMatchObject({
      hashtag: '#WristLog',
      hashtagWithoutPrefix: 'WristLog',
      hashtags: ['#WristLog', '#WatchSky'],
    });
  });
});

test('/people has each author’s watches, posts and last day, and the navigation leads to it', async () => {
  const html = await gallery.text('/people');
  expect(words(html)).toContain('@ann.test 1 watch · 2 posts Last seen Jan 5, 2026');
  expect(words(html)).toContain('@bob.test 2 watches · 2 posts');
  expect(html).toContain('Cat &lt;b&gt;');
  expect(await gallery.text('/about')).toContain('href="/people"');
  expect(await gallery.text('/people?page=2')).toContain('This list ends after');
});

test('a watch’s page has the others who own that model', async () => {
  const others = async (id) =>
    all(section(await gallery.text(`/watch/${id}`), 'who-else'), /id="watch-(\w+)"/g);
  expect(await others('b1')).toEqual(['a1', 'c1']);
  expect(await others('d1')).toEqual([]);
  await gallery.collection.updateWatch('c1', { status: 'sold' }, 'test');
  expect(await others('b1')).toEqual(['a1']);
});

describe('a week', () => {
  test('has its new watches, new people and top models, in the gallery’s time zone', async () => {
    const html = await gallery.text('/week/2026-W02');
    expect(html).toContain('5 – 11 January 2026: 3 posts, 2 people, 2 new watches, 1 new person.');
    expect(all(section(html, 'new-watches'), /id="watch-(\w+)"/g)).toEqual(['b2', 'b1']);
    expect(all(section(html, 'new-people'), /href="([^"]+)"/g)).toEqual(['/bob.test']);
    expect(words(section(html, 'top-models'))).toMatch(
      /speedmaster 2 people · 2 posts Seiko SKX007 1 person/i,
    );
    expect(all(html, /rel="(?:prev|next)" href="([^"]+)"/g)).toEqual(['/week/2026-W01', '/week/2026-W05']);
    expect((await gallery.get('/week/2026-W02/preview.jpg')).headers.get('content-type')).toBe('image/jpeg');
  });

  test('is reached from the gallery and the sitemap', async () => {
    expect(await gallery.text('/')).toContain('href="/week"');
    expect(await gallery.text('/week')).toContain(`rel="canonical" href="${gallery.url}/week/2026-W06"`);
    const weeks = all(await gallery.text('/sitemap.xml'), /\/week\/([^<]+)/g);
    expect(weeks).toEqual(['2026-W06', '2026-W05', '2026-W02', '2026-W01']);
  });

  test('with no post is quiet, and one that is bad or still to come is not found', async () => {
    expect(await gallery.text('/week/2026-W03')).toContain('A quiet week');
    const next = new TimeZone(ENV.TIME_ZONE).weekOf(Date.now() + 8 * 86_400_000).name;
    for (const name of [next, '2025-W53', 'soon', `${next}/preview.jpg`])
      expect([name, (await gallery.get(`/week/${name}`)).status]).toEqual([name, 404]);
  });
});

test('a hashtag that is taken out leaves the masthead, and blocked authors leave every page', async () => {
  await gallery.collection.setHashtags(['WristLog'], 'removed', 'test');
  const html = await gallery.text('/');
  expect([html.includes('<title>#WatchSky</title>'), html.includes('Filter by hashtag')]).toEqual([
    true,
    false,
  ]);
  expect(await cardsOn('/?tag=WatchSky')).toEqual(['c1', 'b1', 'a2']);
  expect(await cardsOn('/?tag=WristLog')).toEqual([]);
  for (const { did } of [BOB, CAT]) await gallery.collection.exclude(did, 'blocked', 'test');
  for (const path of ['/people', '/week/2026-W02', '/watch/a1'])
    expect(await gallery.text(path)).not.toMatch(/bob\.test|Cat &lt;|dan\.test/);
  expect(await gallery.text('/')).not.toContain('href="/people"');
});
