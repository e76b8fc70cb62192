import { randomUUID } from 'node:crypto';
import { parseRssFeed } from 'feedsmith';
import OpenAI from 'openai';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchBrowser, openPage } from './support/browser.ts';
import { startModel } from './support/model.ts';
import { byTopic, call, operatorOf } from './support/operator.ts';
import { API_KEY, startProduct } from './support/product.ts';
import { signUp } from './support/sign-up.ts';

const PELAGOS = { kind: 'unique-watch', brand: 'Tudor', model: 'Pelagos 39', references_post_id: null };

const curator = byTopic({
  Heartbeat: [
    call('searchHashtag'),
    ([{ ids }]) => call('storePost', { ids }),
    ([, { ids }]) => call('classifyWatch', { ids }),
    'Stored and classified.',
  ],
  'Which watch': [call('findPosts', { query: 'pelagos' }), 'The Pelagos.'],
});

/** The classifier is offered none of the agent's tools. */
const script = (request) =>
  request.tools.includes('storePost') || request.tools.includes('findPosts')
    ? curator(request)
    : JSON.stringify({ ...PELAGOS, confidence: 0.95, reason: 'It is named outright.' });

/**
 * The main job, from a photo on Bluesky to a correction on the page, in the order that it happens.
 * `network` is Bluesky's `{ env }`, and `connect(model)` gives a Letta server's `{ env, stop }`.
 */
export function mainPath(network, connect) {
  const hashtag = `Wrist${randomUUID().slice(0, 8)}`;
  let model, letta, ann, product, browser, post;

  beforeAll(async () => {
    model = await startModel({ script });
    letta = await connect(model);
    ann = await signUp(network, 'ann');
    const bot = await signUp(network, 'bot');
    product = await startProduct(
      {
        ...network.env,
        ...bot.login,
        ...letta.env,
        HASHTAG_TO_WATCH: `#${hashtag}`,
        POLLING_FREQ_SECONDS: '2',
        WATCH_CLASSIFIER_ASK_ALL: 'true',
        // So that it is the heartbeat that finds the post.
        BLUESKY_JETSTREAM_URL: 'off',
      },
      { bin: 'wristcheck' },
    );
    browser = await launchBrowser();
  });

  afterAll(async () => {
    await browser?.close();
    await product?.stop();
    await letta?.stop();
    await model?.stop();
  });

  const gallery = (path) => fetch(product.galleryUrl + path);
  const stats = async () => (await gallery('/api/watch-stats')).json();
  const meta = async () => (await (await gallery(`/api/posts/${post.rkey}`)).json()).watchMeta;

  test('the agent stores and classifies a tagged photo on its heartbeat', async () => {
    post = await ann.post(`New to me: a Tudor Pelagos 39 #${hashtag}`, { alt: 'A black dial' });
    const { get, events } = operatorOf(product);
    const beats = () => get('/v1/runs?status=completed');
    await expect.poll(beats, { timeout: 100_000 }).toHaveLength(1);

    const calls = (await events((await beats())[0].id)).flatMap((event) => event.tool_call?.name ?? []);
    expect(calls).toEqual(['searchHashtag', 'storePost', 'classifyWatch']);
    await expect.poll(meta).toMatchObject({ ...PELAGOS, confidence: 0.95 });
  }, 180_000);

  test('a feed reader gets the post', async () => {
    const { items } = parseRssFeed(await (await gallery('/rss.xml')).text());
    expect(items).toHaveLength(1);
    expect(items[0].link).toContain(`/post/${post.rkey}`);
    expect(items[0].description).toContain('New to me');
  });

  test('the page shows the post, and changes when an OpenAI client marks it as an event', async () => {
    const { page } = await openPage(browser);
    await page.goto(product.galleryUrl);
    const card = page.getByRole('article');
    expect(await card.getByRole('heading').textContent()).toBe('Pelagos 39');
    expect(await card.getByAltText('A black dial').count()).toBe(1);
    expect(await stats()).toMatchObject({ uniqueCount: 1 });

    const client = new OpenAI({ baseURL: `${product.gatewayUrl}/v1`, apiKey: API_KEY });
    const messages = [{ role: 'user', content: `mark ${post.rkey.slice(0, 9)}… as event` }];
    const { choices } = await client.chat.completions.create({ model: 'lettabot', messages });
    expect(choices[0].message.content).toContain('event');

    expect(await meta()).toMatchObject({ kind: 'event', brand: null });
    expect(await stats()).toMatchObject({ uniqueCount: 0 });
    await page.reload();
    expect(await card.textContent()).toMatch(/event.*New to me/i);
    expect(await card.getByRole('heading').count()).toBe(0);
  });

  test('after a restart the correction stands, and the same agent answers in a stream', async () => {
    expect(await product.chat('Which watch is newest?')).toBe('The Pelagos.');
    expect(await product.stop()).toBe(0);
    product = await startProduct(product.env, { cwd: product.cwd, bin: 'wristcheck' });
    expect(await meta()).toMatchObject({ kind: 'event' });

    const client = new OpenAI({ baseURL: `${product.gatewayUrl}/v1`, apiKey: API_KEY });
    const messages = [{ role: 'user', content: 'Which watch was it again?' }];
    const reply = await client.chat.completions.stream({ model: 'lettabot', messages }).finalContent();
    expect(reply).toBe('The Pelagos.');
    expect(JSON.stringify(model.requests.at(-1).messages)).toContain('Which watch is newest?');
  });
}
