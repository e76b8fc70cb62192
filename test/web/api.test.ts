import { describe, expect, test } from 'vitest';
import { ANN, BOB, incoming, seedWatches, useGallery } from '../support/gallery.ts';

const gallery = useGallery({}, seedWatches);

describe('one post', () => {
  test('has all its pictures in order and the classification in effect', async () => {
    await gallery.collection.setHero('tudor', 2, 'test');
    expect(await gallery.json('/api/posts/tudor')).toMatchObject({
      uri: 'at://did:plc:ann/app.bsky.feed.post/tudor',
      authorHandle: 'ann.test',
      imageUrls: [0, 1, 2].map((n) => `https://cdn.example/full/tudor-${n}`),
      imageAlts: ['The dial', 'The gilt bezel', 'The clasp'],
      watchMeta: { kind: 'unique-watch', brand: 'Tudor', model: 'Black Bay 58' },
    });
    expect((await gallery.json('/api/posts/old1')).watchMeta).toBeNull();
  });

  test('is not found once it is removed', async () => {
    await gallery.collection.store([incoming('brief')]);
    expect((await gallery.get('/api/posts/brief')).status).toBe(200);
    await gallery.collection.remove(['brief'], 'test');
    expect((await gallery.get('/api/posts/brief')).status).toBe(404);
  });
});

test.each([
  ['/api/posts/tud', 404, /no post/],
  ['/api/posts/%E0%A4%A', 404, /no post/],
  ['/api/sundials', 404, /no such route/],
  ['/api/pricing?postId=tudor', 502, /pricing unavailable/],
  ['/api/posts?paginate=true&pageSize=1001', 400, /at most 1000/],
  [`/api/posts?brand=${'x'.repeat(201)}`, 400, /at most 200/],
  ['/rss.xml?kind=sundial', 400, /unique-watch, follow-on/],
])('%s is refused with a reason', async (path, status, reason) => {
  const response = await gallery.get(path);
  expect([response.status, (await response.json()).error]).toEqual([status, expect.stringMatching(reason)]);
});

test('only the config answers methods other than GET', async () => {
  const refused = await gallery.get('/api/posts', { method: 'POST' });
  expect([refused.status, await refused.json()]).toEqual([405, { error: 'Method not allowed' }]);
  expect((await gallery.get('/api/config', { method: 'POST' })).status).toBe(200);
});

test('an absurd page number gives an empty page', async () => {
  const answer = await gallery.json(`/api/posts?paginate=true&pageSize=1000&page=${'9'.repeat(30)}`);
  expect(answer).toMatchObject({ posts: [], hasMore: false });
});

describe('the cache', () => {
  const PATH = '/api/posts?paginate=true&brand=seiko';

  async function redisCommandsDuring(request) {
    const count = async () =>
      Number(/total_commands_processed:(\d+)/.exec(await gallery.redis.client.info('stats'))[1]);
    const before = await count();
    await request();
    return (await count()) - before - 1;
  }

  test('spares Redis all but the version, unless the request says no-cache', async () => {
    await gallery.json(PATH);
    expect(await redisCommandsDuring(() => gallery.json(PATH))).toBe(1);
    const fresh = { headers: { 'Cache-Control': 'no-cache' } };
    expect(await redisCommandsDuring(() => gallery.json(PATH, fresh))).toBeGreaterThan(1);
  });

  test('shows a correction on the next request', async () => {
    expect((await gallery.json(PATH)).totalCount).toBe(1);
    await gallery.collection.setOverride([{ id: 'seiko', override: { kind: 'event' } }], 'test');
    expect((await gallery.json(PATH)).totalCount).toBe(0);
  });
});

test.each(['gzip', 'identity', 'gzip;q=0'])(
  'a page is the same with Accept-Encoding: %s',
  async (encoding) => {
    const response = await gallery.get('/api/posts?paginate=true', {
      headers: { 'Accept-Encoding': encoding },
    });
    expect(response.headers.get('Content-Encoding')).toBe(encoding === 'gzip' ? 'gzip' : null);
    expect((await response.json()).posts).toHaveLength(50);
  },
);

test('the unpaged list streams every entry, in the order of the pages', async () => {
  const many = Array.from({ length: 450 }, (_, n) =>
    incoming(`many${n}`, { day: -1 - (n % 7), alts: ['', ''] }),
  );
  await gallery.collection.store(many);
  const response = await gallery.get('/api/posts');
  expect(response.headers.get('Transfer-Encoding')).toBe('chunked');
  const { posts, hasMore } = await gallery.json('/api/posts?paginate=true&pageSize=1000');
  expect(hasMore).toBe(false);
  expect(posts.length).toBeGreaterThan(900);
  expect(await response.json()).toEqual(posts);
});

test('an old handle still filters, and a copied record key names each author’s own post', async () => {
  const author = { ...BOB, handle: 'robert.test' };
  await gallery.collection.store([incoming('tudor', { author, text: 'A copy', day: 200 })]);
  const [latest] = (await gallery.json('/api/posts?paginate=true&handle=bob.test')).posts;
  expect(latest).toMatchObject({ authorHandle: 'robert.test', text: 'A copy' });
  expect((await gallery.json(`/api/posts/${encodeURIComponent(latest.id)}`)).text).toBe('A copy');
  expect((await gallery.json('/api/posts/tudor')).authorHandle).toBe(ANN.handle);
});

test('a sitemap lists every page, in parts once the collection is large', async () => {
  const locations = async (path) =>
    [...(await gallery.text(path)).matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url]) => url);
  const expected = ['/', '/ann.test', '/post/beach', '/watch/tudor', '/brand/Bell%20%2B%20Ross'];
  expect(await locations('/sitemap.xml')).toEqual(
    expect.arrayContaining(expected.map((path) => gallery.url + path)),
  );

  await gallery.collection.store(Array.from({ length: 600 }, (_, n) => incoming(`more${n}`, { day: -10 })));
  const parts = await locations('/sitemap.xml');
  expect(parts).toEqual([1, 2].map((part) => `${gallery.url}/sitemap.xml?part=${part}`));
  const listed = (await Promise.all(parts.map((url) => locations(url.slice(gallery.url.length))))).flat();
  expect(new Set(listed.filter((url) => url.includes('/post/'))).size).toBe(
    (await gallery.collection.stats()).shown,
  );
});

test('robots.txt is text that names the sitemap', async () => {
  const response = await gallery.get('/robots.txt');
  expect(response.headers.get('Content-Type')).toMatch(/^text\/plain/);
  expect(await response.text()).toContain(`Sitemap: ${gallery.url}/sitemap.xml`);
});
