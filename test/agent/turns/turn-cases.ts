import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startModel } from '../../support/model.ts';
import { addOperator, byTopic, call, operatorOf, shelfOf } from '../../support/operator.ts';
import { startProduct } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';
import { approvalCases } from './approval-cases.ts';
import { commandCases } from './command-cases.ts';
import { freeSpeechCases } from './free-speech-cases.ts';
import { injectionCases } from './injection-cases.ts';
import { runCases } from './run-cases.ts';
import { AGENTS_YAML, severalAgentCases } from './several-agent-cases.ts';

/**
 * What every brain must do, against one running product. `connect(model)` puts a scripted model behind the brain
 * and gives `{ env, stop? }`. Without it there is no brain, and the cases that code answers run instead.
 */
export function turnCases(connect) {
  const scene = {};
  const stops = [];

  beforeAll(async () => {
    const redis = await startRedis();
    stops.push(redis.stop);
    const model = await startModel();
    stops.push(model.stop);
    const brain = await connect?.(model);
    stops.push(brain?.stop);
    const env = {
      ...brain?.env,
      REDIS_URL: redis.url,
      HASHTAG_TO_WATCH: 'WristCheck',
      SITE_URL: 'https://gallery.example',
      WATCH_CLASSIFIER_MODEL: 'catalogue',
      TURN_MAX_STEPS: '6',
    };
    async function start() {
      const product = await startProduct(env, { role: 'agent', files: { 'lettabot.yaml': AGENTS_YAML } });
      Object.assign(scene, operatorOf(product), { product });
    }
    await start();
    stops.push(() => scene.product.stop());
    const killAndRestart = () => scene.product.stop('SIGKILL').then(start);
    Object.assign(scene, shelfOf(redis), { model, killAndRestart });
  });
  afterAll(async () => {
    for (const stop of stops.reverse()) await stop?.();
  });

  if (!connect) {
    describe('commands', () => commandCases(scene));
    describe('approvals', () => approvalCases(scene));
    return scene;
  }
  test('code answers a command and an approval, and calls no model', async () => {
    const id = await scene.add();
    expect(await scene.say(`mark ${id} as event`)).toMatchObject({
      status: 'completed',
      usage: { total_tokens: 0 },
    });
    expect(await scene.kindOf(id)).toBe('event');
    await scene.add({ brand: 'Sinn', model: 'U50' });
    expect((await scene.say('mark the Sinn U50 as sold')).reply).toContain('owned → **sold');
    expect((await scene.say(`remove ${id}`)).status).toBe('requires_approval');
    await scene.say('approve');
    expect(await scene.kindOf(id)).toBe('gone');
    expect((await scene.say('status')).reply).toMatch(/Brain: (direct|letta)/);
    expect(scene.model.requests).toEqual([]);
  });
  test("a moderator's model sees no memory, no owner's words and no owner's tool, and can correct", async () => {
    const id = await scene.add();
    const mia = await addOperator(scene.product, 'mia', 'moderator');
    const write = (value) =>
      Promise.all(
        ['house_rules', 'notes'].map((label) =>
          scene.product.gateway(`/api/v1/memory/${label}`, { method: 'PUT', json: { value } }),
        ),
      );
    await write('Serial 8841');
    onTestFinished(() => write(''));
    scene.model.script = byTopic({ Refile: [call('setOverride', { ids: [id], kind: 'event' }), 'Done.'] });
    const sent = () => JSON.stringify(scene.model.requests.splice(0).map(({ body }) => body));
    await scene.say('Remember what I paid');
    expect(sent()).toContain('Serial 8841');
    await mia.say('Refile that one');
    expect(await scene.kindOf(id)).toBe('event');
    expect(sent()).not.toMatch(/Serial 8841|what I paid|"editMemory"|"conversation_search"/);
  });
  describe('free speech', () => freeSpeechCases(scene));
  describe('a model that obeys a post', () => injectionCases(scene));
  describe('several agents', () => severalAgentCases(scene));
  describe('runs', () => runCases(scene));
  return scene;
}
