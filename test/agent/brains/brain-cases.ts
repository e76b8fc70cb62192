import { expect, test } from 'vitest';
import { INTERRUPTED } from '../../../agent/brains/brain.ts';
import { heldReply, PROFILE, step } from '../../support/brain.ts';
import { replies } from '../../support/model.ts';
import { NOWHERE } from '../../support/product.ts';

const CALL = { calls: [{ name: 'stats', arguments: { did: 'ann' } }] };
const rules = (value) => ({ memory: [{ label: 'house_rules', value }] });

/** What every brain does, whatever stands between it and the model. `rig` is from `setUpBrain`. */
export function brainCases(rig, { interrupted = INTERRUPTED } = {}) {
  test('a message gets the whole reply and its usage, for one model call', async () => {
    rig.model.script = () => 'Três relógios ⌚, "all" <b>fine</b>.\n\ndata: [DONE] is only text.';
    const reply = await step(rig.open(), 'how many?');
    expect(reply).toMatchObject({ text: rig.model.script(), calls: [] });
    expect(reply.usage.inputTokens).toBeGreaterThan(0);
    expect(reply.usage.outputTokens).toBeGreaterThan(0);
    expect(rig.model.requests).toHaveLength(1);
    expect(rig.model.requests[0].system).toContain(PROFILE.instructions);
  });

  test('parallel calls come whole, and their results go back with the tools offered again', async () => {
    rig.model.script = replies({ text: 'Looking.', calls: [...CALL.calls, { name: 'stats' }] }, 'Three.');
    const brain = rig.open();
    const { calls, text } = await step(brain, 'how many?');
    expect(text).toBe('Looking.');
    expect(calls.map((call) => JSON.parse(call.arguments))).toEqual([{ did: 'ann' }, {}]);

    const results = [
      [calls[0], '{"posts":3}'],
      [calls[1], 'No such author.', false],
    ];
    expect(await step(brain, results)).toMatchObject({ text: 'Three.', calls: [] });
    expect(rig.heard().slice(-2)).toEqual(['tool: {"posts":3}', 'tool: No such author.']);
    expect(rig.model.requests[1].tools).toContain('stats');
  });

  test('a conversation is remembered after a restart, and no other sees it', async () => {
    await step(rig.open(), 'first', { conversation: 'chat:api:ann' });
    await step(rig.open(), 'elsewhere', { conversation: 'chat:api:an' });
    expect(rig.heard()).toEqual(['user: elsewhere']);
    await step(rig.open(), 'second', { conversation: 'chat:api:ann' });
    expect(rig.heard()).toEqual(['user: first', 'assistant: Done.', 'user: second']);
    await step(rig.open(), 'hello', { conversation: 'chat:api:ann', agent: { ...PROFILE, name: 'scout' } });
    expect(rig.heard()).toEqual(['user: hello']);
  });

  test('a fresh step starts its conversation over', async () => {
    const brain = rig.open();
    await step(brain, 'first beat', { fresh: true });
    await step(brain, 'second beat', { fresh: true });
    expect(rig.heard()).toEqual(['user: second beat']);
  });

  test('new house rules and instructions reach a conversation that is under way', async () => {
    const brain = rig.open();
    await step(brain, 'one', rules('No quartz.'));
    await step(brain, 'two', rules('Quartz is {welcome}.'));
    expect(rig.model.requests[1].system).toContain('Quartz is {welcome}.');
    await step(brain, 'three', { ...rules(''), agent: { ...PROFILE, instructions: 'Speak French.' } });
    expect(rig.model.requests[2].system).toContain('Speak French.');
    expect(rig.model.requests[2].system).not.toMatch(/quartz|Keep the collection/i);
    expect(rig.heard()).toHaveLength(5);
  });

  test('an agent that names its own model gets it', async () => {
    const [, other] = rig.model.models;
    await step(rig.open(), 'one');
    await step(rig.open(), 'two', { agent: { ...PROFILE, model: other } });
    expect(rig.model.requests.map((request) => request.model)).toEqual(rig.model.models);
  });

  test('calls that a crash left open are closed, and the next message is answered', async () => {
    rig.model.script = replies({ calls: [...CALL.calls, ...CALL.calls] }, 'Hello.');
    await step(rig.open(), 'how many?');
    expect((await step(rig.open(), 'hello')).text).toBe('Hello.');
    expect(rig.heard().slice(-3)).toEqual([`tool: ${interrupted}`, `tool: ${interrupted}`, 'user: hello']);
    expect(rig.model.requests).toHaveLength(2);
  });

  test('results whose calls are no longer in the history still reach the model', async () => {
    await step(rig.open(), [[{ id: 'call_gone', name: 'remove' }, 'Removed 3mkv.']]);
    expect(rig.heard()).toEqual([expect.stringMatching(/^user: .*Removed 3mkv\./s)]);
  });

  test('a huge result is cut before the model sees it', async () => {
    rig.model.script = replies(CALL, 'Plenty.');
    const brain = rig.open();
    const { calls } = await step(brain, 'how many?');
    await step(brain, [[calls[0], 'watch '.repeat(20_000)]]);
    expect(rig.heard().at(-1).length).toBeLessThan(25_000);
  });

  test('a cancel stops the step, and the next message is answered', async () => {
    const held = heldReply('Too late.');
    rig.model.script = held.script;
    const brain = rig.open();
    const cancel = new AbortController();
    const cancelled = step(brain, 'slow', { signal: cancel.signal }).catch((error) => error);
    await expect.poll(() => rig.model.requests).toHaveLength(1);
    cancel.abort(new Error('cancelled by ann'));
    expect(await cancelled).toBe(cancel.signal.reason);

    rig.model.script = () => 'Here.';
    expect((await step(brain, 'next')).text).toBe('Here.');
    expect(rig.heard()).toEqual(['user: next']);
    held.release();
  });

  test.each([
    ['error', /Scripted fault|API error|LLM/],
    ['rate-limited', /limiting/],
    ['down', /did not answer|failed/],
  ])('a provider fault (%s) fails plainly, and its message is forgotten', async (fault, message) => {
    const brain = rig.open();
    await step(brain, 'before');
    rig.model.fault = fault;
    await expect(step(brain, 'lost')).rejects.toMatchObject({
      fault: 'unavailable',
      message: expect.stringMatching(message),
    });
    rig.model.fault = undefined;
    await step(brain, 'after');
    expect(rig.heard()).toEqual(['user: before', 'assistant: Done.', 'user: after']);
  });

  test('a web page in place of the provider is not taken for a reply', async () => {
    const brain = rig.open();
    await step(brain, 'before');
    rig.model.fault = 'nonsense';
    await expect(step(brain, 'hello')).rejects.toThrow(/Check .*URL/);
  });

  test('a refused provider key is named as such and never quoted', async () => {
    const brain = rig.open();
    await step(brain, 'before');
    rig.model.apiKey = 'another';
    const error = await step(brain, 'hello').catch((thrown) => thrown);
    expect(error).toMatchObject({ fault: 'misconfigured', message: expect.stringContaining('refused') });
    expect(error.message).not.toContain('Incorrect API key');
  });

  test('results are kept when the model fails right after them', async () => {
    rig.model.script = replies(CALL, 'Hello.');
    const brain = rig.open();
    const { calls } = await step(brain, 'how many?');
    rig.model.fault = 'error';
    await expect(step(brain, [[calls[0], 'Three.']])).rejects.toThrow();
    rig.model.fault = undefined;
    await step(brain, 'hello');
    expect(rig.heard().slice(-2)).toEqual(['tool: Three.', 'user: hello']);
  });

  test('a check tells up from down without a model call', async () => {
    const { signal } = new AbortController();
    await rig.open().check(signal);
    const nowhere = Object.keys(rig.server.env)
      .filter((name) => name.endsWith('_URL'))
      .map((name) => [name, NOWHERE]);
    await expect(rig.open(Object.fromEntries(nowhere)).check(signal)).rejects.toThrow(
      /127\.0\.0\.1:9 did not answer/,
    );
    expect(rig.model.requests).toEqual([]);
  });
}
