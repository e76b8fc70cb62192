import { Redis } from 'ioredis';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { hydrated, overflows, violationsOn } from '../../support/browser.ts';
import { castDoubt } from '../../support/doubtful-posts.ts';
import { sharedGateway } from '../../support/gateway.ts';
import { addOperator } from '../../support/operator.ts';
import { button, panel, poll, say, shownPost, submitKey, textOf, useBrowser } from './browser.ts';

const product = sharedGateway({}, {});
const { open, signedIn } = useBrowser(product);

let mia;
beforeAll(async () => {
  mia = await addOperator(product, 'Mia Lindqvist', 'moderator');
});

async function asModerator(path, options) {
  const opened = await open(options, product, path);
  await submitKey(opened.page, mia.key);
  await button(opened.page, 'Sign out').waitFor();
  await hydrated(opened.page);
  return opened;
}

test("it says who is signed in, and a moderator corrects, undoes and answers an owner's removal", async () => {
  const [, , unwanted] = await castDoubt(product, 3);
  await product.chat('add rule: Nothing by Invicta');
  await product.chat('reclassify all');
  await product.chat(`remove ${unwanted}`);
  const { page, errors } = await asModerator('/console', { viewport: { width: 360, height: 720 } });
  await page.getByText('Mia Lindqvist, moderator').waitFor();
  expect(await page.content()).not.toMatch(/Invicta|Reclassify all/);
  expect(await button(page, 'Undo: Rewrote').count()).toBe(0);
  expect([await overflows(page), await violationsOn(page)]).toEqual([false, []]);

  const id = await shownPost(page);
  await page.keyboard.press('o');
  await expect.poll(() => textOf(page, 'Recent changes')).toContain('Mia Lindqvist');
  await page.keyboard.press('u');
  await expect.poll(() => shownPost(page)).toBe(id);

  await panel(page, 'Waiting for approval').getByRole('button', { name: 'Approve' }).click();
  await expect.poll(async () => (await product.audit())[0].actor).toBe('api, approved by Mia Lindqvist');
  expect(errors).toEqual([]);
});

test("a watch's form has private notes for an owner alone, and a moderator's edit keeps them", async () => {
  const [handle] = (await product.json('/api/v1/authors')).handles;
  const [{ id }] = (await product.json(`/api/v1/watches?handle=${handle}`)).items;
  await product.gateway('/api/v1/tools/updateWatch', { json: { watch: id, privateNotes: 'Paid 900' } });

  const { page } = await asModerator(`/console/watch/${id}`);
  await page.getByLabel('Nickname').fill('Sunday best');
  expect(await page.getByLabel('Private notes').count()).toBe(0);
  await button(page, 'Save details').click();
  await expect.poll(async () => (await product.audit())[0].actor).toBe('Mia Lindqvist');

  const { page: owners } = await signedIn(`/console/watch/${id}`);
  await owners.getByText('The first key, owner').waitFor();
  expect(await owners.getByLabel('Private notes').inputValue()).toBe('Paid 900');
});

test('a moderator mutes words, releases a held post and answers the inbox, each under their name', async () => {
  const redis = new Redis(product.redisUrl);
  onTestFinished(() => redis.disconnect());
  await openCollection(redis, 'wristcheck-sample:').addRequest({
    from: { did: 'did:web:ann.example', name: '@ann.example' },
    uri: 'at://did:web:ann.example/app.bsky.feed.post/3mkrequest222',
    text: 'Someone is posting adverts',
  });
  const lastChange = async () => (await product.audit())[0];

  const { page, errors } = await asModerator('/console/held');
  await page.getByLabel('Mute a word or phrase').fill('the');
  await page.keyboard.press('Enter');
  await page.getByText('It says “the”').waitFor();
  await button(page, 'Release').click();
  await expect.poll(lastChange).toMatchObject({ action: 'release', actor: 'Mia Lindqvist' });

  await page.getByRole('link', { name: 'Inbox' }).click();
  await page.getByText('Someone is posting adverts').waitFor();
  await panel(page, 'Inbox').getByRole('button', { name: 'Dismiss' }).click();
  await expect.poll(lastChange).toMatchObject({ action: 'inbox', actor: 'Mia Lindqvist' });
  expect(errors).toEqual([]);
});

test('an open console returns to the form when its moderator is revoked, and forgets their chat', async () => {
  const { page } = await asModerator();
  await say(page, 'house rules');
  await expect.poll(() => textOf(page, 'Chat')).toContain('Only an owner may do that.');
  await product.cli(['operators', 'revoke', 'Mia Lindqvist']);
  await poll(page);
  await page.getByLabel('API key').waitFor();
  await expect.poll(() => page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain('house rules');
  await submitKey(page, mia.key);
  await page.getByText('That is not the API key.').waitFor();
});
