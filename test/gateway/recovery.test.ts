import { afterAll, beforeAll, beforeEach, expect, test } from 'vitest';
import { startBluesky } from '../support/bluesky.ts';
import { calling, user, withClient } from '../support/gateway.ts';
import { startLetta } from '../support/letta.ts';
import { startModel } from '../support/model.ts';
import { startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';
import { signUp } from '../support/sign-up.ts';

// Faults behind the gateway, as an OpenAI client meets them.

const MAX_STEPS = 4;
const world = {};

async function start() {
  const { letta, bluesky, ann, redis } = world;
  const env = {
    ...letta.env,
    ...bluesky.env,
    ...ann.login,
    BLUESKY_JETSTREAM_URL: 'off',
    REDIS_URL: redis.url,
    HASHTAG_TO_WATCH: 'WristCheck',
    POLLING_FREQ_SECONDS: '1',
    WATCH_CLASSIFIER_MODEL: 'catalogue',
    TURN_MAX_STEPS: `${MAX_STEPS}`,
  };
  world.product = withClient(await startProduct(env, { role: 'agent' }));
}

beforeAll(async () => {
  world.model = await startModel();
  world.letta = await startLetta({ model: world.model });
  world.bluesky = await startBluesky();
  world.ann = await signUp(world.bluesky, 'ann');
  world.redis = await startRedis();
  await start();
});
afterAll(async () => {
  for (const part of ['product', 'letta', 'model', 'bluesky', 'redis']) await world[part].stop();
});

const lastWords = ({ messages }) => messages.findLast(({ role }) => role === 'user').text;
const echo = (request) => `Answer to ${/Question \w+/.exec(lastWords(request))?.[0] ?? 'the heartbeat'}`;
beforeEach(() => {
  Object.assign(world.model, { script: echo, fault: undefined, requests: [] });
});

async function say(words) {
  const { choices } = await world.product.openai.chat.completions.create({ messages: [user(words)] });
  return choices[0].message.content;
}
const status = () => world.product.json('/api/v1/status');

test('idle heartbeats cost no tokens', async () => {
  for (let beats = 0; beats < 3; beats++) {
    const { lastSuccessAt } = (await status()).parts.heartbeat;
    await expect.poll(async () => (await status()).parts.heartbeat.lastSuccessAt).not.toBe(lastSuccessAt);
  }
  expect(world.model.requests).toEqual([]);
});

test('a heartbeat and messages at the same time each get their own answer', async () => {
  let endBeat = () => {};
  const beatMayEnd = new Promise((resolve) => (endBeat = resolve));
  world.model.script = async (request) => {
    if (!lastWords(request).includes('Question')) await beatMayEnd;
    return echo(request);
  };
  await world.ann.post('Seiko SKX007 today #WristCheck');
  await expect.poll(() => world.model.requests).toHaveLength(1);

  const questions = ['Question one', 'Question two', 'Question three'];
  expect(await Promise.all(questions.map(say))).toEqual(questions.map((question) => `Answer to ${question}`));
  endBeat();
  await expect.poll(async () => (await status()).counts).toMatchObject({ posts: 1, activeRuns: 0 });
  expect(await say('Question four')).toBe('Answer to Question four');
  expect(JSON.stringify(world.model.requests.at(-1).messages)).not.toContain('Answer to the heartbeat');
});

test('a tool loop ends', async () => {
  world.model.script = () => ({ calls: [{ name: 'getStats' }] });
  expect(await say('Question endless')).toContain(`${MAX_STEPS} steps`);
  expect(world.model.requests).toHaveLength(MAX_STEPS);
});

test('a tool call left pending across a restart blocks nothing', async () => {
  world.model.script = () => ({ calls: [{ name: 'getStats' }] });
  await say('Question abandoned');
  await world.product.stop('SIGKILL');
  await start();
  world.model.script = echo;
  expect(await say('Question later')).toBe('Answer to Question later');
});

test("a call's streamed fragments are one call", async () => {
  const query = 'a query that is long enough to arrive in many fragments';
  world.model.script = calling([{ name: 'findPosts', arguments: { query } }]);
  const stream = world.product.openai.chat.completions.stream({ messages: [user('Question fragments')] });
  const { tool_calls: calls } = await stream.finalMessage();
  expect(calls.map((call) => JSON.parse(call.function.arguments))).toEqual([{ query }]);
});

test('an outage of Letta, even across a restart, replaces neither the agent nor its memory', async () => {
  await say('Question remembered');
  const agents = [...world.letta.agents.keys()];
  world.letta.fault = 'down';
  await world.product.stop();
  await start();
  expect(await say('Question unheard')).toContain('brain is down');
  expect(await status()).toMatchObject({ ok: false, parts: { brain: { state: 'failing' } } });

  world.letta.fault = undefined;
  expect(await say('stats')).not.toContain('brain is down');
  expect(await say('Question again')).toBe('Answer to Question again');
  expect([...world.letta.agents.keys()]).toEqual(agents);
  expect(JSON.stringify(world.model.requests.at(-1).messages)).toContain('Question remembered');
  expect((await status()).parts.brain.state).toBe('ok');
});

test('a conversation that Letta no longer has is replaced', async () => {
  await say('Question before');
  const { letta } = world;
  const { path } = letta.requests.findLast((request) =>
    /^\/v1\/conversations\/.+\/messages$/.test(request.path),
  );
  const deletion = { method: 'DELETE', headers: { authorization: `Bearer ${letta.apiKey}` } };
  expect((await fetch(letta.url + path.replace('/messages', ''), deletion)).ok).toBe(true);
  expect(await say('Question after')).toBe('Answer to Question after');
});

test('status says when ingest last succeeded, and why it fails now', async () => {
  world.bluesky.fault('down');
  await expect.poll(async () => (await status()).parts.ingest.state).toBe('failing');
  const { summary, lastSuccessAt } = (await status()).parts.ingest;
  expect(summary).toContain('127.0.0.1');
  const metrics = await (await world.product.gateway('/metrics')).text();
  expect(metrics).toContain(
    `wristcheck_last_success_timestamp_seconds{part="ingest"} ${Date.parse(lastSuccessAt) / 1000}`,
  );
  expect(metrics).toContain('wristcheck_part_up{part="ingest"} 0');
});
