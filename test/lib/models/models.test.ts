import { once } from 'node:events';
import { createServer } from 'node:http';
import { afterAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { chooseModel } from '../../../lib/models/choose.ts';
import { MODEL_TIMEOUT_MS } from '../../../lib/models/model.ts';
import { isOpenAi } from '../../../lib/models/openai.ts';
import { STATS } from '../../support/brain.ts';
import { startModel } from '../../support/model.ts';

const server = await startModel();
beforeEach(() => {
  Object.assign(server, {
    script: () => 'Done.',
    models: ['scripted'],
    fault: undefined,
    apiKey: undefined,
    responsesOnly: false,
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
    respond(
      response.setHeader('content-type', 'application/json').setHeader('retry-after-ms', '1'),
      bodies.at(-1),
    );
  }).listen(0, '127.0.0.1');
  await once(odd, 'listening');
  onTestFinished(() => odd.close().closeAllConnections());
  return { origin: `http://127.0.0.1:${odd.address().port}`, bodies };
}

const answering = (body, status = 200) =>
  oddProvider((response) => response.writeHead(status).end(JSON.stringify(body)));

const streaming = (...chunks) =>
  oddProvider((response) =>
    response
      .setHeader('content-type', 'text/event-stream')
      .end(chunks.map((chunk) => `data: ${JSON.stringify(chunk)}\n\n`).join('')),
  );
const deltas = (...list) => [
  ...list.map((delta) => ({ choices: [{ delta }] })),
  { choices: [{ finish_reason: 'stop' }] },
];

/** The reply, with the `pieces` in which its text arrived. */
async function stream(model, request = QUESTION) {
  const pieces = [];
  const reply = await model.complete({
    ...request,
    onDelta: ({ type, text }) => type === 'text' && pieces.push(text),
  });
  return { ...reply, pieces };
}

const SCHEMA = { name: 'watch', schema: { type: 'object', properties: {}, additionalProperties: false } };

describe.each([
  ['openai', openai],
  ['responses', openai],
  ['anthropic', anthropic],
])('the format %s', (api, endpoints) => {
  const model = () => chooseModel(endpoints(), 'm');
  beforeEach(() => {
    server.responsesOnly = api === 'responses';
  });

  test('pictures and a schema are sent with the text, and no empty list of tools', async () => {
    const pictureUrls = ['https://cdn.example/a.jpg', 'https://cdn.example/b.jpg'];
    const message = { role: 'user', text: 'Seiko?', pictureUrls };
    await model().complete({ system: 'Judge.', messages: [message], schema: SCHEMA });
    expect(server.requests).toMatchObject([
      { api, system: 'Judge.', messages: [message], schema: SCHEMA.schema },
    ]);
    expect(server.requests[0].body).not.toHaveProperty('tools');
  });

  test('words arrive one by one, and calls whole', async () => {
    const query = { words: 'long enough to arrive in several pieces' };
    server.script = () => ({
      text: 'A blue Seiko.',
      calls: [{ name: 'stats', arguments: query }, { name: 'stats' }],
    });
    expect(await stream(model(), { ...QUESTION, tools: [STATS] })).toMatchObject({
      pieces: ['A', ' blue', ' Seiko.'],
      text: 'A blue Seiko.',
      toolCalls: [{ name: 'stats', arguments: JSON.stringify(query) }, { arguments: '{}' }],
      usage: { inputTokens: expect.any(Number), outputTokens: expect.any(Number) },
    });
  });

  test.each([
    ['length', /cut off/],
    ['refusal', /declined/],
  ])(
    'a reply that stops for %s is no answer, whole or streamed, and is not asked for again',
    async (stop, message) => {
      server.script = () => ({ text: 'A', calls: [{ name: 'stats' }], stop });
      const incomplete = { fault: 'rejected', stop, message: expect.stringMatching(message) };
      await expect(model().complete({ ...QUESTION, schema: SCHEMA })).rejects.toMatchObject(incomplete);
      await expect(stream(model())).rejects.toMatchObject(incomplete);
      expect(server.requests).toHaveLength(2);
    },
  );

  test.each([
    ['down', 3],
    ['error', 3],
    ['rate-limited', 3],
    ['nonsense', 1],
  ])('a fault (%s) is worth trying later, after %i tries now', async (fault, tries) => {
    server.fault = fault;
    await expect(model().complete(QUESTION)).rejects.toMatchObject({ fault: 'unavailable' });
    expect(server.requests).toHaveLength(tries);
  });
});

describe.each([
  ['OpenAI', openai, 'OPENAI_API_KEY', { choices: [{ message: { content: 'Yes.' } }] }],
  ['Anthropic', anthropic, 'ANTHROPIC_API_KEY', { content: [{ type: 'text', text: 'Yes.' }] }],
])("%s's API", (_name, endpoints, keySetting, yes) => {
  test.each([
    [400, { message: 'too long' }, 'rejected', /rejected the request.*too long/],
    [404, { message: 'none' }, 'misconfigured', /has no model "m"/],
    [400, { message: 'Your credit balance is too low to access the API.' }, 'misconfigured', /out of credit/],
    [400, { message: 'You have reached your specified API usage limits.' }, 'misconfigured', /spend limit/],
    [429, { message: 'Check your plan.', code: 'insufficient_quota' }, 'misconfigured', /out of credit/],
    [402, { message: 'Insufficient Balance' }, 'misconfigured', /out of credit/],
    [
      403,
      { details: { error_code: 'organization_media_urls_disabled' } },
      'rejected',
      /rejected the request/,
    ],
    [403, { message: 'sk-secret is for another region' }, 'misconfigured', /_API_KEY is for another region/],
  ])('status %i with %j means %s', async (status, error, fault, message) => {
    const { origin } = await answering({ error }, status);
    await expect(chooseModel(endpoints(origin), 'm').complete(QUESTION)).rejects.toMatchObject({
      fault,
      message: expect.stringMatching(message),
    });
  });

  test('an overloaded provider is asked again', async () => {
    const { origin, bodies } = await oddProvider((response) =>
      response.writeHead(bodies.length === 1 ? 529 : 200).end(JSON.stringify(yes)),
    );
    expect((await chooseModel(endpoints(origin), 'm').complete(QUESTION)).text).toBe('Yes.');
  });

  test('a host that answers whole when asked for a stream is read', async () => {
    const { origin } = await answering(yes);
    expect((await stream(chooseModel(endpoints(origin), 'm'))).pieces).toEqual(['Yes.']);
  });

  test('a host that refuses a stream or a schema is asked without, from then on', async () => {
    const { origin, bodies } = await oddProvider((response, body) =>
      response
        .writeHead(body.stream || body.response_format || body.output_config ? 422 : 200)
        .end(JSON.stringify(yes)),
    );
    const model = chooseModel(endpoints(origin), 'm');
    expect((await model.complete({ ...QUESTION, schema: SCHEMA })).text).toBe('Yes.');
    expect((await stream(model)).pieces).toEqual(['Yes.']);
    expect(bodies).toHaveLength(3);
  });

  test('a stream that ends half-way is no answer', async () => {
    const { origin } = await streaming({ choices: [{ delta: { content: 'It is not' } }] });
    await expect(stream(chooseModel(endpoints(origin), 'm'))).rejects.toMatchObject({ fault: 'unavailable' });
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

test.each([
  [undefined, true],
  ['https://api.openai.com/v1', true],
  ['https://eu.api.openai.com/v1', true],
  ['https://api.openai.com.example/v1', false],
  ['http://localhost:11434/v1', false],
])("%s is OpenAI's own API, and so gets Responses: %s", (url, expected) => {
  expect(isOpenAi(url)).toBe(expected);
});

test('through Responses nothing is stored, and encrypted reasoning goes back with the results', async () => {
  server.responsesOnly = true;
  server.script = () => ({ reasoning: 'Count.', calls: [{ name: 'stats' }] });
  const model = chooseModel(openai(), 'm');
  const reply = await stream(model, { ...QUESTION, tools: [STATS] });
  const result = { role: 'tool', callId: reply.toolCalls[0].id, text: '3', failed: false };
  await stream(model, {
    ...QUESTION,
    messages: [...QUESTION.messages, { role: 'assistant', ...reply }, result],
  });
  const [first, second] = server.requests.map(({ body }) => body);
  expect(first).toMatchObject({ store: false, tools: [{ type: 'function', name: 'stats', strict: false }] });
  expect(second.prompt_cache_key).toBe(first.prompt_cache_key);
  expect(second.input.slice(1)).toMatchObject([
    { type: 'reasoning', encrypted_content: btoa('Count.') },
    { type: 'function_call', call_id: result.callId },
    { type: 'function_call_output', call_id: result.callId, output: '3' },
  ]);
});

test("Claude's prompt is cached, and cached tokens are counted", async () => {
  const usage = {
    input_tokens: 5,
    cache_read_input_tokens: 3000,
    cache_creation_input_tokens: null,
    output_tokens: 2,
  };
  const { origin, bodies } = await answering({ content: [], usage });
  const reply = await stream(chooseModel(anthropic(origin), 'sonnet'), { ...QUESTION, tools: [STATS] });
  const cache_control = { type: 'ephemeral' };
  expect(bodies).toMatchObject([
    { cache_control, system: [{ cache_control }], output_config: { effort: 'medium' } },
  ]);
  expect(reply.usage).toEqual({ inputTokens: 3005, outputTokens: 2 });
});

test.each([
  [['<th', 'ink>a < b', '</think', '>', '\n', 'A', ' diver.'], 'A diver.'],
  [['<', 'b>A', '</b> <think>x</think>'], '<b>A</b> <think>x</think>'],
  [[[{ type: 'thinking', thinking: [] }], [{ type: 'text', text: 'A diver.' }]], 'A diver.'],
])('the pieces %j say %j', async (pieces, text) => {
  const { origin } = await streaming(...deltas(...pieces.map((content) => ({ content }))));
  const reply = await stream(chooseModel(openai(origin), 'm'));
  expect([reply.text, reply.pieces.join('')]).toEqual([text, text]);
});

test('streamed calls that are not numbered stay apart, and keep their signature', async () => {
  const signed = { extra_content: { google: { thought_signature: 'sig' } } };
  const call = (n) => ({ tool_calls: [{ ...signed, function: { name: 'stats', arguments: `{"n":${n}}` } }] });
  const { origin } = await streaming(...deltas(call(1), call(2)));
  expect(await stream(chooseModel(openai(origin), 'm'))).toMatchObject({
    toolCalls: [{ arguments: '{"n":1}' }, { arguments: '{"n":2}' }],
    verbatim: [signed, signed],
  });
});
