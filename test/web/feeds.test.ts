import { parseAtomFeed, parseRssFeed } from 'feedsmith';
import { expect, test } from 'vitest';
import { BOB, incoming, seedWatches, useGallery } from '../support/gallery.ts';

const SITE = 'https://watches.example/';
const gallery = useGallery({ SITE_URL: SITE, SITE_TITLE: 'Ann & friends' }, seedWatches);

const READERS = {
  '/rss.xml': (text) =>
    (parseRssFeed(text).items ?? []).map(({ guid, link, description }) => ({
      id: guid.value,
      link,
      html: description,
    })),
  '/atom.xml': (text) =>
    (parseAtomFeed(text).entries ?? []).map(({ id, links, content }) => ({
      id,
      link: links[0].href,
      html: content.value,
    })),
  '/feed.json': (text) =>
    JSON.parse(text).items.map(({ id, url, content_html }) => ({ id, link: url, html: content_html })),
};
const FEEDS = Object.keys(READERS);

async function itemsOf(feed, query = '') {
  return READERS[feed](await gallery.text(feed + query));
}

test.each(FEEDS)('%s has one item a post, under the guid of its first picture', async (feed) => {
  const items = await itemsOf(feed);
  expect(items).toHaveLength(50);
  expect(items[0]).toEqual({
    id: 'at://did:plc:ann/app.bsky.feed.post/beach#image0',
    link: `${SITE}post/beach`,
    html:
      '<p>At the beach, still my #1 #WristLog</p>' +
      '<p><img src="https://cdn.example/full/beach-0" alt="Sand"></p>' +
      '<p><img src="https://cdn.example/full/beach-1" alt="Surf"></p>',
  });
});

test.each(FEEDS)('%s narrows by author, brand and kind', async (feed) => {
  const idsIn = async (query) => (await itemsOf(feed, query)).map(({ link }) => link.split('/').at(-1));
  expect(await idsIn('?handle=ANN.test')).toEqual(['beach', 'box', 'strap', 'tudor']);
  expect(await idsIn('?brand=bell%20%2B%20ross')).toEqual(['square']);
  expect(await idsIn('?kind=unique-watch')).toEqual(['seiko', 'square', 'tudor']);
  expect(await idsIn('?handle=ann.test&brand=Tudor&kind=follow-on')).toEqual(['beach', 'strap']);
  expect(await idsIn('?handle=nobody.test')).toEqual([]);
});

test('a feed carries the site’s title and its own address', async () => {
  expect(parseRssFeed(await gallery.text('/rss.xml?handle=ann.test'))).toMatchObject({
    title: 'Ann & friends · @ann.test',
    link: `${SITE}ann.test`,
    atom: { links: [{ rel: 'self', href: `${SITE}rss.xml?handle=ann.test` }] },
  });
});

test.each(FEEDS)('%s answers 304 until what it holds changes', async (feed) => {
  const path = `${feed}?handle=ann.test`;
  const again = { headers: { 'If-None-Match': (await gallery.get(path)).headers.get('ETag') } };
  const id = feed.replace(/\W/g, '');
  await gallery.collection.store([incoming(`bobs${id}`, { author: BOB })]);
  expect((await gallery.get(path, again)).status).toBe(304);
  await gallery.collection.store([incoming(`anns${id}`)]);
  expect((await gallery.get(path, again)).status).toBe(200);
});

test('a link that Bluesky shortened is whole in the feed', async () => {
  const uri = 'https://reviews.example/tudor/black-bay?a=1&b=2';
  const facets = [
    { index: { byteStart: 4, byteEnd: 26 }, features: [{ $type: 'app.bsky.richtext.facet#link', uri }] },
  ];
  await gallery.collection.store([
    incoming('linked', { day: 300, text: '⌚ reviews.example/tud...', facets }),
  ]);
  const [{ html }] = await itemsOf('/rss.xml');
  expect(html).toContain(`⌚ <a href="${uri.replace('&', '&amp;')}">reviews.example/tud...</a>`);
});

test('a title has the watch and the caption’s start, and a correction moves Atom’s date', async () => {
  const entries = async () =>
    parseAtomFeed(await gallery.text('/atom.xml?handle=@ann.test&brand=Tudor')).entries;
  const before = await entries();
  expect(before.map(({ title }) => title.value)).toEqual([
    'Tudor Black Bay 58: At the beach, still my #1',
    'Tudor Black Bay 58: New strap day',
    'Tudor Black Bay 58: Finally, the BB58',
  ]);
  await gallery.collection.updateWatch('tudor', { model: 'BB58 Navy' }, 'test');
  const after = await entries();
  expect(after.map(({ updated }, at) => updated > before[at].updated)).toEqual([true, true, true]);
});

test.each([
  ['My first #WristLog post', 'My first #WristLog post'],
  ['#WristLog is a fine tag', '#WristLog is a fine tag'],
  ['#WristLog Rainy day', 'Rainy day'],
  ['Rainy day #wristlog #seiko ⌚', 'Rainy day #seiko ⌚'],
  ['Rainy day #WristLog\nBut dry inside', 'Rainy day But dry inside'],
  ['Thank you, #WristLog!', 'Thank you, #WristLog!'],
])('the caption of %j is %j', async (text, caption) => {
  await gallery.collection.store([incoming('caption', { day: 400, text })]);
  expect((await gallery.json('/feed.json')).items[0].title).toBe(caption);
});
