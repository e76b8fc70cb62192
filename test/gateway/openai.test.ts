import { AuthenticationError, BadRequestError, NotFoundError } from 'openai';
import { describe, expect, test } from 'vitest';
import { calling, eventsOf, sharedGateway, user } from '../support/gateway.ts';
import { API_KEY } from '../support/product.ts';

const product = sharedGateway();
const complete = (messages, more) =>
  product.openai.chat.completions.create({ model: 'lettabot', messages, ...more });
const heardByModel = () => product.model.requests.at(-1).messages.at(-1).text;

async function chunksOf(content, more) {
  const chunks = [];
  for await (const chunk of await complete([user(content)], { stream: true, ...more })) chunks.push(chunk);
  return chunks;
}

describe('models', () => {
  test('the agents are the models', async () => {
    const { data } = await product.openai.models.list();
    expect(data.map(({ id }) => id)).toEqual(['lettabot', 'concierge']);
    expect(await product.openai.models.retrieve('concierge')).toEqual(data[1]);
    expect(data[0]).toEqual({
      id: 'lettabot',
      object: 'model',
      created: expect.any(Number),
      owned_by: 'lettabot',
    });
  });

  test('with no model the first agent answers, and letter case does not matter', async () => {
    expect((await complete([user('stats')], { model: undefined })).model).toBe('lettabot');
    expect((await complete([user('stats')], { model: 'LettaBot' })).model).toBe('lettabot');
  });

  test('an unknown model is a 404 that lists the agents', async () => {
    const error = await complete([user('stats')], { model: 'gpt-4o' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(NotFoundError);
    expect(error).toMatchObject({ code: 'model_not_found', param: 'model' });
    expect(error.message).toContain('lettabot, concierge');
  });
});

describe('a completion', () => {
  test('a correction is in effect when its reply arrives, which links to the post and shows it', async () => {
    const { data, response } = await complete([user('mark 3mkv… as event')]).withResponse();
    expect(data).toMatchObject({
      object: 'chat.completion',
      choices: [{ finish_reason: 'stop' }],
      usage: { prompt_tokens: 0, completion_tokens: 0, total_tokens: 0 },
    });
    expect(data.choices[0].message.content).toMatch(/\]\(http\S+\/post\/3mkv/);
    expect(data.choices[0].message.content).toMatch(/!\[.*\]\(http/);
    expect((await product.audit())[0]).toMatchObject({
      actor: 'api',
      summary: expect.stringContaining('event'),
    });
    expect(await product.statusOf(response.headers.get('x-run-id'))).toBe('completed');
  });

  test('only the last user message reaches the agent, and other parameters are ignored', async () => {
    const history = [
      { role: 'system', content: 'SECRET-1' },
      user('SECRET-2'),
      { role: 'assistant', content: 'SECRET-3' },
    ];
    const extras = {
      temperature: 9,
      max_tokens: 1,
      n: 3,
      response_format: { type: 'json_object' },
      whatever: {},
    };
    const { choices } = await complete([...history, user('How are things?')], extras);
    expect(choices.map(({ message }) => message.content)).toEqual(['Done.']);
    expect(heardByModel()).toContain('How are things?');
    expect(JSON.stringify(product.model.requests)).not.toContain('SECRET');
  });

  test('content may be parts, after a history with megabytes of pictures', async () => {
    const picture = {
      type: 'image_url',
      image_url: { url: `data:image/png;base64,${'A'.repeat(4_000_000)}` },
    };
    const text = (words) => ({ type: 'text', text: words });
    await complete([user([picture]), user([text('What is'), picture, text('this? ⌚')])]);
    expect(heardByModel()).toContain('What is\nthis? ⌚');
  });

  test("usage is the sum of the brain's steps", async () => {
    product.model.script = calling([{ name: 'getStats' }]);
    const { data, response } = await complete([user('How many are there?')]).withResponse();
    const steps = await product.json(`/v1/runs/${response.headers.get('x-run-id')}/steps`);
    expect(steps).toHaveLength(2);
    expect(data.usage.total_tokens).toBeGreaterThan(100);
    expect(data.usage.total_tokens).toBe(steps[0].usage.total_tokens + steps[1].usage.total_tokens);
  });
});

describe('a stream', () => {
  test('opens with the role, comes in pieces, and ends with stop and no usage', async () => {
    product.model.script = () => 'One two three.';
    const chunks = await chunksOf('Count for me');
    expect(chunks[0].choices[0].delta.role).toBe('assistant');
    expect(chunks.map(({ choices }) => choices[0].delta.content ?? '').join('')).toBe('One two three.');
    expect(chunks.map(({ choices }) => choices[0].finish_reason).filter(Boolean)).toEqual(['stop']);
    expect(chunks.at(-1).choices[0].finish_reason).toBe('stop');
    expect(new Set(chunks.map(({ id }) => id)).size).toBe(1);
  });

  test('has a usage chunk when asked, and then [DONE]', async () => {
    const json = { messages: [user('Anything new?')], stream: true, stream_options: { include_usage: true } };
    const events = await eventsOf(await product.gateway('/v1/chat/completions', { json }));
    expect(events.slice(-2)).toMatchObject([
      { choices: [], usage: { total_tokens: expect.any(Number) } },
      '[DONE]',
    ]);
  });

  test("the SDK's helper gathers the reply and whole tool calls, and no tool's result", async () => {
    const calls = [
      { name: 'findPosts', arguments: { query: 'a blue seiko on a bracelet' } },
      { name: 'getStats' },
    ];
    product.model.script = calling(calls, 'Found it.');
    const stream = product.openai.chat.completions.stream({
      model: 'lettabot',
      messages: [user('Find it for me')],
    });
    const [{ message, finish_reason }] = (await stream.finalChatCompletion()).choices;
    expect([message.content, finish_reason]).toEqual(['Found it.', 'stop']);
    expect(
      message.tool_calls.map((call) => [call.function.name, JSON.parse(call.function.arguments)]),
    ).toEqual([
      ['findPosts', calls[0].arguments],
      ['getStats', {}],
    ]);
  });

  test('is kept open by comments while the model thinks', async () => {
    product.model.fault = 'slow';
    const response = await product.gateway('/v1/chat/completions', {
      json: { messages: [user('Think hard')], stream: true },
    });
    let text = '';
    for await (const piece of response.body.pipeThrough(new TextDecoderStream())) {
      text += piece;
      if (text.includes('\n: ping\n\n')) product.model.fault = undefined;
    }
    expect(text).toMatch(/: ping.*Done\..*\[DONE\]/s);
  });
});

describe('the Responses API', () => {
  const respond = (input, more) => product.openai.responses.create({ model: 'lettabot', input, ...more });

  test('a command is answered with one message, and zeros for its usage', async () => {
    const { data, response } = await respond('stats').withResponse();
    expect(data).toMatchObject({
      object: 'response',
      status: 'completed',
      model: 'lettabot',
      output: [{ type: 'message', role: 'assistant' }],
      output_text: expect.stringContaining('watches'),
      usage: { input_tokens: 0, output_tokens: 0, total_tokens: 0 },
    });
    expect(await product.statusOf(response.headers.get('x-run-id'))).toBe('completed');
  });

  test('of a list of items, only the last user message reaches the agent', async () => {
    const first = await respond('help', { instructions: 'SECRET-1' });
    const parts = [
      { type: 'input_text', text: 'What is this?' },
      { type: 'input_image', image_url: 'data:,' },
    ];
    const items = [user('SECRET-2'), { type: 'reasoning', summary: [] }, ...first.output, user(parts)];
    expect((await respond(items, { previous_response_id: first.id })).output_text).toBe('Done.');
    expect(heardByModel()).toContain('What is this?');
    expect(JSON.stringify(product.model.requests)).not.toContain('SECRET');
  });

  test("the stream helper gets numbered events, the reply in pieces, and none of the agent's tool calls", async () => {
    product.model.script = calling([{ name: 'getStats' }], 'There are many.');
    const stream = product.openai.responses.stream({ model: 'lettabot', input: 'How many are there?' });
    const events = [];
    for await (const event of stream) events.push(event);
    expect([...new Set(events.map(({ type }) => type.replace('response.', '')))]).toEqual([
      ...['created', 'in_progress', 'output_item.added', 'content_part.added', 'output_text.delta'],
      ...['output_text.done', 'content_part.done', 'output_item.done', 'completed'],
    ]);
    expect(events.map((event) => event.sequence_number)).toEqual([...events.keys()]);
    expect(events.map(({ delta }) => delta ?? '').join('')).toBe('There are many.');
    const { output, usage } = await stream.finalResponse();
    expect(output).toMatchObject([{ content: [{ text: 'There are many.' }] }]);
    expect(usage.total_tokens).toBeGreaterThan(100);
  });

  test('"approve" follows on from a response by its id', async () => {
    const { id, output_text } = await respond('remove 3mkx');
    expect(output_text).toContain('**approve**');
    expect((await respond('approve', { previous_response_id: id })).output_text).toMatch(/removed/i);
    await respond('undo');
  });

  test("a tool's output at the end starts no turn", async () => {
    const output = { type: 'function_call_output', call_id: 'call_1', output: '{}' };
    const { response } = await respond([user('stats'), output]).withResponse();
    expect([response.status, response.headers.get('x-run-id')]).toEqual([200, null]);
  });

  test.each([[undefined], [[]], [7]])('an input of %j is a 400 that names the field', async (input) => {
    await expect(respond(input)).rejects.toMatchObject({ status: 400, param: 'input' });
  });

  test('a turn that fails makes the stream helper throw its cause', async () => {
    product.model.script = () => {
      product.model.fault = 'nonsense';
      return { calls: [{ name: 'getStats' }] };
    };
    const stream = product.openai.responses.stream({ model: 'lettabot', input: 'Go half of the way' });
    await expect(stream.finalResponse()).rejects.toMatchObject({ code: 'run_failed' });
  });
});

describe('errors', () => {
  test("a wrong key is the SDK's AuthenticationError, and is not echoed", async () => {
    const error = await product
      .client({ apiKey: 'not-the-key' })
      .models.list()
      .catch((thrown) => thrown);
    expect(error).toBeInstanceOf(AuthenticationError);
    expect(error.error).toEqual({
      message: expect.not.stringContaining('not-the-key'),
      type: 'invalid_request_error',
      param: null,
      code: 'invalid_api_key',
    });
  });

  test.each([
    ['no messages', undefined, 'messages'],
    ['an empty list', [], 'messages'],
    ['no user message', [{ role: 'system', content: 'Be brief.' }], 'messages'],
    ['content that is a number', [user(7)], 'messages.0.content'],
    ['a message of spaces', [user('  \n')], null],
    ['only a picture', [user([{ type: 'image_url', image_url: { url: 'data:,' } }])], null],
  ])('%s is a 400 that names the field', async (_name, messages, param) => {
    const error = await complete(messages).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(BadRequestError);
    expect(error.param).toBe(param);
  });

  test('a base URL without /v1 is told so', async () => {
    await expect(product.client({ baseURL: product.gatewayUrl }).models.list()).rejects.toThrow(
      'ends in /v1',
    );
  });

  test('a failure after the headers is an error event, which the SDK throws', async () => {
    product.model.script = () => {
      product.model.fault = 'nonsense';
      return { calls: [{ name: 'getStats' }] };
    };
    await expect(chunksOf('Go half of the way')).rejects.toMatchObject({
      code: 'run_failed',
      type: 'server_error',
    });
  });
});

test('a browser may preflight the headers of the SDK, and read the run id', async () => {
  const asked = 'authorization,content-type,x-stainless-os,x-stainless-retry-count';
  const origin = 'http://127.0.0.1:5173';
  const preflight = await fetch(`${product.gatewayUrl}/v1/chat/completions`, {
    method: 'OPTIONS',
    headers: { origin, 'access-control-request-method': 'POST', 'access-control-request-headers': asked },
  });
  expect(preflight.status).toBe(204);
  expect(preflight.headers.get('access-control-allow-headers')).toBe(asked);
  const answer = await fetch(`${product.gatewayUrl}/v1/models`, {
    headers: { origin, 'x-api-key': API_KEY },
  });
  expect(answer.status).toBe(200);
  expect(answer.headers.get('access-control-allow-origin')).toBe('*');
  expect(answer.headers.get('access-control-expose-headers')).toContain('X-Run-Id');
});
