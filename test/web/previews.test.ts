import { once } from 'node:events';
import { createServer } from 'node:http';
import sharp from 'sharp';
import { afterAll, expect, test } from 'vitest';
import { isCdnPicture } from '../../web/previews/pictures.ts';
import { ANN, BOB, incoming, useGallery, verdict } from '../support/gallery.ts';

const RED = await sharp({ create: { width: 80, height: 100, channels: 3, background: '#f00' } })
  .webp()
  .toBuffer();

// An AppView that serves its own pictures, some of them badly.
const asked = [];
const appView = createServer(({ url }, response) => {
  asked.push(url);
  if (url === '/img/moved') response.writeHead(302, { Location: '/elsewhere' });
  response.end(
    { '/img/huge': Buffer.concat([RED, Buffer.alloc(3_000_000)]), '/img/broken': 'No picture' }[url] ?? RED,
  );
}).listen(0, '127.0.0.1');
await once(appView, 'listening');
afterAll(() => appView.close());
const origin = `http://127.0.0.1:${appView.address().port}`;

const gallery = useGallery({ BLUESKY_APPVIEW_URL: origin }, async (collection) => {
  const posts = ['/img/good', '/img/moved', '/img/huge', '/img/broken', '/private'].map((path, n) => {
    const post = incoming(`watch${n}`, { author: n === 0 ? { ...ANN, displayName: '山田太郎 ⌚' } : BOB });
    return { ...post, pictures: [{ ...post.pictures[0], thumb: origin + path }] };
  });
  await collection.store(posts);
  await collection.recordVerdicts(
    posts.map((_, n) => verdict(`watch${n}`, 'unique-watch', 'Casio', `F-${n}`)),
  );
});

/** Of the picture that a page names as its preview. */
async function previewOf(path) {
  const [, url] = /property="og:image" content="([^"]+)"/.exec(await gallery.text(path));
  const picture = sharp(await (await fetch(url)).arrayBuffer());
  const { format, width, height } = await picture.metadata();
  const [red, green] = (await picture.stats()).channels;
  return { format, width, height, showsCover: red.mean - green.mean > 50 };
}

test.each(['/ann.test/watches', '/ann.test/year/2026', '/week/2026-W01'])(
  '%s has a picture of its covers, drawn once',
  async (path) => {
    expect(await previewOf(path)).toEqual({ format: 'jpeg', width: 1200, height: 630, showsCover: true });
    asked.length = 0;
    await gallery.collection.store([incoming(`later${path.length}`, { author: BOB, day: 400 })]);
    await previewOf(path);
    expect(asked).toEqual([]);
  },
);

test('a picture that redirects, is huge or broken, or is not the CDN’s is left out', async () => {
  asked.length = 0;
  expect(await previewOf('/bob.test/watches')).toMatchObject({ format: 'jpeg', showsCover: false });
  expect(asked.sort()).toEqual(['/img/broken', '/img/huge', '/img/moved']);
});

test.each([
  ['https://cdn.bsky.app/img/feed_thumbnail/plain/did:plc:ann/bafy@jpeg', true],
  ['http://cdn.bsky.app/img/a', false],
  ['https://cdn.bsky.app.example/img/a', false],
  ['https://cdn.bsky.app@pictures.example/img/a', false],
  ['https://cdn.bsky.app/img/../a', false],
  ['/sample/../../package.json', false],
])('with Bluesky’s own AppView, whether %s is on the CDN is %s', (url, allowed) => {
  expect(isCdnPicture(url, 'https://public.api.bsky.app')).toBe(allowed);
});
