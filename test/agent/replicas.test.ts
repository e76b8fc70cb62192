import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';
import { startBluesky } from '../support/bluesky.ts';
import { startModel } from '../support/model.ts';
import { byTopic, call, gate, operatorOf, shelfOf, textOf } from '../support/operator.ts';
import { scratchFolder, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const durable = ['--dir', scratchFolder(), '--appendonly', 'yes', '--appendfsync', 'always'];

let redis = await startRedis(durable);
const [bluesky, model] = await Promise.all([startBluesky(), startModel()]);
const env = {
  ...bluesky.env,
  ...model.env,
  BLUESKY_JETSTREAM_URL: 'off',
  REDIS_URL: redis.url,
  HASHTAG_TO_WATCH: 'WristCheck',
  POLLING_FREQ_SECONDS: '1',
  WATCH_CLASSIFIER_MODEL: 'catalogue',
};
const files = { 'lettabot.yaml': 'conversations: { mode: per-chat }' };
const products = await Promise.all([1, 2].map(() => startProduct(env, { role: 'agent', files })));
const [one, two] = products.map(operatorOf);

afterAll(async () => {
  await Promise.all(products.map((product) => product.stop()));
  await Promise.all([redis, bluesky, model].map((part) => part.stop()));
});

async function aPostArrives() {
  const { rkey } = bluesky.post('ann.example', 'My Tudor Pelagos #WristCheck');
  await expect.poll(() => shelfOf(redis).kindOf(rkey), { timeout: 50_000 }).not.toBe('gone');
  return rkey;
}

test('one beat runs at a time, however many are asked for', async () => {
  let [searching, most] = [0, 0];
  bluesky.route('app.bsky.feed.searchPosts', async (request, search) => {
    most = Math.max(most, ++searching);
    await sleep(200);
    searching--;
    return search(request);
  });
  // Each has a chat of its own, or the second would only queue behind the first.
  await Promise.all([one.say('check now', { chat: 'a' }), two.say('check now', { chat: 'b' })]);
  expect(most).toBe(1);
});

test('a run is followed, queued behind and cancelled from the other replica', async () => {
  const held = gate();
  model.script = byTopic({ Dawdle: [held.step] });
  const slow = await one.begin('Dawdle');
  await held.reached;
  const [followed, next] = [two.events(slow), await two.begin('Hello')];
  expect((await two.run(next)).status).toBe('created');
  await two.post(`/v1/runs/${slow}/cancel`);
  expect((await followed).at(-1).status).toBe('cancelled');
  expect(textOf(await one.events(next))).toBe('Noted.');
});

test('a turn and the schedule outlive a restart of Redis', async () => {
  // A post that Bluesky does not have would be hidden by the next re-check.
  const [id, held] = [await aPostArrives(), gate()];
  model.script = byTopic({ Work: [held.step, 'Done.'] });
  const run = await one.begin('Work');
  await held.reached;
  await redis.stop();
  held.release(call('setOverride', { ids: [id], kind: 'event' }));
  redis = await startRedis(durable, redis.port);

  await expect.poll(async () => (await two.run(run)).status).toBe('completed');
  expect(await shelfOf(redis).kindOf(id)).toBe('event');
  await aPostArrives();
});

test('a full Redis is named, and everything goes on once it has room', async () => {
  const held = gate();
  model.script = byTopic({ Work: [held.step] });
  const run = await one.begin('Work');
  await held.reached;
  await redis.client.config('SET', 'maxmemory', 1);
  held.release('Done.');
  expect((await two.say('stats')).reply).toContain('Redis is full');
  // It stays full until the background work has met it too.
  const refused = async () =>
    Number(/errorstat_OOM:count=(\d+)/.exec(await redis.client.info('errorstats'))[1]);
  await expect.poll(refused).toBeGreaterThan((await refused()) + 10);
  await redis.client.config('SET', 'maxmemory', 0);

  expect((await two.events(run)).at(-1).message_type).toBe('stop_reason');
  expect((await two.say('Hello')).reply).toBe('Noted.');
  await aPostArrives();
});

test('when a replica is killed, the other ends its run and takes over', async () => {
  const held = gate();
  model.script = byTopic({ Work: [held.step] });
  const run = await one.begin('Work');
  await held.reached;
  const queued = await one.begin('Hello');
  await products[0].stop('SIGKILL');

  expect((await two.events(run)).at(-1).status).toBe('failed');
  expect(textOf(await two.events(queued))).toBe('Noted.');
  await aPostArrives();
});
