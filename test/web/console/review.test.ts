import { expect, test } from 'vitest';
import { overflows, violationsOn } from '../../support/browser.ts';
import { castDoubt } from '../../support/doubtful-posts.ts';
import { sharedGateway } from '../../support/gateway.ts';
import { say, shownPost, textOf, useBrowser } from './browser.ts';

const product = sharedGateway({}, {});
const { signedIn } = useBrowser(product);

const metaOf = async (id) => (await (await fetch(`${product.galleryUrl}/api/posts/${id}`)).json()).watchMeta;
const doubts = async () => (await product.json('/api/v1/review')).items;
const markByApi = (id, kind) => product.gateway(`/api/v1/posts/${id}/override`, { json: { kind } });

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
  const keyFor = ({ meta }) =>
    meta.unidentified || (meta.kind === 'unique-watch' && !meta.brand) ? 'o' : 'y';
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

test.each([
  ['light', 1440],
  ['dark', 375],
])(
  'in the %s theme at %i px there is no axe violation, console error or sideways scroll',
  async (colorScheme, width) => {
    await castDoubt(product, 3);
    const { page, errors } = await signedIn('/console', { colorScheme, width, height: 900 });
    async function expectClean() {
      expect(await violationsOn(page)).toEqual([]);
      expect(await overflows(page)).toBe(false);
    }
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
