import { expect, test } from 'vitest';
import { castDoubt } from '../../support/doubtful-posts.ts';
import { sharedGateway } from '../../support/gateway.ts';
import { panel, poll, say, textOf, useBrowser } from './browser.ts';

const product = sharedGateway({}, {});
const { signedIn } = useBrowser(product);

const chatText = (page) => page.getByRole('log').innerText();
const markByApi = (id, kind) => product.gateway(`/api/v1/posts/${id}/override`, { json: { kind } });

/** Clicks a button, and the same spot again once `moved` resolves, as a slow double click would. */
async function clickTwice(page, button, moved) {
  await button.scrollIntoViewIfNeeded();
  const { x, y } = await button.boundingBox();
  await page.mouse.click(x + 9, y + 9);
  await moved();
  await page.mouse.down({ clickCount: 2 });
  await page.mouse.up({ clickCount: 2 });
}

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

test('what another client asked for is approved or denied here', async () => {
  const [id] = await castDoubt(product, 1);
  const { page } = await signedIn();
  for (const [answer, status] of [
    ['Deny', 200],
    ['Approve', 404],
  ]) {
    await product.chat(`remove ${id}`);
    await poll(page);
    expect(await textOf(page, 'Waiting for approval')).toContain(id);
    await page.getByRole('button', { name: answer }).click();
    await page.getByRole('region', { name: 'Waiting for approval' }).waitFor({ state: 'detached' });
    expect((await fetch(`${product.galleryUrl}/api/posts/${id}`)).status).toBe(status);
  }
  expect(await page.getByRole('region', { name: 'Recent changes' }).innerText()).toContain(
    'approved by console',
  );
});
