import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { conversationOf } from '../../agent/runs/conversations.ts';
import { startModel } from '../support/model.ts';
import { byTopic, call, gate, operatorOf, shelfOf } from '../support/operator.ts';
import { freePort } from '../support/ports.ts';
import { runCli, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

function useProduct(settings) {
  const scene = {};
  beforeAll(async () => {
    const [redis, model] = await Promise.all([startRedis(), startModel({ script: byTopic({}) })]);
    const env = { ...model.env, REDIS_URL: redis.url, HASHTAG_TO_WATCH: 'Sketches', ...settings };
    const product = await startProduct(env, { role: 'agent' });
    Object.assign(scene, operatorOf(product), shelfOf(redis), { redis, model, product });
  });
  afterAll(async () => {
    await scene.product.stop();
    await Promise.all([scene.redis.stop(), scene.model.stop()]);
  });
  return scene;
}

describe('with the classifier off and no approvals', () => {
  const scene = useProduct({ WATCH_CLASSIFIER_MODEL: 'off', APPROVAL_REQUIRED: 'none' });
  const WATCH_WORDS = /watch|brand|follow-on|canonical/i;

  test('no reply speaks of watches', async () => {
    const id = await scene.add({ text: 'A heron', pictures: 2 });
    const messages = [
      'help',
      'stats',
      'status',
      'review',
      'search heron',
      `show ${id}`,
      `mark ${id} as event`,
    ];
    for (const message of [...messages, `use image 2 as hero for ${id}`, 'undo', 'audit']) {
      expect((await scene.say(message)).reply).not.toMatch(WATCH_WORDS);
    }
  });

  test('nor does anything that the model is given', async () => {
    scene.model.script = byTopic({ Look: [call('findPosts'), call('getStats'), 'Seen.'] });
    await scene.say('Look');
    expect(JSON.stringify(scene.model.requests.at(-1).body)).not.toMatch(WATCH_WORDS);
  });

  test('a removal happens at once', async () => {
    const id = await scene.add();
    await scene.say(`remove ${id}`);
    expect(await scene.kindOf(id)).toBe('gone');
  });
});

describe('with short limits', () => {
  const scene = useProduct({
    WATCH_CLASSIFIER_MODEL: 'catalogue',
    TURN_TIMEOUT_SECONDS: '3',
    APPROVAL_TTL_SECONDS: '1',
    RUN_TTL_SECONDS: '5',
  });

  test('an approval that nobody gives expires, and then so does its run', async () => {
    const id = await scene.add();
    const { runId } = await scene.say(`remove ${id}`);
    await expect.poll(async () => (await scene.run(runId)).status).toBe('cancelled');
    await scene.say('approve');
    expect(await scene.kindOf(id)).toBe('unique-watch');
    await expect.poll(async () => (await scene.product.gateway(`/v1/runs/${runId}`)).status).toBe(404);
    expect(await scene.redis.client.keys(`*${runId}*`)).toEqual([]);
  });

  test('an agent that waits for another gives up in time, and takes the other turn with it', async () => {
    scene.model.script = byTopic({
      Ask: [call('sendMessageToAgentAndWait', { agent: 'concierge', message: 'Dawdle' })],
      Dawdle: [gate().step],
    });
    expect(await scene.say('Ask')).toMatchObject({
      status: 'failed',
      reply: expect.stringContaining('limit of 3 s'),
    });
    expect(await scene.get('/v1/runs?status=running')).toEqual([]);
  });

  test('a turn ends when its time is up', async () => {
    scene.model.script = byTopic({ Dawdle: [gate().step] });
    expect((await scene.say('Dawdle')).reply).toContain('limit of 3 s');
  });
});

describe('with no login, and Jetstream down', async () => {
  const scene = useProduct({ BLUESKY_JETSTREAM_URL: `ws://127.0.0.1:${await freePort()}` });

  test('neither status nor check now passes that off as success', async () => {
    await expect
      .poll(async () => (await scene.say('status')).reply)
      .toMatch(/Collecting: #Sketches, last success never\. Jetstream at 127\.0\.0\.1:\d+ failed/);
    expect((await scene.say('check now')).reply).toMatch(/^The check failed: Jetstream at/);
  });
});

test('a mistyped tool in lettabot.yaml stops the start, with a suggestion', async () => {
  const files = { 'lettabot.yaml': 'agent:\n  tools: [getStat]\n' };
  const { code, stderr } = await runCli(['start', '--role', 'agent'], {
    files,
    env: { API_PORT: `${await freePort()}` },
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('Did you mean getStats?')]);
});

test.each([
  ['shared', [], 1],
  ['shared', ['bluesky'], 2],
  ['per-channel', [], 2],
  ['per-chat', [], 3],
  ['disabled', [], 4],
])(
  "mode %s with perChannel %j spreads an operator's four messages over %i histories",
  (mode, perChannel, count) => {
    const historyOf =
      (role) =>
      ([channel, chat], id) =>
        conversationOf(
          `${id}`,
          { caller: { id: role, role, name: role }, channel, chat },
          { mode, perChannel },
        );
    const places = [
      ['api', 'a'],
      ['api', 'a'],
      ['api', 'b'],
      ['bluesky', 'did:web:ann.example'],
    ];
    const histories = places.map(historyOf('owner'));
    expect(new Set(histories).size).toBe(count);
    for (const other of [...places.map(historyOf('heartbeat')), ...places.map(historyOf('public'))]) {
      expect(histories).not.toContain(other);
    }
  },
);
