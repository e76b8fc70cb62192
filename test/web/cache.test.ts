import { expect, test } from 'vitest';
import { seedWatches, useGallery } from '../support/gallery.ts';

const gallery = useGallery({}, seedWatches);

/** How many times Redis read an index, as every list on a page does and no background job. */
async function readsDuring(work) {
  const count = async () => {
    const stats = await gallery.redis.client.info('commandstats');
    return Number(/cmdstat_zrevrange:calls=(\d+)/.exec(stats)?.[1]);
  };
  const before = await count();
  await work();
  return (await count()) - before;
}

test('a page is rendered once, whoever asks and however many ask together', async () => {
  await gallery.text('/?brand=Seiko');
  const ofOne = await readsDuring(() => gallery.text('/?brand=Tudor'));
  const pages = [];
  const ofMany = await readsDuring(async () => {
    const ask = (n) =>
      gallery.text(`/?brand=tudor&utm_source=${n}`, { headers: { Referer: `${gallery.url}/${n}` } });
    pages.push(...(await Promise.all([1, 2, 3, 4, 5, 6].map(ask))), await ask(7));
  });
  expect(ofOne).toBeGreaterThan(0);
  expect([ofMany, new Set(pages).size]).toEqual([ofOne, 1]);
});

test('a page answers 304 until a correction changes it', async () => {
  const first = await gallery.get('/post/seiko');
  expect(first.headers.get('Cache-Control')).toBe('public, no-cache');
  const again = { headers: { 'If-None-Match': first.headers.get('ETag') } };
  await gallery.collection.setHero('beach', 1, 'test');
  expect((await gallery.get('/post/seiko', again)).status).toBe(304);
  await gallery.collection.setOverride([{ id: 'seiko', override: { kind: 'event' } }], 'test');
  expect(await gallery.text('/post/seiko', again)).toContain('>Event<');
});

test('a render whose reader has left is dropped', async () => {
  const ofOne = await readsDuring(() => gallery.text('/?brand=first'));
  const reads = await readsDuring(async () => {
    const leave = new AbortController();
    const asked = Array.from({ length: 60 }, (_, n) => gallery.get(`/?brand=${n}`, { signal: leave.signal }));
    await Promise.any(asked);
    leave.abort();
    await Promise.allSettled(asked);
    await gallery.text('/?brand=last');
  });
  expect(reads).toBeLessThan(30 * ofOne);
});
