import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { castDoubt } from '../../support/doubtful-posts.ts';
import { API_KEY, startProduct } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';
import { panel, poll, shownPost, submitKey, useBrowser } from './browser.ts';

const own = {};
const product = {};
const { open, signedIn } = useBrowser(product);
beforeAll(async () => {
  own.redis = await startRedis();
  own.pid = Number(/process_id:(\d+)/.exec(await own.redis.client.info('server'))[1]);
  Object.assign(product, await startProduct({ REDIS_URL: own.redis.url }));
  await castDoubt(product, 3);
});
afterAll(() => product.stop());
const signInRefusal = async (page) => {
  await submitKey(page, API_KEY);
  return page.locator('form').getByRole('alert').innerText();
};

test('a hung Redis is named, the rest is unknown, keys are refused, and all clears by itself', async () => {
  const [{ page }, other] = [await signedIn(), await open()];
  const id = await shownPost(page);
  const count = () => page.getByText('to review').innerText();
  const before = await count();
  process.kill(own.pid, 'SIGSTOP');
  try {
    await page.keyboard.press('e');
    await poll(page);
    const [refusal] = await Promise.all([
      signInRefusal(other.page),
      page.getByText('Failing: Redis').waitFor(),
    ]);
    expect(refusal).toContain('Redis is not answering');
    await page.getByText(new RegExp(`${id} by @.* could not be saved. Redis`)).waitFor();
    expect(await panel(page, 'Status').getByRole('img', { name: 'unknown' }).count()).toBe(8);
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
  await poll(page);
  await expect.poll(count, { timeout: 30_000 }).toBe(before);
});

test('a full Redis is named, also when signing in, and keys are refused', async () => {
  const { page } = await signedIn();
  const id = await shownPost(page);
  await own.redis.client.config('SET', 'maxmemory', '1');
  onTestFinished(() => own.redis.client.config('SET', 'maxmemory', '0'));
  expect(await signInRefusal((await open()).page)).toContain('Redis is full');
  await poll(page);
  await page.getByText('Failing: Redis').waitFor();
  await page.keyboard.press('e');
  await page.getByText('could not be saved. Redis is full').waitFor();
  expect(await shownPost(page)).toBe(id);
});

test('a stopped Redis does not keep the browser signed in, and is named when signing in', async () => {
  const { page } = await signedIn();
  await own.redis.stop();
  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.getByLabel('API key').waitFor();
  expect(await page.context().cookies()).toEqual([]);
  expect(await signInRefusal(page)).toContain('Redis is not answering');
});
