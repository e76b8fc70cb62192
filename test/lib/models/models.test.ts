import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { chooseModel } from '../../../lib/models/choose.ts';
import { MODEL_TIMEOUT_MS } from '../../../lib/models/model.ts';
import { STATS } from '../../support/brain.ts';
import { startModel } from '../../support/model.ts';

const server = await startModel();
beforeEach(() => {
  Object.assign(server, {
    script: () => 'Done.',
    models: ['scripted'],
    fault: undefined,
    apiKey: undefined,
    requests: [],
  });
});
afterAll(server.stop);

const openai = (origin = server.origin) => ({ openai: { baseUrl: `${origin}/v1`, apiKey: 'sk-secret' } });
const anthropic = (origin = server.origin) => ({ anthropic: { baseUrl: origin, apiKey: 'sk-secret' } });
const QUESTION = { system: 'Judge.', messages: [{ role: 'user', text: 'Seiko?' }] };
const never = new AbortController().signal;

/** A provider that does just this with each request. Gives its origin, and the bodies it got. */
async function oddProvider(respond) {
  const bodies = [];
  const odd = createServer(async (request, response) => {
    bodies.push(JSON.parse(Buffer.concat(await request.toArray()).toString() || 'null'));
    respond(response.setHeader('content-type', 'application/json'));
  }).listen(0, '127.0.0.1');
  await once(odd, 'listening');
  onTestFinished(() => odd.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${odd.address().port}`, bodies };
}

const answering = (body, status = 200) =>
  oddProvider((response) => response.writeHead(status).end(JSON.stringify(body)));

describe.each([
  ['OpenAI', openai, 'OPENAI_API_KEY'],
  ['Anthropic', anthropic, 'ANTHROPIC_API_KEY'],
])("%s's API", (_name, endpoints, keySetting) => {
  test('a picture is sent with its text, and no empty list of tools', async () => {
    const message = { role: 'user', text: 'Seiko?', pictureUrl: 'https://cdn.example/a.jpg' };
    await chooseModel(endpoints(), 'm').complete({ system: 'Judge.', messages: [message] });
    expect(server.requests).toMatchObject([{ system: 'Judge.', messages: [message] }]);
    expect(server.requests[0].body).not.toHaveProperty('tools');
  });

  test.each(['down', 'error', 'rate-limited', 'nonsense'])(
    'a fault (%s) is worth trying later, and is not retried now',
    async (fault) => {
      server.fault = fault;
      await expect(chooseModel(endpoints(), 'm').complete(QUESTION)).rejects.toMatchObject({
        fault: 'unavailable',
      });
      expect(server.requests).toHaveLength(1);
    },
  );

  test.each([
    [400, 'rejected', /rejected the request.*too long/],
    [404, 'misconfigured', /has no model "m"/],
  ])('status %i means %s', async (status, fault, message) => {
    const { origin } = await answering({ error: { message: 'too long' } }, status);
    await expect(chooseModel(endpoints(origin), 'm').complete(QUESTION)).rejects.toMatchObject({
      fault,
      message: expect.stringMatching(message),
    });
  });

  test('a refused key is named by its setting, in a call and in a check, and never quoted', async () => {
    server.apiKey = 'another';
    const model = chooseModel(endpoints(), 'm');
    for (const ask of [() => model.complete(QUESTION), () => model.check(never)]) {
      const error = await ask().catch((thrown) => thrown);
      expect(error.message).toContain(keySetting);
      expect(`${error.message} ${error.cause}`).not.toContain('sk-secret');
    }
  });

  test('a server that lists no models passes the check', async () => {
    server.models = undefined;
    await expect(chooseModel(endpoints(), 'm').check(never)).resolves.toBeUndefined();
  });

  test('a body that stalls after its headers times out', async () => {
    const arrived = new AbortController();
    const { origin } = await oddProvider((response) => response.write('{', () => arrived.abort()));
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    onTestFinished(() => vi.useRealTimers());
    const failure = chooseModel(endpoints(origin), 'm')
      .complete(QUESTION)
      .catch((error) => error);
    await once(arrived.signal, 'abort');
    vi.advanceTimersByTime(MODEL_TIMEOUT_MS);
    expect((await failure).message).toMatch(/did not answer: timed out after 120 s/);
  });
});

test("a local server's loose reply is read: no call id, arguments as an object, thoughts in front, no usage", async () => {
  const message = {
    content: '<think>hm\n</think>\nLooking.',
    tool_calls: [{ function: { name: 'stats', arguments: { n: 1 } } }],
  };
  const { origin } = await answering({ choices: [{ message }] });
  expect(await chooseModel(openai(origin), 'm').complete({ ...QUESTION, tools: [STATS] })).toMatchObject({
    text: 'Looking.',
    toolCalls: [{ id: expect.stringMatching(/^call_/), name: 'stats', arguments: '{"n":1}' }],
    usage: null,
  });
});

test("Claude's signed reasoning goes back with the results, which share one message", async () => {
  const use = (id) => ({ type: 'tool_use', id, name: 'stats', input: {} });
  const content = [{ type: 'thinking', thinking: 'hm', signature: 'sig' }, use('a'), use('b')];
  const { origin, bodies } = await answering({ content });
  const model = chooseModel(anthropic(origin), 'm');
  const reply = await model.complete(QUESTION);
  const results = reply.toolCalls.map(({ id }) => ({
    role: 'tool',
    callId: id,
    text: '3',
    failed: id === 'b',
  }));
  await model.complete({
    ...QUESTION,
    messages: [...QUESTION.messages, { role: 'assistant', ...reply }, ...results],
  });
  expect(bodies[1].messages.slice(1)).toMatchObject([
    { role: 'assistant', content },
    {
      role: 'user',
      content: [
        { tool_use_id: 'a', is_error: false },
        { tool_use_id: 'b', is_error: true },
      ],
    },
  ]);
});

test.each([
  [['nomic-embed-text', 'qwen3'], 'qwen3'],
  [['a/other', 'openai/gpt-5.4-mini'], 'openai/gpt-5.4-mini'],
  [undefined, 'gpt-5.4-mini'],
])('with no model named, a server that lists %j is asked for %s', async (models, chosen) => {
  server.models = models;
  const model = chooseModel(openai());
  await model.complete(QUESTION);
  expect([server.requests[0].model, model.name]).toEqual([chosen, chosen]);
});

test.each([403, 405, 501])(
  'a server that answers %i when asked for its models is still used',
  async (status) => {
    const { origin } = await oddProvider((response) =>
      response.req.method === 'GET'
        ? response.writeHead(status).end('{}')
        : response.end(JSON.stringify({ choices: [{ message: { content: 'Yes.' } }] })),
    );
    expect((await chooseModel(openai(origin)).complete(QUESTION)).text).toBe('Yes.');
  },
);

test.each([
  ['anthropic/claude-x', anthropic(), 'claude-x'],
  ['anthropic/claude-x', { ...openai(), ...anthropic() }, 'claude-x'],
  ['anthropic/claude-x', openai(), 'anthropic/claude-x'],
  ['openai/gpt-x', openai(), 'openai/gpt-x'],
  ['openai/gpt-x', { openai: { apiKey: 'sk-secret' } }, 'gpt-x'],
])("the handle %s loses its prefix only at its maker's own API (%#)", (handle, endpoints, id) => {
  expect(chooseModel(endpoints, handle).name).toBe(id);
});

test("with both keys, Claude's names go to Anthropic and the rest to OpenAI's API", async () => {
  for (const wanted of ['haiku', 'claude-x', 'qwen3', undefined]) {
    await chooseModel({ ...openai(), ...anthropic() }, wanted).complete(QUESTION);
  }
  expect(server.requests.map(({ api }) => api)).toEqual(['anthropic', 'anthropic', 'openai', 'openai']);
  expect(server.requests[0].model).toMatch(/^claude-haiku-/);
  expect(chooseModel({}, 'sonnet')).toBeUndefined();
});
