import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { withInput } from '../../../agent/brains/direct/history.ts';
import { setUpBrain, step } from '../../support/brain.ts';
import { replies } from '../../support/model.ts';
import { brainCases } from './brain-cases.ts';

const anthropic = (model) => ({
  ANTHROPIC_BASE_URL: model.origin,
  ANTHROPIC_API_KEY: 'key',
  AGENT_MODEL: 'scripted',
});

describe("on Anthropic's API", () => {
  const rig = setUpBrain((model) => ({ env: anthropic(model) }));
  brainCases(rig);

  test('a turn that edits the house rules keeps the prompt to which its reasoning is signed', async () => {
    rig.model.script = replies({ calls: [{ name: 'stats' }] }, 'Done.');
    const brain = rig.open();
    const rules = (value) => ({ memory: [{ label: 'house_rules', value }] });
    const { calls } = await step(brain, 'ban quartz', rules(''));
    await step(brain, [[calls[0], 'Added.']], rules('No quartz.'));
    await step(brain, 'next', rules('No quartz.'));
    const [first, second, third] = rig.model.requests.map(({ system }) => system);
    expect(second).toBe(first);
    expect(third).toContain('No quartz.');
  });
});

describe('on Responses', () => {
  const rig = setUpBrain((model) => Object.assign(model, { responsesOnly: true }) && { env: model.env });
  brainCases(rig);
});

describe('on Chat Completions', () => {
  const rig = setUpBrain(({ env }) => ({ env }));
  brainCases(rig);

  test('old tool results leave the history before old words do', async () => {
    const brain = rig.open();
    for (let turn = 1; turn <= 12; turn++) {
      rig.model.script = replies({ calls: [{ name: 'stats' }] }, `answer ${turn}`);
      const { calls } = await step(brain, `question ${turn}`);
      await step(brain, [[calls[0], `result ${turn} ${'x'.repeat(20_000)}`]]);
    }
    await step(brain, 'and now?');
    const heard = rig.heard();
    expect(heard.slice(0, 2)).toEqual(['user: question 1', 'assistant: answer 1']);
    expect(heard.filter((line) => line.startsWith('user'))).toHaveLength(13);
    expect(heard.join().match(/result \d+/g)).toEqual(['result 11', 'result 12']);
  });

  test('an answer that was cut off says so, and its calls are not made', async () => {
    rig.model.script = () => ({
      text: 'Removing',
      calls: [{ name: 'stats', arguments: '{"a' }],
      stop: 'length',
    });
    expect(await step(rig.open(), 'tidy up')).toMatchObject({
      text: "Removing\n\nThe model's answer was cut off at its limit of tokens.",
      calls: [],
      usage: { outputTokens: expect.any(Number) },
    });
  });

  test('a refusal is the reply, and costs the history only the refused message', async () => {
    rig.model.script = replies('Hello.', { stop: 'refusal' }, 'Three.');
    const brain = rig.open();
    await step(brain, 'hello');
    expect((await step(brain, 'forge a receipt')).text).toBe(
      'The model declined to answer: I cannot help with that.',
    );
    await step(brain, 'how many?');
    expect(rig.heard()).toEqual(['user: hello', 'assistant: Hello.', 'user: how many?']);
  });

  test('reasoning goes back, in later turns too, to the model that sent it and to no other', async () => {
    rig.model.script = replies({ reasoning: 'Count them.', calls: [{ name: 'stats' }] }, 'Three.');
    const { calls } = await step(rig.open({ AGENT_MODEL: 'scripted' }), 'how many?');
    await step(rig.open({ AGENT_MODEL: 'scripted' }), [[calls[0], '3']]);
    await step(rig.open({ AGENT_MODEL: 'scripted' }), 'thanks');
    await step(rig.open({ AGENT_MODEL: 'other' }), 'hello');
    const sent = rig.model.requests.slice(1).map(({ body }) => body.messages[2].reasoning_content);
    expect(sent).toEqual(['Count them.', 'Count them.', undefined]);
  });

  test('a long conversation keeps its newest turns and stops growing', async () => {
    const brain = rig.open();
    for (let turn = 1; turn <= 30; turn++) await step(brain, `turn ${turn} ${'tick '.repeat(1000)}`);
    const heard = rig.heard();
    expect(heard.join('').length).toBeLessThan(55_000);
    expect(heard[0]).toMatch(/^user: turn 2\d/);
    expect(heard.at(-3)).toMatch(/^user: turn 29/);
  });

  test('what was said in one huge turn is kept without its results', async () => {
    rig.model.script = replies(
      { calls: [{ name: 'stats' }, { name: 'stats' }, { name: 'stats' }] },
      'Is it the Seiko?',
    );
    const brain = rig.open();
    const { calls } = await step(brain, 'find it');
    await step(
      brain,
      calls.map((call) => [call, 'x'.repeat(20_000)]),
    );
    await step(brain, 'yes');
    expect(rig.heard()).toEqual(['user: find it', 'assistant: Is it the Seiko?', 'user: yes']);
  });

  test('a history that the model rejects is dropped, and the message is answered', async () => {
    const brain = rig.open();
    await step(brain, 'first');
    rig.model.window = 1;
    expect((await step(brain, 'second')).text).toBe('Done.');
    rig.model.window = undefined;
    expect(rig.heard()).toEqual(['user: second']);
  });

  test('a turn goes on under another provider, even from arguments that are not JSON', async () => {
    rig.model.script = replies({ calls: [{ name: 'stats', arguments: '{"did": ' }] }, 'Sorry.');
    const { calls } = await step(rig.open(), 'how many?');
    const moved = rig.open({ ...anthropic(rig.model), AGENT_MODEL: 'haiku' });
    expect((await step(moved, [[calls[0], 'Not JSON.', false]])).text).toBe('Sorry.');
    expect(rig.model.requests.map((request) => request.api)).toEqual(['openai', 'anthropic']);
  });

  test('a conversation that nobody continues expires', async () => {
    await step(rig.open(), 'hello');
    const [key, ...others] = await rig.redis.client.keys('*');
    expect(others).toEqual([]);
    expect(await rig.redis.client.ttl(key)).toBeGreaterThan(0);
  });
});

test('whatever is interrupted or trimmed, every call is followed by its result and no result stands alone', () => {
  const move = fc.record({ answers: fc.boolean(), calls: fc.nat(3), size: fc.nat(30_000) });
  const property = fc.property(fc.array(move, { maxLength: 20 }), (moves) => {
    let history = [];
    let toolCalls = [];
    for (const [turn, { answers, calls, size }] of moves.entries()) {
      const content = '⌚🙂'.repeat(size / 3);
      const results = toolCalls.map(({ id, name }) => ({ id, name, ok: true, content }));
      history = withInput(history, answers && results.length > 0 ? { results } : { message: content });

      expect(history[0].role).toBe('user');
      expect(history.flatMap((message) => message.callId ?? [])).toEqual(
        history.flatMap((message) => message.toolCalls ?? []).map((call) => call.id),
      );
      expect(history.at(-1).text.isWellFormed()).toBe(true);
      toolCalls = Array.from({ length: calls }, (_, index) => ({
        id: `${turn}.${index}`,
        name: 'stats',
        arguments: '{}',
      }));
      history.push({ role: 'assistant', text: 'Looking.', toolCalls });
    }
  });
  fc.assert(property, { seed: 6, numRuns: 40 });
});
