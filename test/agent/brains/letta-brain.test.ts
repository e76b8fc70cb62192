import { afterEach, describe, expect, onTestFinished, test } from 'vitest';
import { chooseBrain, classifierModel } from '../../../agent/brains/choose.ts';
import { lettaBrain } from '../../../agent/brains/letta/brain.ts';
import { chooseHandle } from '../../../agent/brains/letta/handle.ts';
import { lettaServer } from '../../../agent/brains/letta/server.ts';
import { lettaSetup } from '../../../agent/brains/letta/setup.ts';
import { heldReply, PROFILE, setUpBrain, step } from '../../support/brain.ts';
import { startLetta } from '../../support/letta.ts';
import { replies, startModel } from '../../support/model.ts';
import { brainCases } from './brain-cases.ts';
import { lettaBrainCases } from './letta-brain-cases.ts';
import { lettaProtocolCases } from './letta-protocol-cases.ts';

const rig = setUpBrain((model) => startLetta({ model }));
afterEach(() => {
  Object.assign(rig.server, { fault: undefined, refusal: undefined });
});

describe('the stand-in answers as Letta does', () => lettaProtocolCases(rig));
describe('as any brain', () => brainCases(rig));
lettaBrainCases(rig);

async function anotherLetta({ models, ...options }) {
  const model = await startModel({ models });
  const letta = await startLetta({ model, ...options });
  onTestFinished(() => letta.stop().then(model.stop));
  return { model, letta };
}

test.each([
  ['down', /did not answer/],
  ['error', /failed: Scripted fault/],
  ['rate-limited', /limiting requests/],
  ['nonsense', /does not answer like Letta/],
])('a Letta fault (%s) is asked once, fails plainly and makes no agent', async (fault, message) => {
  await step(rig.open(), 'before');
  const [agents, requests] = [rig.server.agents.size, rig.server.requests.length];
  rig.server.fault = fault;
  await expect(step(rig.open(), 'during')).rejects.toThrow(message);
  expect(rig.server.requests).toHaveLength(requests + 1);
  await expect(rig.open().check(new AbortController().signal)).rejects.toThrow(message);
  rig.server.fault = undefined;
  await step(rig.open(), 'after');
  expect(rig.server.agents.size).toBe(agents);
});

test("a slow Letta is left when the turn's time is up", async () => {
  rig.server.fault = 'slow';
  await expect(step(rig.open(), 'hi', { signal: AbortSignal.timeout(100) })).rejects.toMatchObject({
    name: 'TimeoutError',
  });
});

test('a replica waits for an agent that another is still creating, and makes none', async () => {
  await rig.redis.client.set('wristcheck:letta-creating:lettabot', '');
  const agents = rig.server.agents.size;
  await expect(step(rig.open(), 'hi', { signal: AbortSignal.timeout(1200) })).rejects.toThrow();
  expect(rig.server.agents.size).toBe(agents);
});

test('a run that a crash of Letta orphaned does not block the next message', async () => {
  const held = heldReply('Too late.');
  rig.model.script = held.script;
  const lost = step(rig.open(), 'slow').catch((error) => error);
  await expect.poll(() => rig.model.requests).toHaveLength(1);
  rig.server.fault = 'down';
  rig.server.crash();
  expect((await lost).message).toMatch(/did not answer/);

  rig.server.fault = undefined;
  rig.model.script = () => 'Here.';
  expect((await step(rig.open(), 'next')).text).toBe('Here.');
  held.release();
});

test('keepalive pings do not pass for a run that is alive', async () => {
  const { model, letta } = await anotherLetta({ pingMs: 20 });
  const held = heldReply('Too late.');
  model.script = held.script;
  const deps = rig.deps(letta.env);
  const brain = lettaBrain(lettaServer(lettaSetup(deps.settings, deps.redis)), deps.logger, 500);
  await expect(step(brain, 'slow')).rejects.toThrow(/said nothing/);
  held.release();
});

test('a turn keeps off the routes and options with which Letta loses messages or client tools', async () => {
  const { model, letta } = await anotherLetta({});
  model.script = replies({ calls: [{ name: 'stats' }] }, 'Three.');
  const brain = rig.open(letta.env);
  await step(brain, [[(await step(brain, 'how many?')).calls[0], '3']]);

  const posts = letta.requests.filter(({ method }) => method === 'POST');
  const created = posts.find(({ path }) => path === '/v1/agents/').body;
  expect(created).not.toHaveProperty('message_buffer_autoclear');
  expect(created).not.toHaveProperty('include_multi_agent_tools');
  expect(created).toMatchObject({ include_base_tool_rules: false, tools: ['conversation_search'] });
  const send = {
    path: expect.stringMatching(/^\/v1\/conversations\/conv-[^/]+\/messages$/),
    body: { background: true, client_tools: [{ name: 'stats' }], messages: [{ otid: expect.any(String) }] },
  };
  expect(posts.filter(({ path }) => path.includes('/messages'))).toMatchObject([send, send]);
});

test('a Letta without Redis is used in the foreground, from the first step on', async () => {
  const { letta } = await anotherLetta({ hasRedis: false });
  const brain = rig.open(letta.env);
  const steps = await Promise.all(['a', 'b'].map((conversation) => step(brain, 'hi', { conversation })));
  expect(steps.map(({ text }) => text)).toEqual(['Done.', 'Done.']);
  const from = letta.requests.length;
  await step(brain, 'again');
  expect(letta.requests.slice(from).filter(({ body }) => body?.background)).toEqual([]);
});

describe('a Letta that serves fewer routes', () => {
  const OPTIONAL =
    /^(GET \/v1\/(models|runs|blocks|tools|conversations\/$)|DELETE |PATCH \/v1\/agents\/[^/]+$|POST .*\/recompile)/;
  const rules = (value) => ({ memory: [{ label: 'house_rules', value }] });

  test('turns go on without the optional ones, with calls joined from the stream', async () => {
    const { model, letta } = await anotherLetta({ lacks: OPTIONAL });
    const brain = rig.open(letta.env);
    const query = { words: 'long enough to arrive in several pieces' };
    model.script = replies({ calls: [{ name: 'stats', arguments: query }, { name: 'stats' }] }, 'Three.');
    const { calls } = await step(brain, 'how many?', rules('No quartz.'));
    expect(calls.map((call) => JSON.parse(call.arguments))).toEqual([query, {}]);
    const results = calls.map((call) => [call, '3']);
    expect((await step(brain, results, rules('No gold.'))).text).toBe('Three.');

    await step(brain, 'anew', { ...rules('No gold.'), fresh: true, agent: { ...PROFILE, tags: ['new'] } });
    expect(model.requests.at(-1).messages).toHaveLength(1);
    await step(brain, 'hi', { ...rules('No gold.'), agent: { ...PROFILE, name: 'scout' } });
    expect(model.requests.at(-1).system).toContain('No gold.');
  });

  test('strangers are refused an agent whose tools cannot be taken away', async () => {
    const { letta } = await anotherLetta({ lacks: OPTIONAL });
    await step(rig.open(letta.env), 'hi');
    const agent = { ...PROFILE, readOnly: true };
    await expect(step(rig.open(letta.env), 'hi', { agent })).rejects.toThrow(/may have no tools/);
  });

  test('one that is needed is reported with the cure, as is a URL that ends in /v1', async () => {
    const { letta } = await anotherLetta({ lacks: /conversations/ });
    for (const LETTA_BASE_URL of [letta.url, `${letta.url}/v1`]) {
      await expect(step(rig.open({ ...letta.env, LETTA_BASE_URL }), 'hi')).rejects.toThrow(/lacks a route/);
    }
  });
});

test.each([
  [undefined, ['nomic-embed-text', 'qwen3', 'llama4'], 'qwen3'],
  [undefined, ['gpt-4o', 'gpt-5.4-mini'], 'gpt-5.4-mini'],
  [
    'sonnet',
    ['claude-sonnet-4-5-20250929', 'claude-sonnet-4-20250514', 'claude-haiku-9'],
    'claude-sonnet-4-5-20250929',
  ],
  ['meta/llama4', ['qwen3', 'meta/llama4'], 'meta/llama4'],
])('LETTA_MODEL=%s among %j means %s', async (wanted, models, chosen) => {
  const { model, letta } = await anotherLetta({ models });
  await step(rig.open({ ...letta.env, LETTA_MODEL: wanted }), 'hi');
  expect(model.requests[0].model).toBe(chosen);
});

test("a Letta with no provider is not quietly sent to Letta's hosted model", async () => {
  const { letta } = await anotherLetta({ models: [] });
  await expect(step(rig.open({ ...letta.env, LETTA_MODEL: undefined }), 'hi')).rejects.toThrow(
    /Letta lists no model/,
  );
});

test("Letta is the brain before a model's key, and that key is the classifier's before Letta", async () => {
  const both = rig.deps(rig.model.env);
  const neither = rig.deps({ LETTA_BASE_URL: undefined, LETTA_API_KEY: undefined });
  expect(chooseBrain(both).name).toBe('letta');
  expect([chooseBrain(neither), classifierModel(neither)]).toEqual([undefined, undefined]);
  expect(classifierModel(rig.deps({ WATCH_CLASSIFIER_MODEL: 'catalogue' }))).toBeUndefined();

  const requests = rig.server.requests.length;
  await classifierModel(both).complete({ system: 'Judge.', messages: [{ role: 'user', text: 'hi' }] });
  expect(rig.server.requests).toHaveLength(requests);
});

test('a huge reply is refused, and the next message is answered', async () => {
  rig.model.script = replies('a'.repeat(100_001), 'Here.');
  await expect(step(rig.open(), 'Go on')).rejects.toThrow('over the limit of 100000 characters');
  expect((await step(rig.open(), 'next')).text).toBe('Here.');
});

test.each([
  [429, 'agents-limit-exceeded', 'misconfigured', /Delete an agent/],
  [429, 'model-unknown', 'misconfigured', /Check LETTA_MODEL/],
  [402, 'not-enough-credits', 'misconfigured', /Add credit/],
  [429, 'exceeded-quota', 'unavailable', /limiting requests/],
])("Cloud's %i for %s is passed on with its reason", async (status, reason, fault, cure) => {
  rig.server.refusal = { status, body: { error: 'Rate limited', reasons: [reason] } };
  const error = await step(rig.open(), 'hi').catch((thrown) => thrown);
  expect(error).toMatchObject({ fault, message: expect.stringMatching(cure) });
  expect(error.message).toContain(`Rate limited (${reason})`);
});

test.each([
  [{ LETTA_BASE_URL: undefined }, undefined],
  [{ LETTA_BASE_URL: 'https://api.letta.com/' }, undefined],
  [{ LETTA_API_KEY: 'sk-let-behind-a-proxy' }, undefined],
  [{}, 'letta'],
])('the sample keeps off Letta Cloud, and off no other server (%j)', (env, name) => {
  const deps = rig.deps({ ...env, HASHTAG_TO_WATCH: undefined });
  expect(deps.settings.sample).toBe(true);
  expect(chooseBrain(deps)?.name).toBe(name);
  expect(classifierModel(deps) === undefined).toBe(name === undefined);
});

test("a maker's own model comes before a reseller's, and Cloud's default before both", () => {
  const handles = [
    'anthropic/claude-sonnet-5-6',
    'bedrock/us.anthropic.claude-sonnet-4-6',
    'openrouter/anthropic/claude-sonnet-5.5',
  ];
  expect(chooseHandle(handles, undefined)).toBe(handles[0]);
  expect(chooseHandle([...handles, 'letta/auto'], 'sonnet')).toBe(handles[0]);
  expect(chooseHandle([...handles, 'letta/auto'], undefined)).toBe('letta/auto');
});
