import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { LIMITS } from '../../gateway/limits.ts';
import { hydrated, launchBrowser, openPage, overflows, violationsOn } from '../support/browser.ts';
import { castDoubt } from '../support/doubtful-posts.ts';
import { sharedGateway } from '../support/gateway.ts';
import { freePort } from '../support/ports.ts';
import { API_KEY, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

// Each test starts a browser context and signs in, which is slow on a busy machine.
vi.setConfig({ testTimeout: 180_000 });

const product = sharedGateway({ TRUSTED_PROXIES: '1' }, {});
const shared = {};
beforeAll(async () => {
  shared.browser = await launchBrowser();
});
afterAll(() => shared.browser.close());

async function open(options, { galleryUrl } = product) {
  const opened = await openPage(shared.browser, options);
  onTestFinished(opened.close);
  await opened.page.goto(`${galleryUrl}/console`);
  return opened;
}

async function submitKey(page, key) {
  await page.getByLabel('API key').fill(key);
  await page.getByRole('button', { name: 'Sign in' }).click();
}

async function signedIn(options, at) {
  const opened = await open(options, at);
  await submitKey(opened.page, API_KEY);
  await opened.page.getByRole('button', { name: 'Sign out' }).waitFor();
  await hydrated(opened.page);
  return opened;
}

async function say(page, words) {
  await page.getByLabel('Message').fill(words);
  await page.keyboard.press('Enter');
}

const shownPost = async (page) =>
  (await page.getByRole('article').getAttribute('aria-label')).replace('Post ', '');
const metaOf = async (id) => (await (await fetch(`${product.galleryUrl}/api/posts/${id}`)).json()).watchMeta;
const doubts = async () => (await product.json('/api/v1/review')).items;
const chatText = (page) => page.getByRole('log').innerText();
const panel = (page, name) => page.getByRole('region', { name });
const textOf = (page, name) => panel(page, name).innerText();
const markByApi = (id, kind) => product.gateway(`/api/v1/posts/${id}/override`, { json: { kind } });
const statusWith = async ({ name, value }) =>
  (
    await fetch(`${product.galleryUrl}/console/api/api/v1/status`, {
      headers: { cookie: `${name}=${value}` },
    })
  ).status;

/** Clicks a button, and the same spot again once `moved` resolves, as a slow double click would. */
async function clickTwice(page, button, moved) {
  await button.scrollIntoViewIfNeeded();
  const { x, y } = await button.boundingBox();
  await page.mouse.click(x + 9, y + 9);
  await moved();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
}

describe('signing in', () => {
  test('leaves an HttpOnly, SameSite cookie, and the key nowhere that a script can read', async () => {
    const { page } = await signedIn();
    const cookies = await page.context().cookies();
    expect(cookies).toMatchObject([{ httpOnly: true, sameSite: 'Strict', path: '/console' }]);
    const readable = await page.evaluate(() =>
      JSON.stringify([document.cookie, localStorage, sessionStorage, location.href]),
    );
    for (const secret of [API_KEY, cookies[0].value])
      expect(readable + (await page.content())).not.toContain(secret);
    expect(cookies[0].value).not.toContain(API_KEY);
  });

  test('signing out ends the session itself, not only its cookie', async () => {
    const { page } = await signedIn();
    const [cookie] = await page.context().cookies();
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByLabel('API key').waitFor();
    expect(await statusWith(cookie)).toBe(401);
  });

  test('signing out offline holds, and ends the session at the next visit', async () => {
    const { page } = await signedIn();
    const [cookie] = await page.context().cookies();
    await page.context().setOffline(true);
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByRole('heading', { name: 'Signed out' }).waitFor();
    await page.context().setOffline(false);
    expect((await page.request.get(`${product.galleryUrl}/console/api/api/v1/status`)).status()).toBe(401);
    await page.reload();
    expect(await statusWith(cookie)).toBe(401);
    await submitKey(page, API_KEY);
    await page.getByRole('button', { name: 'Sign out' }).waitFor();
  });

  test.each([{ origin: 'http://stranger.example' }, { origin: 'null' }, { 'sec-fetch-site': 'same-site' }])(
    'a form sent with %o is refused, and not counted',
    async (foreign) => {
      const submit = async (key, headers) =>
        fetch(`${product.galleryUrl}/console/sign-in`, {
          method: 'POST',
          body: `key=${key}`,
          headers: { 'x-forwarded-for': 'an-operator', ...headers },
          redirect: 'manual',
        });
      for (let tries = 0; tries < LIMITS.wrongKeysPerMinute; tries++)
        expect((await submit('wrong', foreign)).status).toBe(403);
      const { headers } = await submit(API_KEY, { origin: product.galleryUrl });
      expect(headers.get('set-cookie')).toContain('wristcheck_session=');
    },
  );

  test('a wrong key is refused, and too many shut the browser out', async () => {
    const { page } = await open({ extraHTTPHeaders: { 'x-forwarded-for': 'a-guesser' } });
    await submitKey(page, 'wrong');
    await page.getByText('That is not the API key.').waitFor();
    for (let tries = 1; tries < LIMITS.wrongKeysPerMinute; tries++) {
      await page.request.post(`${product.galleryUrl}/console/sign-in`, { form: { key: 'wrong' } });
    }
    await submitKey(page, API_KEY);
    await page.getByRole('alert').filter({ hasText: 'Too many wrong keys' }).waitFor();
    expect(await page.context().cookies()).toEqual([]);
  });

  test('behind HTTPS the cookie is Secure', async () => {
    const request = { method: 'POST', body: `key=${API_KEY}`, headers: { 'x-forwarded-proto': 'https' } };
    const { headers } = await fetch(`${product.galleryUrl}/console/sign-in`, {
      ...request,
      redirect: 'manual',
    });
    expect(headers.get('set-cookie')).toContain('Secure');
  });

  test('with no gateway the page says so', async () => {
    const gallery = await startProduct(
      { REDIS_URL: product.redisUrl, API_PORT: `${await freePort()}` },
      { role: 'web' },
    );
    onTestFinished(() => gallery.stop());
    const { page } = await open({}, gallery);
    await submitKey(page, API_KEY);
    expect(await page.locator('form').getByRole('alert').innerText()).toContain('GATEWAY_URL');
  });
});

test('the relay passes only a signed-in console, and only to its own routes', async () => {
  const { page } = await signedIn();
  const relay = `${product.galleryUrl}/console/api`;
  const headers = { 'x-wristcheck-console': '1' };
  const answers = [
    await fetch(`${relay}/api/v1/status`, { headers: { cookie: `wristcheck_session=${API_KEY}` } }),
    await fetch(`${relay}/api/v1/status`, { headers: { authorization: `Bearer ${API_KEY}` } }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([401, 401]);
  expect((await page.request.post(`${relay}/api/v1/undo`)).status()).toBe(403);
  expect((await page.request.get(`${relay}/metrics`)).status()).toBe(404);
  expect((await page.request.post(`${relay}/api/v1/session`, { headers })).status()).toBe(404);
  expect(
    (await page.request.post(`${relay}/api/v1/chat/async`, { headers, data: 'a'.repeat(300_000) })).status(),
  ).toBe(413);
});

describe('the review queue', () => {
  test('one key corrects a post in the gallery, and one undoes it', async () => {
    await castDoubt(product, 3);
    const { page, errors } = await signedIn();
    const id = await shownPost(page);
    const before = await metaOf(id);
    await expect
      .poll(() =>
        page
          .locator('article img')
          .first()
          .evaluate((image) => image.naturalWidth),
      )
      .toBeGreaterThan(0);

    await page.keyboard.press('o');
    expect(await shownPost(page)).not.toBe(id);
    await expect.poll(() => metaOf(id)).toMatchObject({ kind: 'other', source: 'operator' });
    expect((await product.audit())[0].actor).toBe('console');

    await page.keyboard.press('u');
    await expect.poll(() => shownPost(page)).toBe(id);
    expect(await metaOf(id)).toEqual(before);
    expect(errors).toEqual([]);
  });

  test("U undoes the operator's own decision, and neither another client's nor one before a refusal", async () => {
    const ids = await castDoubt(product, 3);
    const { page } = await signedIn();
    const mine = await shownPost(page);
    const before = await metaOf(mine);
    await page.keyboard.press('o');
    await expect.poll(() => metaOf(mine)).toMatchObject({ source: 'operator' });
    const theirs = ids.findLast((id) => id !== mine);
    await markByApi(theirs, 'family');

    await page.route('**/override', (route) => route.abort());
    await page.keyboard.press('e');
    await page.keyboard.press('u');
    await page.getByText('That decision was not saved').waitFor();
    expect(await metaOf(mine)).toMatchObject({ source: 'operator' });

    await page.keyboard.press('u');
    await expect.poll(() => metaOf(mine)).toEqual(before);
    await page.keyboard.press('u');
    await page.getByText('You have no decision to undo').waitFor();
    expect(await metaOf(theirs)).toMatchObject({ kind: 'family', source: 'operator' });
  });

  test('a name that is too long stays in its form, and Escape leaves the chat for the keys', async () => {
    await castDoubt(product, 2);
    const { page } = await signedIn();
    const id = await shownPost(page);
    await page.getByLabel('Message').focus();
    await page.keyboard.press('Escape');
    await page.keyboard.press('n');
    await page.getByLabel('Brand').fill('A'.repeat(121));
    await page.keyboard.press('Enter');
    expect(await shownPost(page)).toBe(id);
    await page.keyboard.press('Backspace');
    await page.keyboard.press('Enter');
    await expect.poll(async () => (await metaOf(id)).brand).toMatch(/^A{120}$/i);
  });

  test('N names a new watch, where letters are text, and a digit links to an earlier one', async () => {
    await castDoubt(product, 3);
    const { page } = await signedIn();
    const named = await shownPost(page);
    await page.keyboard.press('n');
    await page.keyboard.type('Feyno');
    await page.keyboard.press('Tab');
    await page.keyboard.type('One 1');
    await page.keyboard.press('Enter');
    await expect
      .poll(() => metaOf(named))
      .toMatchObject({ kind: 'unique-watch', brand: 'Feyno', model: 'One 1' });

    await page.keyboard.press('ArrowRight');
    const linked = await shownPost(page);
    const { watches } = (await doubts()).find(({ post }) => post.id === linked);
    await page.keyboard.press('2');
    await expect
      .poll(() => metaOf(linked))
      .toMatchObject({ kind: 'follow-on', references_post_id: watches[1].id });
  });

  test('a double click corrects one post, which counts until it is saved', async () => {
    await castDoubt(product, 3);
    const { length } = await doubts();
    const { page } = await signedIn();
    await page.route('**/override', () => {});
    await page.getByRole('button', { name: 'Other' }).dblclick();
    expect(await page.getByRole('button', { name: /^Review / }).count()).toBe(length - 1);
    expect(await textOf(page, 'Review')).toMatch(new RegExp(`${length}\\sto review, saving 1`, 'i'));
  });

  test('a correction that fails comes back to the queue, with the reason', async () => {
    await castDoubt(product, 2);
    const { page } = await signedIn();
    const id = await shownPost(page);
    await page.route('**/override', (route) => route.abort());
    await page.keyboard.press('e');
    await page
      .getByText(new RegExp(`${id} by @.* could not be saved. The server cannot be reached.`))
      .waitFor();
    await expect.poll(() => page.getByRole('button', { name: `Review ${id}` }).count()).toBe(1);
  });

  test('twenty posts take twenty keys, however fast they fall', async () => {
    await castDoubt(product, 20);
    const queued = (await doubts()).map(({ post }) => post);
    expect(queued.length).toBeGreaterThanOrEqual(20);
    const { page, errors } = await signedIn();
    const keyFor = ({ meta }) => (meta.kind === 'unique-watch' && !meta.brand ? 'o' : 'y');
    for (const post of queued) await page.keyboard.press(keyFor(post));

    await page.getByText('Nothing to review').waitFor();
    await expect.poll(doubts).toEqual([]);
    for (const post of queued.filter((each) => keyFor(each) === 'y')) {
      const { kind, brand, model, references_post_id } = post.meta;
      expect(await metaOf(post.id)).toMatchObject({
        kind,
        brand,
        model,
        references_post_id,
        source: 'operator',
      });
    }
    expect(errors).toEqual([]);
  });
});

describe('the chat', () => {
  test('shows a reply while it is being written, and takes it up again after a reload', async () => {
    product.model.script = ({ messages }) => {
      if (messages.at(-1).role === 'tool') return 'There are **many**. <img src=x onerror=alert(1)>';
      product.model.fault = 'slow';
      return { text: 'Let me count.', calls: [{ name: 'getStats' }] };
    };
    await castDoubt(product, 1);
    const audit = await product.audit();
    const { page, errors } = await signedIn();
    await page.getByLabel('Message').pressSequentially('Of every one, how many?');
    await page.keyboard.press('Enter');
    await expect.poll(() => chatText(page)).toMatch(/Let me count\..*getStats/s);

    await page.reload();
    product.model.fault = undefined;
    await expect
      .poll(() => chatText(page))
      .toMatch(/^Of every one, how many\?\s+Let me count\.\s+There are many\. <img src=x/);
    expect(await product.audit()).toEqual(audit);
    expect(errors).toEqual([]);
  });

  test('Stop cancels the turn', async () => {
    product.model.fault = 'slow';
    const { page } = await signedIn();
    await say(page, 'Think for ever');
    await page.getByRole('button', { name: 'Stop' }).click();
    await expect.poll(async () => (await product.turns())[0].status).toBe('cancelled');
    await expect.poll(() => chatText(page)).toContain('Cancelled');
  });
});

test('a double click approves one request, and the chat shows how each was answered', async () => {
  const ids = await castDoubt(product, 2);
  const { page } = await signedIn();
  const approve = page.getByRole('button', { name: 'Approve' });
  for (const [at, id] of ids.entries()) {
    await say(page, `remove ${id}`);
    await expect.poll(() => approve.count()).toBe(at + 1);
  }
  await clickTwice(page, approve.first(), () => expect.poll(() => approve.count()).toBe(1));
  await page.getByRole('button', { name: 'Deny' }).click();
  const outcomes = new RegExp(`Denied\\. This was not done.*remove ${ids[1]}.*or deny\\.\\s.*removed`, 'is');
  await expect.poll(() => chatText(page)).toMatch(outcomes);
  await page.reload();
  await expect.poll(() => chatText(page)).toMatch(outcomes);
  expect(await textOf(page, 'Recent changes')).toMatch(new RegExp(`Removed ${ids[1]} by @\\w+\\.example`));
});

test('a recent change links to its post, and a double click undoes that change alone', async () => {
  const [first, second] = await castDoubt(product, 3);
  for (const id of [first, second]) await markByApi(id, 'event');
  const { page } = await signedIn();
  const changes = panel(page, 'Recent changes');
  expect(await changes.getByRole('link').first().getAttribute('href')).toBe(`/post/${second}`);
  const { length } = await product.audit();
  const undo = changes.getByRole('button', { name: `Undo: Marked ${first} as event` });
  await clickTwice(page, undo, () => undo.waitFor({ state: 'detached' }));

  await page.keyboard.press('o');
  await expect.poll(async () => (await product.audit())[0].summary).toMatch(/^Marked \w+ as other/);
  expect((await product.audit()).slice(1, -length)).toMatchObject([
    { summary: `Undid: Marked ${first} as event` },
  ]);
});

describe('when Redis fails', () => {
  const own = {};
  beforeAll(async () => {
    own.redis = await startRedis();
    own.pid = Number(/process_id:(\d+)/.exec(await own.redis.client.info('server'))[1]);
    own.product = await startProduct({ REDIS_URL: own.redis.url });
    await castDoubt(own.product, 3);
  });
  afterAll(() => own.product.stop());
  const signInRefusal = async (page) => {
    await submitKey(page, API_KEY);
    return page.locator('form').getByRole('alert').innerText();
  };

  test('a hung one is named, the rest is unknown, keys are refused, and all clears by itself', async () => {
    const [{ page }, other] = [await signedIn({}, own.product), await open({}, own.product)];
    const id = await shownPost(page);
    const count = () => page.getByText('to review').innerText();
    const before = await count();
    process.kill(own.pid, 'SIGSTOP');
    try {
      await page.keyboard.press('e');
      const [refusal] = await Promise.all([
        signInRefusal(other.page),
        page.getByText('Failing: Redis').waitFor(),
      ]);
      expect(refusal).toContain('Redis is not answering');
      await page.getByText(new RegExp(`${id} by @.* could not be saved. Redis`)).waitFor();
      expect(await panel(page, 'Status').getByRole('img', { name: 'unknown' }).count()).toBe(7);
      const shown = await shownPost(page);
      await page.keyboard.press('f');
      expect(await shownPost(page)).toBe(shown);
      expect(await count()).toBe(before);
      expect(await page.locator('main').innerText()).not.toContain('`');

      await page.reload();
      await page.getByText('Failing: Redis').waitFor();
    } finally {
      process.kill(own.pid, 'SIGCONT');
    }
    await expect.poll(count, { timeout: 30_000 }).toBe(before);
  });

  test('a full one is named, also when signing in, and keys are refused', async () => {
    const { page } = await signedIn({}, own.product);
    const id = await shownPost(page);
    await own.redis.client.config('SET', 'maxmemory', '1');
    onTestFinished(() => own.redis.client.config('SET', 'maxmemory', '0'));
    expect(await signInRefusal((await open({}, own.product)).page)).toContain('Redis is full');
    await page.getByText('Failing: Redis').waitFor();
    await page.keyboard.press('e');
    await page.getByText('could not be saved. Redis is full').waitFor();
    expect(await shownPost(page)).toBe(id);
  });

  test('a stopped one does not keep the browser signed in, and is named when signing in', async () => {
    const { page } = await signedIn({}, own.product);
    await own.redis.stop();
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByLabel('API key').waitFor();
    expect(await page.context().cookies()).toEqual([]);
    expect(await signInRefusal(page)).toContain('Redis is not answering');
  });
});

test('what another client asked for is approved or denied here', async () => {
  const { page } = await signedIn();
  for (const [answer, status] of [
    ['Deny', 200],
    ['Approve', 404],
  ]) {
    await product.chat('remove 3mkz');
    const id = /3mkz\w+/.exec(
      await page.getByRole('region', { name: 'Waiting for approval' }).innerText(),
    )[0];
    await page.getByRole('button', { name: answer }).click();
    await page.getByRole('region', { name: 'Waiting for approval' }).waitFor({ state: 'detached' });
    expect((await fetch(`${product.galleryUrl}/api/posts/${id}`)).status).toBe(status);
  }
  expect(await page.getByRole('region', { name: 'Recent changes' }).innerText()).toContain(
    'approved by console',
  );
});

test.each([
  ['light', 1440],
  ['dark', 375],
])(
  'in the %s theme at %i px there is no axe violation, console error or sideways scroll',
  async (colorScheme, width) => {
    await castDoubt(product, 3);
    const { page, errors } = await open({ colorScheme, viewport: { width, height: 900 } });
    async function expectClean() {
      expect(await violationsOn(page)).toEqual([]);
      expect(await overflows(page)).toBe(false);
    }
    await submitKey(page, 'wrong');
    await page.getByText('That is not the API key.').waitFor();
    await expectClean();

    await submitKey(page, API_KEY);
    await page.getByRole('article').waitFor();
    await hydrated(page);
    await say(page, 'remove 3mkx');
    await page.getByRole('button', { name: 'Deny' }).waitFor();
    await expectClean();

    await page.getByRole('button', { name: 'New watch' }).click();
    await page.getByRole('button', { name: 'Deny' }).click();
    await page.getByRole('button', { name: 'Dismiss' }).waitFor();
    await expectClean();
    expect(errors).toEqual([]);
  },
);
