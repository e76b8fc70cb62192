import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser, openPage } from '../support/browser.ts';
import { withClient } from '../support/gateway.ts';
import { API_KEY, startProduct } from '../support/product.ts';
import { orSkip } from './support/cache.ts';
import { startOpenWebUi } from './support/open-webui.ts';

const INSTALL_AND_RUN_MS = 1_200_000;

test.for([
  ['as it comes', {}],
  ['forwarding its headers', { ENABLE_FORWARD_USER_INFO_HEADERS: 'true' }],
])(
  'a correction typed into Open WebUI, %s, is one turn and one audit entry',
  { timeout: INSTALL_AND_RUN_MS },
  async ([, env], { skip }) => {
    const product = withClient(await startProduct());
    onTestFinished(() => product.stop());
    const webUi = await startOpenWebUi({ baseUrl: `${product.gatewayUrl}/v1`, apiKey: API_KEY, env }).catch(
      orSkip(skip),
    );
    onTestFinished(webUi.stop);
    const browser = await launchBrowser();
    onTestFinished(() => browser.close());
    const { page } = await openPage(browser);
    page.setDefaultTimeout(120_000);

    // Open WebUI sends a reply over its socket, so that must have joined first.
    let hasJoined = false;
    page.on('websocket', (socket) =>
      socket.on('framesent', ({ payload }) => (hasJoined ||= `${payload}`.includes('user-join'))),
    );
    await page.goto(webUi.url);
    await page.getByRole('button', { name: "Okay, Let's Go!" }).click();
    await expect.poll(() => hasJoined).toBe(true);
    // On a slow machine the page may not take the first Enter.
    async function send() {
      const sent = page.waitForRequest('**/api/chat/completions', { timeout: 20_000 }).catch(() => null);
      await page.locator('#chat-input').fill('mark 3mkv… as event');
      await page.locator('#chat-input').press('Enter');
      return sent;
    }
    await expect.poll(send, { timeout: 120_000 }).not.toBeNull();
    await page.locator('a[href*="/post/3mkv"]').waitFor();
    const thumbnail = page.locator('img[src*="/sample/"]');
    await expect.poll(() => thumbnail.evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);

    // The message, and then its follow-ups, title and tags.
    const answered = async () =>
      /_count\{method="POST",route="\/v1\/chat\/completions",status="200"\} (\d+)/.exec(
        await (await product.gateway('/metrics')).text(),
      )[1];
    await expect.poll(answered).toBe('4');
    await expect.poll(() => page.title()).toContain('mark 3mkv… as event');
    expect(await product.turns()).toMatchObject([{ message: 'mark 3mkv… as event', status: 'completed' }]);
    expect(await product.audit()).toMatchObject([{ actor: 'api', summary: expect.stringContaining('3mkv') }]);
  },
);
