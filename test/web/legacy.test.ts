import { describe, expect, test } from 'vitest';
import { useGallery } from '../support/gallery.ts';
import { legacyAnswers, loadLegacyDatabase } from '../support/legacy.ts';

/** There is no Reddit card, and its cached listings may be older than eBay allows. */
const ANSWERS = legacyAnswers().filter(({ path, body }) => !path.startsWith('/api/reddit') && !body?.samples);
const SETTINGS = [...new Set(ANSWERS.map(({ env }) => JSON.stringify(env)))];

/** This override was waiting in the recorded database, and takes effect when ours opens it. */
const WAITING_OVERRIDE = '3mfx5rno7fc2b';

const guidsIn = (xml) =>
  [...xml.matchAll(/<guid isPermaLink="false">(.*?)<\/guid>/g)].map(([, guid]) => guid);
const asRecorded = (items) => items.map(({ id, imageAlts, ...item }) => item);

describe.each(SETTINGS)('an rpj/watches database with %s', (settings) => {
  const gallery = useGallery(JSON.parse(settings), (_, client) => loadLegacyDatabase(client));
  const recorded = (pattern, wanted = () => true) =>
    ANSWERS.filter(
      (answer) => JSON.stringify(answer.env) === settings && pattern.test(answer.path) && wanted(answer),
    );

  test.each(recorded(/^\/api\//, ({ fault, path }) => !fault && !path.includes('Rolex')))(
    '$path is as recorded',
    async ({ path, status, body }) => {
      const response = await gallery.get(path);
      const ours = await response.json();
      expect(response.status).toBe(status);
      expect(ours.posts ? { ...ours, posts: asRecorded(ours.posts) } : ours).toEqual(body);
    },
  );

  test('its stored price shows, and a watch links to searches by its stored words', async () => {
    const path = '/api/pricing?postId=3mdsol352vk2b';
    const { productPrice, query, searchUrl } = legacyAnswers().find((answer) => answer.path === path).body;
    expect(await gallery.json(path)).toMatchObject({ count: 0, samples: [], productPrice, query, searchUrl });
    expect(await gallery.text('/post/3mdsol352vk2b')).toMatch(/\$475.*at shop\.example\.com.*Dec 24, 2026/);
    const page = await gallery.text('/watch/3mdsol352vk2b');
    expect(page).toContain(searchUrl.replace('&', '&amp;'));
    expect(page).toContain('https://www.reddit.com/search/?q=Brew%20Metric"');
  });

  test.each(recorded(/Rolex/))('$path follows the override that was waiting', async ({ path, body }) => {
    expect(body.posts.map(({ uri }) => uri)).toEqual([expect.stringContaining(WAITING_OVERRIDE)]);
    expect((await gallery.json(path)).posts).toEqual([]);
  });

  test.each(recorded(/^\/api\/posts/, ({ fault }) => fault?.includes('dropped')))(
    '$path has the last item too',
    async ({ path, body }) => {
      const ours = asRecorded(await gallery.json(path));
      expect(ours).toHaveLength(body.length + 1);
      expect(ours.slice(0, -1)).toEqual(body);
    },
  );

  test.each(recorded(/Bell/))('$path finds a brand with a plus', async ({ path }) => {
    expect((await gallery.json(path)).posts).toMatchObject([{ id: '3mhesleoxps2b' }]);
  });

  test.each(recorded(/KIKO/))('$path ignores the handle’s case', async ({ path }) => {
    expect((await gallery.json(path)).totalCount).toBe(13);
  });

  test.each(recorded(/^\/api\/posts\?handle=a{101}/))('an over-long handle is refused', async ({ path }) => {
    expect((await gallery.get(path)).status).toBe(400);
  });

  test.each(recorded(/watch-stats/))('$path counts Seiko and SEIKO as one', async ({ path, body }) => {
    const others = body.byBrand.filter(({ brand }) => !['Seiko', 'SEIKO', 'Rolex'].includes(brand));
    expect(await gallery.json(path)).toEqual({
      uniqueCount: body.uniqueCount - 1,
      ownedCount: body.uniqueCount - 1,
      brandCount: body.brandCount - 2,
      postCount: body.postCount,
      byBrand: [{ brand: 'Seiko', count: 3 }, ...others],
    });
  });

  test.each(recorded(/^\/rss/))(
    '$path has the recorded guids, one a post',
    async ({ path, status, body }) => {
      const response = await gallery.get(path);
      const xml = await response.text();
      const firsts = guidsIn(body).filter((guid) => guid.endsWith('#image0'));
      expect(response.status).toBe(status);
      // Fifty entries cover fewer posts than fifty posts do.
      expect(guidsIn(xml).slice(0, guidsIn(body).length === 50 ? firsts.length : undefined)).toEqual(firsts);
      expect(guidsIn(xml).filter((guid) => !guid.endsWith('#image0'))).toEqual([]);
      expect(xml).not.toContain('doodsky');
    },
  );
});
