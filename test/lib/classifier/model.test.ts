import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { startLetta } from '../../support/letta.ts';
import { startModel } from '../../support/model.ts';
import { answer, classify, timeline } from './rig.ts';

let model;
beforeAll(async () => {
  model = await startModel();
});
beforeEach(() => {
  Object.assign(model, { fault: undefined, requests: [] });
});
afterAll(() => model.stop());

function ask(posts, script, env = model.env) {
  model.script = script;
  return classify(posts, { env });
}
const newWatch = (brand, name) => answer({ kind: 'unique-watch', brand, model: name });

describe('the provider', () => {
  const reverso = { kind: 'unique-watch', brand: 'Jaeger-LeCoultre', model: 'Reverso', reason: 'Scripted.' };
  const judge = async (env) => (await ask(timeline('It flips'), () => newWatch('JLC', 'Reverso'), env))[0];

  test('may be an OpenAI-compatible endpoint, which gets the skill and no tools', async () => {
    const verdict = await judge({ ...model.env, WATCH_CLASSIFIER_MODEL: 'small' });
    expect(verdict).toMatchObject({ ...reverso, source: 'small' });
    expect(model.requests).toMatchObject([{ api: 'openai', model: 'small', tools: [] }]);
    expect(JSON.stringify(model.requests[0].schema)).toContain('cannot-tell');
    expect(model.requests[0].system).toMatch(/^You catalogue posts/);
  });

  test("may be Anthropic, by a model's short name", async () => {
    const env = {
      ANTHROPIC_BASE_URL: model.origin,
      ANTHROPIC_API_KEY: 'key',
      WATCH_CLASSIFIER_MODEL: 'haiku',
    };
    expect(await judge(env)).toMatchObject({ ...reverso, source: expect.stringMatching(/^claude-haiku/) });
    expect(model.requests).toMatchObject([{ api: 'anthropic', tools: [] }]);
  });

  test('may be Letta, with no second key and one agent however often it runs', async () => {
    const letta = await startLetta({ model });
    onTestFinished(letta.stop);
    await judge(letta.env);
    expect(await judge(letta.env)).toMatchObject({ ...reverso, source: letta.env.LETTA_MODEL });
    expect(letta.agents.size).toBe(1);
    expect(model.requests[1]).toMatchObject({ tools: [], messages: [{ role: 'user' }] });
  });

  test('is not asked when the setting says catalogue', async () => {
    expect(await judge({ ...model.env, WATCH_CLASSIFIER_MODEL: 'catalogue' })).toMatchObject({
      source: 'catalogue',
    });
    expect(model.requests).toEqual([]);
  });
});

test.each(['down', 'error', 'nonsense'])('a model with the fault "%s" is soon left alone', async (fault) => {
  model.fault = fault;
  const verdicts = await ask(timeline(...Array(20).fill('My Seiko SKX007')), () => '', {
    ...model.env,
    WATCH_CLASSIFIER_ASK_ALL: 'true',
  });
  expect(verdicts.filter(({ brand, source }) => brand === 'Seiko' && source === 'catalogue')).toHaveLength(
    20,
  );
  // Five posts, each asked twice after a bad answer, or three times by the SDK after an error.
  expect(model.requests.length).toBeLessThanOrEqual(15);
});

test("two bad answers leave the catalogue's prediction, with a warning", async () => {
  const verdicts = await ask(timeline('Office day'), () => 'No idea.');
  expect(verdicts[0]).toMatchObject({ kind: 'other', unidentified: true, source: 'catalogue' });
  expect(model.requests).toHaveLength(2);
  expect(verdicts.stderr).toContain('no valid answer');
});
