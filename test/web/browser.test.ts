import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { seedAwkwardPosts } from '../support/awkward-posts.ts';
import { launchBrowser, openPage, overflows, violationsOn } from '../support/browser.ts';
import { BOB, incoming, seedWatches, useGallery } from '../support/gallery.ts';

const PHONE = { width: 375, height: 667 };
const DESK = { width: 1440, height: 900 };
const PAGES = [
  '/?page=2',
  '/?brand=Tudor&kind=event',
  '/ann.test',
  '/post/beach',
  '/post/old1',
  '/watch/tudor',
  '/watches',
  '/year/2026',
  '/people',
  '/week/2026-W11',
  '/brand/Tudor',
  '/search',
  '/search?q=tudor',
  '/overview',
  '/ann.test/overview',
  '/about',
  '/nobody.test',
];

const gallery = useGallery({}, seedWatches);
let browser;
beforeAll(async () => {
  browser = await launchBrowser();
});
afterAll(() => browser.close());

async function open(options) {
  const opened = await openPage(browser, options);
  onTestFinished(opened.close);
  return opened;
}

const visit = (page, path) => page.goto(gallery.url + path);

test.each([
  ['light', PHONE],
  ['dark', DESK],
])(
  'in the %s theme no page has an axe violation, a console error or a sideways scroll',
  async (colorScheme, viewport) => {
    const { page, errors } = await open({ colorScheme, viewport });
    for (const path of PAGES) {
      await visit(page, path);
      expect({ path, violations: await violationsOn(page), overflows: await overflows(page) }).toEqual({
        path,
        violations: [],
        overflows: false,
      });
    }
    expect(errors).toEqual([expect.stringContaining('status of 404')]);
  },
  300_000,
);

test('on a phone the filters scroll sideways, and do not run into each other', async () => {
  const { page } = await open({ viewport: PHONE });
  await visit(page, '/?page=2');
  const filters = page.getByRole('navigation', { name: /^Filter by/ }).getByRole('link');
  const spills = await filters.evaluateAll((links) =>
    links.map((link) => link.scrollWidth > link.clientWidth),
  );
  expect(new Set(spills)).toEqual(new Set([false]));
});

test('on a phone the chosen filter is in view', async () => {
  const { page } = await open({ viewport: { width: 320, height: 600 } });
  await visit(page, '/?kind=other');
  const { x, width } = await page.getByRole('link', { name: 'Other', exact: true }).boundingBox();
  expect(x + width).toBeLessThanOrEqual(320);
});

test('the Content-Security-Policy admits the page’s own scripts and no other', async () => {
  const { page, errors } = await open();
  const response = await visit(page, '/post/tudor');
  expect(response.headers()['content-security-policy']).toMatch(/script-src( 'sha256-[\w+/=]+')+;/);
  expect(errors).toEqual([]);
  await expect(page.addScriptTag({ content: 'window.ran = true' })).rejects.toThrow(
    /Content Security Policy/,
  );
});

test('Back leads from a post to the reader’s place, one step at a time', async () => {
  const { page } = await open({ viewport: PHONE });
  const back = page.getByRole('link', { name: 'Back', exact: true });
  await visit(page, '/?kind=follow-on');
  await page.locator('#strap a').first().click();
  await page.getByRole('link', { name: 'First appeared' }).click();
  await page.waitForURL('**/post/tudor');
  await back.click();
  await page.waitForURL('**/post/strap');
  expect(await back.getAttribute('href')).toBe(`${gallery.url}/?kind=follow-on#strap`);
  await back.click();
  await page.waitForURL('**/?kind=follow-on');
});

test('public pages come compressed, with none of Next’s scripts and all of the users’ words', async () => {
  const { page } = await open();
  const fetched = [];
  page.on('request', (request) => request.resourceType() === 'script' && fetched.push(request.url()));
  for (const path of PAGES) {
    const response = await visit(page, path);
    expect(response.headers()['content-encoding']).toMatch(/^(br|gzip)$/);
    expect(await response.text()).not.toMatch(/__next_f|\.js"/);
  }
  expect(fetched).toEqual([]);

  const words = '<script>one</script> <html id="__next_error__"> ⌚';
  await visit(page, `/search?q=${encodeURIComponent(words)}`);
  expect(await page.getByRole('searchbox').inputValue()).toBe(words);
  expect(fetched).toEqual([]);
});

describe('the theme', () => {
  const isDark = (page) =>
    page.evaluate(
      () => Number.parseInt(getComputedStyle(document.body).backgroundColor.slice('rgb('.length), 10) < 128,
    );

  test('follows the system until the reader chooses, and keeps the choice before the page has a body', async () => {
    const { page } = await open({ colorScheme: 'dark' });
    await visit(page, '/about');
    expect(await isDark(page)).toBe(true);
    await page.emulateMedia({ colorScheme: 'light' });
    expect(await isDark(page)).toBe(false);
    await page.getByRole('button', { name: /theme/ }).click();
    expect(await isDark(page)).toBe(true);

    await page.addInitScript(() => {
      const watcher = new MutationObserver(() => {
        if (document.body) window.firstTheme ??= document.documentElement.dataset.theme ?? 'none';
      });
      watcher.observe(document, { childList: true, subtree: true });
    });
    await visit(page, '/overview');
    expect([await page.evaluate('firstTheme'), await isDark(page)]).toEqual(['dark', true]);
  });
});

describe('the viewer', () => {
  const shownIn = (page) => page.getByRole('dialog').getByRole('img').getAttribute('alt');

  test('opens, moves and closes from the keyboard, and gives focus back', async () => {
    const { page, errors } = await open();
    await visit(page, '/post/tudor');
    await page.getByRole('link', { name: 'The gilt bezel' }).press('Enter');
    expect(await shownIn(page)).toBe('The gilt bezel');
    expect(await violationsOn(page)).toEqual([]);
    for (const [key, alt] of [
      ['ArrowRight', 'The clasp'],
      ['ArrowRight', 'The dial'],
      ['End', 'The clasp'],
      ['ArrowLeft', 'The gilt bezel'],
      ['Home', 'The dial'],
    ]) {
      await page.keyboard.press(key);
      await expect.poll(() => shownIn(page)).toBe(alt);
    }
    await page.keyboard.press('Escape');
    await page.getByRole('dialog').waitFor({ state: 'detached' });
    expect(await page.evaluate(() => document.activeElement.id)).toBe('image1');
    expect(errors).toEqual([]);
  });

  test('fetches a picture at full size only once it is shown', async () => {
    const { page } = await open({ viewport: DESK });
    const fetched = [];
    page.on('request', (request) => request.url().includes('/full/') && fetched.push(request.url()));
    await visit(page, '/post/tudor');
    await page.getByRole('link', { name: 'The clasp' }).click();
    await expect.poll(() => fetched).toEqual(['https://cdn.example/full/tudor-2']);
  });

  test('follows a swipe and its buttons on a phone', async () => {
    const { page } = await open({ viewport: PHONE, hasTouch: true });
    await visit(page, '/post/tudor');
    await page.getByRole('link', { name: 'The dial' }).tap();
    const finger = (clientX) => [{ identifier: 0, clientX, clientY: 300 }];
    await page.getByRole('dialog').dispatchEvent('touchstart', { touches: finger(300) });
    await page.getByRole('dialog').dispatchEvent('touchend', { changedTouches: finger(100) });
    await expect.poll(() => shownIn(page)).toBe('The gilt bezel');
    await page.getByRole('button', { name: 'Previous picture' }).tap();
    await expect.poll(() => shownIn(page)).toBe('The dial');
    await page.getByRole('button', { name: 'Close' }).tap();
    await page.getByRole('dialog').waitFor({ state: 'detached' });
  });
});

test('an old link to one picture brings that picture into view', async () => {
  const { page } = await open({ viewport: PHONE });
  await visit(page, '/post/tudor%23image2');
  await expect
    .poll(async () => (await page.locator('#image2').boundingBox()).x)
    .toBeLessThan(PHONE.width / 2);
});

test('a picture that fails leaves its description in a gap of the same size', async () => {
  const { page } = await open();
  await page.route('**/tudor-0', (route) => route.fulfill({ status: 404 }));
  await visit(page, '/ann.test');
  const mountOf = (id) => page.locator(`#${id} > a`);
  await mountOf('tudor').scrollIntoViewIfNeeded();
  await mountOf('tudor').getByText('The dial').waitFor();
  expect((await mountOf('tudor').boundingBox()).height).toBeCloseTo(
    (await mountOf('strap').boundingBox()).height,
    0,
  );
});

test('a page that fails while it is rendered says so, with status 500', async () => {
  const { client } = gallery.redis;
  const months = 'wristcheck:index:count:months:';
  await client.rename(months, 'aside');
  onTestFinished(() => client.rename('aside', months));
  await client.set(months, 'not a count');

  const { page } = await open();
  expect((await visit(page, '/overview')).status()).toBe(500);
  await expect.poll(() => page.getByRole('main').textContent()).toContain('cannot be read just now');
});

describe('an open gallery', () => {
  async function openWithClock(viewport) {
    const opened = await open({ viewport });
    await opened.page.clock.install();
    return opened;
  }

  async function arrive(page, ids, author) {
    await gallery.collection.store(ids.map((id) => incoming(id, { day: 200, author })));
    await page.clock.fastForward('05:00');
    await page.locator(`[id="${ids[0]}"]`).waitFor({ state: 'attached' });
  }

  test.each(['auto', 'none'])(
    'takes in new posts, and keeps the reader’s place and focus with scroll anchoring at %s',
    async (anchoring) => {
      const { page, errors } = await openWithClock(PHONE);
      await visit(page, '/');
      await page.evaluate((value) => document.body.style.setProperty('overflow-anchor', value), anchoring);
      const link = page.locator('#old40 > a');
      await link.focus();
      await link.evaluate((element) => element.scrollIntoView());
      const { y } = await link.boundingBox();

      for (const round of [1, 2]) {
        await arrive(page, [`${anchoring}:${round}.a`, `${anchoring}~${round}b`]);
        expect(Math.abs((await link.boundingBox()).y - y)).toBeLessThan(2);
        expect(await link.evaluate((element) => element === document.activeElement)).toBe(true);
      }
      expect(errors).toEqual([]);
    },
  );

  test('stays at the top for a reader who is there, and keeps the gap of a failed picture', async () => {
    const { page } = await openWithClock(DESK);
    await page.route('**/fair-0', (route) => route.fulfill({ status: 404 }));
    await visit(page, '/bob.test');
    await page.locator('#fair img[data-failed]').waitFor({ state: 'attached' });
    await arrive(page, ['atop'], BOB);
    expect(await page.evaluate('scrollY')).toBe(0);
    expect(await page.locator('#fair img').isVisible()).toBe(false);
  });

  test('keeps what it shows through an outage, and catches up after it', async () => {
    const { page } = await openWithClock(PHONE);
    await visit(page, '/');
    await gallery.collection.store([incoming('meanwhile', { day: 201 })]);
    await page.route(`${gallery.url}/`, (route) => route.fulfill({ status: 503, body: 'Down' }), {
      times: 1,
    });
    await Promise.all([page.waitForResponse(`${gallery.url}/`), page.clock.fastForward('01:00')]);
    expect(await page.locator('article').count()).toBe(50);
    await arrive(page, ['after']);
    expect(await page.locator('#meanwhile').count()).toBe(1);
  });
});

test('pages and feeds hold together whatever a post contains', async () => {
  await gallery.redis.client.flushall();
  await seedAwkwardPosts(gallery.collection);
  const { page, errors } = await open({ viewport: PHONE });
  for (const path of [
    '/',
    '/overview',
    '/awkward3.test',
    '/post/awkward7',
    '/watch/awkward11',
    '/watches',
    '/year/2026',
    '/people',
    '/week',
  ]) {
    await visit(page, path);
    expect({ path, overflows: await overflows(page), bold: await page.locator('main b').count() }).toEqual({
      path,
      overflows: false,
      bold: 0,
    });
  }
  expect(errors).toEqual([]);
  for (const [path, element] of [
    ['/rss.xml', 'item'],
    ['/atom.xml', 'entry'],
  ]) {
    const counts = await page.evaluate(
      ([xml, names]) => {
        const parsed = new DOMParser().parseFromString(xml, 'text/xml');
        return names.map((name) => parsed.querySelectorAll(name).length);
      },
      [await gallery.text(path), [element, 'parsererror', 'b']],
    );
    expect(counts).toEqual([40, 0, 0]);
  }
  expect((await gallery.get('/sitemap.xml')).status).toBe(200);
});
