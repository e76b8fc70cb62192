import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { withSocial } from '../../support/bluesky/social.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { startModel } from '../../support/model.ts';
import { freePort } from '../../support/ports.ts';
import { runCli } from '../../support/product.ts';
import { signUp } from '../../support/sign-up.ts';
import { startBot } from './bot.ts';
import { makeList, recordsOf, repliesTo, replyFrom, say } from './talk.ts';

const YAML = `# My bot
agents:
  - name: MyAgent      # the curator
    channels:
      bluesky:
        # Quick, for a test
        notifications: {intervalSec: 1}
`;

describe('a running channel', () => {
  let bluesky, model, product, bot, ann, bob;
  const lettabot = async (...args) => {
    const result = await product.cli(['bluesky', ...args, '--agent', 'myagent']);
    expect(result).toMatchObject({ code: 0 });
    return result.stdout;
  };
  const subscribed = () => bluesky.jetstream.subscriptions.at(-1)?.getAll('wantedDids');
  const mention = () => say(ann, `@${bot.handle} good day to you`);
  const runtimeFile = () => join(product.cwd, 'data', 'bluesky-runtime.json');

  beforeAll(async () => {
    [bluesky, model] = [withSocial(await startBluesky()), await startModel({ script: () => 'Good day.' })];
    [bot, ann, bob] = await Promise.all(['bot', 'ann', 'bob'].map((name) => signUp(bluesky, name)));
    product = await startBot(bluesky, YAML, {
      env: { ...bot.login, ...model.env, HASHTAG_TO_WATCH: undefined },
    });
  });
  afterAll(async () => {
    for (const part of [product, model, bluesky]) await part?.stop();
  });

  test('set-default turns the channel on, with no restart', async () => {
    expect(await lettabot('set-default', 'mention-only')).toContain('now enabled');
    await expect.poll(product.channel).toMatchObject({ lastPollAt: expect.any(String) });
    expect((await replyFrom(bot, await mention())).record.text).toContain('Good day.');
  });

  test('add-did, add-list and refresh-lists change the subscription, and the file keeps its comments', async () => {
    await lettabot('add-did', ann.did, '--mode', 'open');
    await expect.poll(subscribed).toEqual([ann.did]);
    await replyFrom(bot, await say(ann, 'Not a mention'));

    const list = await makeList(bot, [bob]);
    const addedAt = Date.now();
    await lettabot('add-list', list.uri);
    await expect.poll(subscribed).toEqual([ann.did, bob.did]);
    // With the old cursor, the posts that Bob made before he was added would be answered. A tick's worth may be.
    expect(Number(bluesky.jetstream.subscriptions.at(-1).get('cursor')) / 1000).toBeGreaterThan(
      addedAt - 1000,
    );
    const newcomer = bluesky.account('newcomer.test');
    await list.add(newcomer);
    await lettabot('refresh-lists');
    await expect.poll(subscribed).toContain(newcomer.did);
    expect(readFileSync(join(product.cwd, 'lettabot.yaml'), 'utf8').startsWith(YAML)).toBe(true);
  });

  test('a list that cannot be read keeps its last members', async () => {
    const before = subscribed();
    bluesky.fault('502', { only: 'getList' });
    await lettabot('refresh-lists');
    await expect.poll(() => product.stderr).toContain('last known members');
    await replyFrom(bot, await say(ann, 'Still here'));
    expect(subscribed()).toEqual(before);
    bluesky.fault(null);
  });

  test('the kill switch drops a queued reply, and a mention from while it was on is answered afterwards', async () => {
    const asked = model.requests.length;
    model.fault = 'slow';
    const queued = await mention();
    await expect.poll(() => model.requests.length).toBeGreaterThan(asked);
    await lettabot('disable');
    model.fault = undefined;
    await expect.poll(bluesky.jetstream.listeners).toBe(0);
    expect(JSON.parse(readFileSync(runtimeFile(), 'utf8')).agents.MyAgent.disabled).toBe(true);

    const meanwhile = await mention();
    await product.chat('post to Bluesky: Hello');
    expect(await product.chat('approve')).toContain('kill switch');
    expect(await repliesTo(bot, meanwhile)).toEqual([]);

    await lettabot('enable');
    await replyFrom(bot, meanwhile);
    await product.caughtUp();
    expect(await repliesTo(bot, queued)).toEqual([]);
  });

  test('an approved post of the agent’s reaches Bluesky', async () => {
    await product.chat('post to Bluesky: Hello #WristCheck');
    const reply = await product.chat('approve');
    const [{ uri, record }] = (await recordsOf(bot)).filter((post) => !post.record.reply);
    expect(record.text).toBe('Hello #WristCheck');
    expect(reply).toContain(`/post/${uri.split('/').at(-1)}`);
  });

  test('the switch follows an edit of its file, and survives a restart', async () => {
    writeFileSync(runtimeFile(), JSON.stringify({ agents: { MyAgent: { disabled: true } } }));
    await expect.poll(bluesky.jetstream.listeners).toBe(0);
    await product.stop();
    product = await startBot(bluesky, '', { env: product.env, cwd: product.cwd });
    expect(product.stdout).toContain('The kill switch is on');
    writeFileSync(runtimeFile(), JSON.stringify({ agents: { MyAgent: { disabled: false } } }));
    await replyFrom(bot, await mention());
  });

  test('a broken edit of lettabot.yaml is named, and the channel goes on as it was', async () => {
    const file = join(product.cwd, 'lettabot.yaml');
    const good = readFileSync(file, 'utf8');
    writeFileSync(file, good.replace('mention-only', 'shouting'));
    await expect.poll(() => product.stderr).toMatch(/lettabot.yaml line \d+.*keeps its settings/);
    await replyFrom(bot, await mention());
    writeFileSync(file, good);
  });

  test.each([
    [['post', '--text', 'x'.repeat(301)], 1, /301 characters.*--threaded/],
    [['post', '--text', ' '], 1, /no text/],
    [['post'], 2, /--text/],
    [['like', 'at://did:plc:gone/app.bsky.feed.post/3kaaaaaaaaaa2'], 1, /does not show/],
    [['repost', 'yesterday'], 1, /is not a post/],
    [['disable', '--agent', 'nobody'], 1, /No agent is named nobody.*MyAgent/],
    [['add-did', 'ann.bsky.social'], 2, /not a handle/],
    [['add-list', 'collectors'], 2, /app.bsky.graph.list/],
    [['set-default', 'loud'], 2, /mention-only/],
    [['publish-feed'], 1, /HASHTAG_TO_WATCH/],
  ])('bluesky %j is refused with the cause, and writes nothing', async (args, code, stderr) => {
    const written = bluesky.records.size;
    expect(await product.cli(['bluesky', ...args])).toMatchObject({
      code,
      stdout: '',
      stderr: expect.stringMatching(stderr),
    });
    expect(bluesky.records.size).toBe(written);
  });
});

test('the kill switch reaches its file while Redis is away', async () => {
  const { code, stderr, cwd } = await runCli(['bluesky', 'disable'], {
    env: { REDIS_URL: `redis://127.0.0.1:${await freePort()}` },
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('bluesky-runtime.json only')]);
  expect(
    JSON.parse(readFileSync(join(cwd, 'data/bluesky-runtime.json'), 'utf8')).agents.lettabot.disabled,
  ).toBe(true);
});
