import { expect, onTestFinished, test } from 'vitest';
import { LIMITS } from '../../../gateway/limits.ts';
import { hydrated, overflows, violationsOn } from '../../support/browser.ts';
import { castDoubt } from '../../support/doubtful-posts.ts';
import { sharedGateway } from '../../support/gateway.ts';
import { freePort } from '../../support/ports.ts';
import { API_KEY, startProduct } from '../../support/product.ts';
import { shownPost, submitKey, useBrowser } from './browser.ts';

const product = sharedGateway({ TRUSTED_PROXIES: '1' }, {});
const { open, signedIn } = useBrowser(product);

async function signInByForm() {
  const opened = await open();
  await submitKey(opened.page, API_KEY);
  await opened.page.getByRole('button', { name: 'Sign out' }).waitFor();
  await hydrated(opened.page);
  return opened;
}

const marker = (page) => page.evaluate(() => localStorage.getItem('operator'));
const statusWith = async ({ name, value }) =>
  (
    await fetch(`${product.galleryUrl}/console/api/api/v1/status`, {
      headers: { cookie: `${name}=${value}` },
    })
  ).status;

test('leaves an HttpOnly, SameSite cookie, and the key nowhere that a script can read', async () => {
  const { page } = await signInByForm();
  const cookies = await page.context().cookies();
  expect(cookies).toMatchObject([{ httpOnly: true, sameSite: 'Strict', path: '/console' }]);
  const readable = await page.evaluate(() =>
    JSON.stringify([document.cookie, localStorage, sessionStorage, location.href]),
  );
  for (const secret of [API_KEY, cookies[0].value])
    expect(readable + (await page.content())).not.toContain(secret);
  expect(cookies[0].value).not.toContain(API_KEY);
});

test('signing out ends the session itself, not only its cookie, and takes away the public pages’ marker', async () => {
  const { page } = await signInByForm();
  const [cookie] = await page.context().cookies();
  await expect.poll(() => marker(page)).toBe('1');
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByLabel('API key').waitFor();
  expect(await statusWith(cookie)).toBe(401);
  expect(await marker(page)).toBeNull();
});

test('signing out offline holds, and ends the session at the next visit', async () => {
  const { page } = await signInByForm();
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

test('a link to a post leads there through signing in, wrong key and all, with no axe violation', async () => {
  const [id] = await castDoubt(product, 1);
  const { page } = await open({ viewport: { width: 375, height: 900 } }, product, `/console/post/${id}`);
  await submitKey(page, 'wrong');
  await page.getByText('That is not the API key.').waitFor();
  for (const colorScheme of ['light', 'dark']) {
    await page.emulateMedia({ colorScheme });
    expect(await violationsOn(page)).toEqual([]);
  }
  expect(await overflows(page)).toBe(false);
  await submitKey(page, API_KEY);
  expect(await shownPost(page)).toBe(id);
});

test.each(['https://stranger.example/console', '//stranger.example', '/console/../about'])(
  'signing in does not lead on to %s',
  async (next) => {
    const body = new URLSearchParams({ key: API_KEY, next });
    const { headers } = await fetch(`${product.galleryUrl}/console/sign-in`, {
      method: 'POST',
      body,
      redirect: 'manual',
    });
    expect(headers.get('location')).toBe('/console');
  },
);
