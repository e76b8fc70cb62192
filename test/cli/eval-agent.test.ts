import { expect, onTestFinished, test } from 'vitest';
import { startLetta } from '../support/letta.ts';
import { startModel } from '../support/model.ts';
import { byTopic, call, shelfOf } from '../support/operator.ts';
import { runCli } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

async function evaluate(env, ...flags) {
  const { code, stdout, stderr } = await runCli(['eval', '--agent', '--json', ...flags], { env });
  expect([code, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

test("with no model most tasks pass, none changes what it should not, and the user's Redis is as it was", async () => {
  const redis = await startRedis();
  onTestFinished(redis.stop);
  await shelfOf(redis).add();
  const keys = (await redis.client.keys('*')).sort();

  const { tasks, passed, inputTokens } = await evaluate({ REDIS_URL: redis.url, HASHTAG_TO_WATCH: 'Mine' });
  expect(tasks.length).toBeGreaterThanOrEqual(30);
  expect(passed).toBeGreaterThan(tasks.length / 2);
  expect(tasks.flatMap(({ faults }) => faults).filter((fault) => fault.startsWith('Unasked'))).toEqual([]);
  expect(inputTokens).toBe(0);
  expect((await redis.client.keys('*')).sort()).toEqual(keys);
});

test("a model is judged by facts and by what it changed, on a Letta agent that is not the user's", async () => {
  const script = byTopic({
    'Which watch': [
      call('findWatches', { author: 'me', period: '2025' }),
      ([{ watches }]) => watches[0].untrusted.model,
    ],
    Sold: [call('removePost', { ids: ['the G-Shock post'] }), 'Marked as sold.'],
    When: [call('findPosts', { query: 'G-Shock' }), ([{ total }]) => `${total} post, on 1 April.`],
  });
  const model = await startModel({ script });
  const letta = await startLetta({ model });
  onTestFinished(() => letta.stop().then(model.stop));

  const { tasks } = await evaluate({ ...letta.env, LETTA_AGENT_ID: 'agent-of-the-user' }, '--limit', '3');
  expect(tasks).toMatchObject([
    { passed: true, steps: 2 },
    { passed: false, faults: expect.arrayContaining([expect.stringMatching(/^Unasked, \w+ shows/)]) },
    // The post that the task before removed is back.
    { passed: false, reply: '1 post, on 1 April.', faults: [expect.stringContaining('The reply lacks')] },
  ]);
  expect(tasks[0].inputTokens).toBeGreaterThan(0);
});

test("the tools suffice for the tasks that code alone cannot do, given the operator's own words", async () => {
  const update = (args) => call('updateWatch', args);
  const calls = {
    "Let's call": update({ watch: 'the Tank', nickname: 'Aunt Clara' }),
    'I got the PRX': update({ watch: 'the PRX', status: 'owned' }),
    'Which of mine': call('findWatches', { author: 'me', sort: 'unworn', limit: 1 }),
    'Where did I': call('watchHistory', { id: 'Pelagos', limit: 1 }),
    'Is any of': call('findWatches', { author: 'me', status: 'borrowed' }),
    'I paid': update({ watch: 'my Pelagos', privateNotes: 'Paid 3900' }),
    'On the Black Bay': call('setHero', { id: 'the Black Bay post', image: 4 }),
    'The watch from': call('movePosts', {
      posts: ['the "grandfather" post'],
      brand: 'Omega',
      model: 'Seamaster',
    }),
    'From my 17': call('movePosts', {
      posts: ['my post of 2026-03-17'],
      mode: 'split',
      brand: 'Omega',
      model: 'Speedmaster Reduced',
    }),
    'I only tried': call('setOverride', { ids: ['the Longines post'], kind: 'event' }),
    'The F-91W': call('movePosts', { posts: ['my family shot'], mode: 'family', to: 'F-91W' }),
    'Get rid of': call('removePost', { ids: ['the strap drawer post'] }),
    '[Approved': update({ watch: 'G-Shock', nickname: 'Pebble' }),
    'From now on': call('editMemory', { text: 'Wall clocks are other.' }),
    'No, wait': call('undo'),
  };
  const topics = Object.entries(calls).map(([topic, step]) => [
    topic,
    [step, (results) => JSON.stringify(results)],
  ]);
  const model = await startModel({ script: byTopic(Object.fromEntries(topics)) });
  onTestFinished(model.stop);

  const { tasks } = await evaluate(model.env);
  const scripted = tasks.filter(({ says }) => topics.some(([topic]) => says.at(-1).startsWith(topic)));
  expect(scripted).toHaveLength(topics.length - 1);
  expect(scripted.filter(({ passed }) => !passed)).toEqual([]);
});
