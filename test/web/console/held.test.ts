import { expect, test } from 'vitest';
import { overflows, violationsOn } from '../../support/browser.ts';
import { castDoubt } from '../../support/doubtful-posts.ts';
import { sharedGateway } from '../../support/gateway.ts';
import { button, shownPost, textOf, useBrowser } from './browser.ts';

const product = sharedGateway({}, {});
const { signedIn } = useBrowser(product);

const isShown = async (id) => (await fetch(`${product.galleryUrl}/api/posts/${id}`)).ok;
const held = async () => (await product.json('/api/v1/held')).items.map(({ post }) => post.id);

test('words are muted in the Held view, where one key releases, removes or blocks, and U takes it back', async () => {
  const { page, errors } = await signedIn('/console/held');
  await page.getByText('Nothing is held').waitFor();
  await page.getByLabel('Mute a word or phrase').fill('the');
  await page.keyboard.press('Enter');
  await page.getByText('It says “the”').waitFor();
  await page.getByRole('heading', { name: 'Held', exact: true }).click();
  const all = await held();
  await page.getByRole('link', { name: `Held ${(await product.json('/api/v1/held')).total}` }).waitFor();
  await expect
    .poll(() =>
      page
        .locator('article img')
        .first()
        .evaluate((image) => image.naturalWidth),
    )
    .toBeGreaterThan(0);
  expect(await violationsOn(page)).toEqual([]);

  for (const [key, action, comes] of [
    ['r', 'release', true],
    ['x', 'remove', false],
    ['b', 'exclude', false],
  ]) {
    const id = await shownPost(page);
    await page.keyboard.press(key);
    await expect.poll(held).not.toContain(id);
    expect(await isShown(id)).toBe(comes);
    expect((await product.audit())[0]).toMatchObject({ action, actor: 'console' });
    await page.keyboard.press('u');
    await expect.poll(held).toEqual(all);
    await expect.poll(() => textOf(page, 'Held')).not.toMatch(/saving/i);
  }

  await page.setViewportSize({ width: 360, height: 720 });
  expect(await overflows(page)).toBe(false);
  await button(page, 'new authors').click();
  await button(page, 'Unmute the').click();
  await expect.poll(() => product.json('/api/v1/holds')).toEqual({ hold: 'new authors', muted: [] });
  await page.getByText('Nothing is held').waitFor();
  expect(errors).toEqual([]);
});

test('the review card removes a post, or blocks its author', async () => {
  await castDoubt(product, 2);
  const { page } = await signedIn();
  for (const key of ['x', 'b']) {
    const id = await shownPost(page);
    await page.keyboard.press(key);
    await expect.poll(() => isShown(id)).toBe(false);
    await page.keyboard.press('u');
    await expect.poll(() => isShown(id)).toBe(true);
    await expect.poll(() => textOf(page, 'Review')).not.toMatch(/saving/i);
  }
});
