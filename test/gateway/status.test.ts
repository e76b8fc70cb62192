import { mkdirSync, rmSync } from 'node:fs';
import { afterAll, afterEach, beforeAll, expect, test, vi } from 'vitest';
import { startBluesky } from '../support/bluesky.ts';
import { user, withClient } from '../support/gateway.ts';
import { startModel } from '../support/model.ts';
import { scratchFolder, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const VERDICT = { kind: 'family', brand: null, model: null, references_post_id: null, confidence: 0.9 };
const sensible = ({ system }) =>
  system.includes('references_post_id') ? JSON.stringify({ ...VERDICT, reason: 'Scripted.' }) : 'Noted.';

const disk = scratchFolder();
let redis, bluesky, model, product;

beforeAll(async () => {
  [redis, bluesky, model] = await Promise.all([
    startRedis(['--dir', disk]),
    startBluesky(),
    startModel({ script: sensible }),
  ]);
  const env = {
    ...{ ...bluesky.env, ...bluesky.login('bot.test'), ...model.env },
    REDIS_URL: redis.url,
    HASHTAG_TO_WATCH: 'WristCheck',
    // No scheduled beat comes to clear a failure.
    POLLING_FREQ_SECONDS: '3600',
    RATE_LIMIT_PER_MINUTE: '0',
  };
  product = withClient(await startProduct(env, { role: 'agent' }));
  await clears();
});
// Every failure must clear by itself once its cause is gone.
afterEach(() => clears());
afterAll(async () => {
  redis.hang(false);
  for (const part of [product, model, bluesky, redis]) await part.stop();
});

/** The summary of each part that fails. */
async function failing() {
  const { parts } = await product.json('/api/v1/status');
  const failed = Object.entries(parts).filter(([, { state }]) => state === 'failing');
  return Object.fromEntries(failed.map(([name, { summary }]) => [name, summary]));
}
const clears = () => vi.waitFor(async () => expect(await failing()).toEqual({}), 30_000);
const saying = (words) => expect.stringMatching(words);
const metrics = async () => (await product.gateway('/metrics')).text();

async function expectRedisNamed(words, status) {
  await expect.poll(failing).toEqual({ redis: saying(words) });
  expect(await product.chat('status')).toMatch(words);
  expect(await metrics()).toMatch(
    /part_up\{part="redis"\} 0.*failure_info\{part="redis",advice=".*keeps trying/s,
  );
  expect((await product.gateway('/health')).status).toBe(503);
  const refusal = await product.gateway('/v1/chat/completions', { json: { messages: [user('undo')] } });
  expect([refusal.status, (await refusal.json()).error.message]).toEqual([status, saying(words)]);
}

test('the documented fields of ingest are in the status', async () => {
  await product.chat('check now');
  const date = saying(/^\d{4}-/);
  expect((await product.json('/api/v1/status')).parts.ingest).toMatchObject({
    lastSuccessAt: date,
    error: null,
    search: { catchingUp: false, staged: 0 },
    jetstream: { host: saying(/^127/), waiting: 0 },
    recheck: { lastSuccessAt: date, error: null },
  });
});

test('a Redis with no memory left is named, and not the parts that wait for it', async () => {
  await redis.client.config('SET', 'maxmemory', '1');
  await expectRedisNamed(/^Redis is full.*Raise its maxmemory/, 507);
  expect((await product.json('/api/v1/status')).counts).toHaveProperty('posts');
  await redis.client.config('SET', 'maxmemory', '0');
});

test('a Redis that cannot write to its disk is named', async () => {
  rmSync(disk, { recursive: true });
  await redis.client.config('SET', 'save', '3600 1');
  await redis.client.bgsave();
  await expectRedisNamed(/^Redis cannot write to its disk.*Free some space/, 507);
  mkdirSync(disk);
  await redis.client.config('SET', 'save', '');
});

test('a Redis that hangs is named', async () => {
  redis.hang(true);
  await expectRedisNamed(/^Redis is not answering\. Wristcheck keeps trying/, 503);
  redis.hang(false);
});

test('an outage of Bluesky is laid on ingest, and clears before the next beat is due', async () => {
  bluesky.fault('down');
  await product.chat('check now');
  expect(await failing()).toEqual({
    ingest: saying(/Bluesky.*Cannot reach.*keeps trying.*check the network/),
  });
  expect(await product.chat('status')).toMatch(/Collecting: .*Bluesky.*keeps trying/);
  bluesky.fault(null);
});

test('a model that has stopped limiting requests clears with no message', async () => {
  model.fault = 'rate-limited';
  await product.chat('Hello there');
  expect(await failing()).toEqual({ brain: saying(/limiting requests.*keeps trying/) });
  model.fault = undefined;
});

test('a model that answers prose shows on the classifier, until it answers well', async () => {
  model.script = () => 'What a fine watch!';
  bluesky.post('ann.example', 'Office day #WristCheck');
  await product.chat('check now');
  await expect.poll(failing).toEqual({ classifier: saying(/gave no valid answer.*keeps trying/) });
  model.script = sensible;
});

test('a model that hangs is not called down, and holds up no command', async () => {
  model.fault = 'slow';
  const run = await product.begin('Hello again');
  await expect
    .poll(failing)
    .toEqual({ brain: saying(/^The model has not answered for \d+ s\. It may only be slow/) });
  const reply = await product.chat('status');
  expect(reply).toMatch(/Brain: direct\. The model has not answered/);
  expect(reply).not.toContain('down');
  expect(await product.statusOf(run)).toBe('running');
  model.fault = undefined;
});
