import { afterAll, beforeAll, beforeEach, describe, expect, test, vi } from 'vitest';
import { startBluesky } from '../support/bluesky.ts';
import { startLetta } from '../support/letta.ts';
import { startModel } from '../support/model.ts';
import { byTopic, call, gate, operatorOf, shelfOf, together } from '../support/operator.ts';
import { startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const DUTIFUL = [together(call('searchHashtag'), call('storePost'), call('classifyWatch')), 'Stored.'];

/** A product that beats every second, with its own Bluesky, model and Redis. */
function useHeartbeat(settings, { connect = ({ env }) => ({ env }), jetstream = false } = {}) {
  const scene = {};
  beforeAll(async () => {
    const [redis, bluesky, model] = await Promise.all([startRedis(), startBluesky(), startModel()]);
    const brain = await connect(model);
    const env = {
      ...bluesky.env,
      ...brain.env,
      ...(!jetstream && { BLUESKY_JETSTREAM_URL: 'off' }),
      REDIS_URL: redis.url,
      HASHTAG_TO_WATCH: 'WristCheck',
      POLLING_FREQ_SECONDS: '1',
      WATCH_CLASSIFIER_MODEL: 'catalogue',
      ...settings,
    };
    const product = await startProduct(env, { role: 'agent' });
    if (jetstream) await vi.waitUntil(() => bluesky.jetstream.listeners() > 0, 60_000);
    Object.assign(scene, operatorOf(product), shelfOf(redis), { redis, bluesky, model, brain, product });
  });
  afterAll(async () => {
    await scene.product.stop();
    await Promise.all([scene.redis, scene.bluesky, scene.model, scene.brain].map((part) => part.stop?.()));
  });
  scene.publish = (text = 'My Tudor Pelagos') =>
    scene.bluesky.post('ann.example', `${text} #WristCheck`).rkey;
  scene.arrives = (id) => expect.poll(() => scene.kindOf(id), { timeout: 40_000 }).not.toBe('gone');
  scene.settles = async () => {
    await scene.say('check now');
    await expect.poll(() => scene.get('/v1/runs?status=created,running')).toEqual([]);
  };
  return scene;
}

describe('the heartbeat on Letta', () => {
  const scene = useHeartbeat({}, { connect: (model) => startLetta({ model }) });
  beforeEach(async () => {
    await scene.settles();
    scene.model.requests.length = 0;
  });

  test('a quiet beat asks Bluesky, and no model', async () => {
    const searches = () =>
      scene.bluesky.requests.filter(({ method }) => method.endsWith('searchPosts')).length;
    const before = searches();
    await expect.poll(searches).toBeGreaterThan(before + 2);
    expect((await scene.say('check now')).reply).toBe('Checked: no new posts.');
    expect(scene.model.requests).toEqual([]);
  });

  test('a post that is held wakes no model', async () => {
    await scene.collection.setMuted(['for sale'], true, 'test');
    const id = scene.publish('Rolex for sale');
    await expect.poll(() => scene.collection.heldAmong([id])).toHaveLength(1);
    await scene.settles();
    expect(scene.model.requests).toEqual([]);
    await scene.collection.remove([id], 'test');
  });

  test("the agent stores 25 posts in two steps, and never sees a post's words", async () => {
    scene.model.script = byTopic({ Heartbeat: DUTIFUL });
    const ids = Array.from({ length: 25 }, () => scene.publish('Aardvark, my Omega Speedmaster'));
    await scene.arrives(ids.at(-1));
    await scene.settles();
    const [run] = (await scene.get('/v1/runs?status=completed')).filter(
      ({ caller }) => caller === 'heartbeat',
    );
    const steps = await scene.get(`/v1/runs/${run.id}/steps`);
    expect(JSON.parse(steps[0].tool_returns[1].tool_return).stored).toBe(25);
    expect(scene.model.requests).toHaveLength(2);
    expect(JSON.stringify(scene.model.requests)).not.toContain('Aardvark');
  });

  test("a beat shows neither in a person's conversation nor in the next beat", async () => {
    await scene.arrives(scene.publish());
    await scene.settles();
    await scene.say('Hello');
    const beatsSeen = ({ messages }) => messages.filter(({ text }) => text.startsWith('Heartbeat.')).length;
    expect([scene.model.requests[0], scene.model.requests.at(-1)].map(beatsSeen)).toEqual([1, 0]);
  });

  test('the sweep stores and judges what an agent that loops leaves after three steps', async () => {
    scene.model.script = byTopic({ Heartbeat: [call('searchHashtag')] });
    const id = scene.publish('My new Nomos Tangente');
    await expect.poll(async () => (await scene.collection.post(id))?.meta?.brand).toBe('Nomos');
    await scene.settles();
    expect(scene.model.requests).toHaveLength(3);
  });

  test('an approval that waits does not hold up a beat', async () => {
    scene.model.script = byTopic({ Heartbeat: DUTIFUL });
    const first = scene.publish();
    await scene.arrives(first);
    const { runId } = await scene.say(`remove ${first}`);
    await scene.arrives(scene.publish());
    expect((await scene.run(runId)).status).toBe('requires_approval');
  });

  test('a brain that hangs holds back neither posts nor people', async () => {
    const stuck = gate();
    scene.model.script = byTopic({ Heartbeat: [stuck.step] });
    const id = scene.publish();
    await stuck.reached;
    expect((await scene.say('Hello')).reply).toBe('Noted.');
    await scene.arrives(id);
    await scene.arrives(scene.publish());
    stuck.release('Sorry.');
  });

  test('with Letta down, posts arrive and a command says that the brain is down', async () => {
    scene.brain.fault = 'down';
    expect((await scene.say('stats')).reply).toContain('The brain is down');
    await scene.arrives(scene.publish());
    scene.brain.fault = undefined;
  });

  test('the schedule comes back after Redis has lost it', async () => {
    await scene.redis.client.flushall();
    await scene.arrives(scene.publish());
  });
});

describe('the heartbeat on a model with a budget of five calls', () => {
  const scene = useHeartbeat({ DAILY_MODEL_CALLS: '5' });

  test('a beat may only ingest, whatever its model calls', async () => {
    const victim = await scene.add();
    scene.model.script = byTopic({
      Heartbeat: [
        call('setOverride', { ids: [victim], kind: 'event' }),
        call('showPost', { id: victim }),
        'Oh.',
      ],
    });
    await scene.arrives(scene.publish());
    await scene.settles();
    const { tools, messages } = scene.model.requests.at(-1);
    expect(tools).toEqual(['searchHashtag', 'storePost', 'classifyWatch']);
    const results = messages.filter(({ role }) => role === 'tool').map(({ text }) => JSON.parse(text).error);
    expect(results).toEqual(Array(2).fill('Only an operator may do that.'));
  });

  test('past the budget the sweep carries on, and operators still reach the model', async () => {
    scene.model.script = byTopic({ Heartbeat: DUTIFUL });
    for (let beats = 0; beats < 2; beats++) await scene.arrives(scene.publish());
    await scene.settles();
    expect(scene.model.requests).toHaveLength(5);
    expect((await scene.say('Hello')).reply).toBe('Noted.');
  });
});

describe('the heartbeat beside Jetstream, with a model that classifies', () => {
  const scene = useHeartbeat(
    { WATCH_CLASSIFIER_MODEL: undefined, WATCH_CLASSIFIER_ASK_ALL: 'true' },
    { jetstream: true },
  );
  const turns = () => scene.model.requests.filter(({ tools }) => tools.includes('classifyWatch'));
  const answering = (verdict) => (request) =>
    request.tools.includes('classifyWatch')
      ? byTopic({ Heartbeat: [call('classifyWatch'), 'Done.'] })(request)
      : verdict;

  test('the next beat has the agent judge a post that Jetstream stored', async () => {
    scene.model.script = answering(JSON.stringify({ kind: 'event', confidence: 0.9, reason: 'A meet-up.' }));
    const id = scene.publish();
    await expect.poll(() => scene.kindOf(id)).toBe('event');
    await scene.settles();
    expect(turns()).toHaveLength(2);
  });

  test('a post that the model cannot judge does not wake the agent at every beat', async () => {
    scene.model.script = answering('No idea.');
    scene.publish('My Sinn 556');
    await expect.poll(() => turns().length).toBe(4);
    for (let beats = 0; beats < 4; beats++) await scene.settles();
    expect(turns()).toHaveLength(4);
  });
});
