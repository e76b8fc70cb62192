import { describe, expect, test } from 'vitest';
import { incoming, seedWatches, useGallery } from '../support/gallery.ts';

/** What a reader or a link preview gets of a page: its words, labels and links, without scripts. */
function withoutScripts(html) {
  return html.replace(/<script.*?<\/script>/gs, '');
}

describe('with the classifier off', () => {
  const gallery = useGallery({ WATCH_CLASSIFIER_MODEL: 'off' }, seedWatches);

  test.each([
    '/',
    '/?kind=unique-watch',
    '/ann.test',
    '/post/beach',
    '/search',
    '/search?q=strap',
    '/overview',
    '/ann.test/overview',
    '/people',
    '/week/2026-W11',
    '/about',
    '/nobody.test',
    '/rss.xml',
    '/rss.xml?kind=unique-watch',
    '/atom.xml',
    '/feed.json',
    '/sitemap.xml',
  ])('%s has no watch wording, though the database remembers verdicts', async (path) => {
    const body = withoutScripts(await gallery.text(path));
    expect(body).toContain(path === '/sitemap.xml' ? '/post/beach' : '#WristLog');
    expect(body.match(/.{0,30}(watch|brand|\bmodel|worn|first appeared|black bay).{0,30}/gi)).toBeNull();
  });

  test('a search does not find a post by the name that is hidden', async () => {
    expect(await gallery.text('/search?q=skx007')).toContain('Nothing found');
  });

  test.each(['/watch/tudor', '/brand/Tudor', '/watches', '/year/2026', '/watches/preview.jpg'])(
    '%s is not found',
    async (path) => {
      expect((await gallery.get(path)).status).toBe(404);
    },
  );
});

describe('a new gallery of certain authors', () => {
  const gallery = useGallery({ HANDLES_TO_WATCH: 'ann.test' });

  test('offers to import their history', async () => {
    const page = withoutScripts(await gallery.text('/')).replaceAll('<!-- -->', '');
    expect(page).toMatch(/posts of @ann\.test.*“import history”.*href="\/console"/);
  });
});

describe('a new gallery', () => {
  const gallery = useGallery({ SOURCE_URL: 'https://code.example/gallery' });

  test('says that it is empty, and what will fill it', async () => {
    expect(withoutScripts(await gallery.text('/'))).toMatch(/The walls are still bare.*WristLog/);
    expect(withoutScripts(await gallery.text('/overview'))).toContain('Nothing to count yet');
    expect(withoutScripts(await gallery.text('/watches'))).toContain('The box is empty');
    expect((await gallery.get('/watches/preview.jpg')).status).toBe(200);
    expect(await gallery.json('/api/posts')).toEqual([]);
    expect(await gallery.json('/feed.json')).toMatchObject({
      version: 'https://jsonfeed.org/version/1.1',
      items: [],
    });
  });

  test('links to SOURCE_URL, and is not labelled as the sample', async () => {
    const html = await gallery.text('/');
    expect(html).toContain('<a href="https://code.example/gallery">Source</a>');
    expect(html).not.toContain('Sample collection');
  });

  test('answers 503 with a page while Redis refuses, and recovers by itself', async () => {
    await gallery.collection.store([incoming('kept')]);
    const { client } = gallery.redis;
    await client.acl('SETUSER', 'default', '-@all', '+acl', '+client');
    await client.client('KILL', 'TYPE', 'normal');
    const [page, feed] = [await gallery.get('/post/kept'), await gallery.get('/rss.xml')];
    await client.acl('SETUSER', 'default', '+@all');
    expect([page.status, feed.status, feed.headers.get('Retry-After')]).toEqual([503, 503, '5']);
    expect(withoutScripts(await page.text())).toContain('cannot be read just now');
    await expect.poll(async () => (await gallery.get('/post/kept')).status).toBe(200);
    await expect.poll(() => gallery.text('/rss.xml')).toContain('/post/kept');
  });
});
