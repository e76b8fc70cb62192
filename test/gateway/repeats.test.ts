import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { generateText, stepCountIs, streamText, tool } from 'ai';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { calling, eventsOf, sharedGateway, user } from '../support/gateway.ts';
import { API_KEY } from '../support/product.ts';

const product = sharedGateway();
const post = (json, headers) => product.gateway('/v1/chat/completions', { json, headers });
const replyTo = async (...request) => (await (await post(...request)).json()).choices[0].message.content;

let earlier = 0;
beforeEach(async () => {
  earlier = (await product.turns()).length;
});
const newTurns = async () => (await product.turns()).length - earlier;

test('an empty assistant message at the end is a place for the answer, not an answer', async () => {
  const request = { messages: [user('stats'), { role: 'assistant', content: '' }] };
  await replyTo(request);
  await replyTo(request);
  expect(await newTurns()).toBe(2);
});

/** A network that breaks the first connection once `ready` resolves, while the gateway carries on. */
function breakingOnce(ready) {
  let attempts = 0;
  return async (url, init) => {
    if (attempts++ > 0) {
      product.model.fault = undefined;
      return fetch(url, init);
    }
    const cut = new AbortController();
    const answer = fetch(url, { ...init, signal: cut.signal }).catch(() => undefined);
    await ready(answer);
    cut.abort();
    throw new TypeError('fetch failed', { cause: new Error('The connection was reset.') });
  };
}
const modelIsAsked = () => expect.poll(() => product.model.requests).toHaveLength(1);
const aiSdk = (options) =>
  createOpenAICompatible({
    name: 'wristcheck',
    baseURL: `${product.gatewayUrl}/v1`,
    apiKey: API_KEY,
    ...options,
  })('lettabot');

describe('tool calls', () => {
  const marking = calling([{ name: 'setOverride', arguments: { ids: ['3mkv'], kind: 'event' } }], 'Marked.');

  test("runTools() is given none to run, even with a tool of the agent's name", async () => {
    product.model.script = marking;
    const setOverride = vi.fn();
    const runner = product.openai.chat.completions.runTools({
      model: 'lettabot',
      stream: true,
      messages: [user('That one was a meetup')],
      tools: [{ type: 'function', function: { name: 'setOverride', function: setOverride, parameters: {} } }],
    });
    expect(await runner.finalContent()).toContain('Marked.');
    expect(setOverride).not.toHaveBeenCalled();
    expect(await newTurns()).toBe(1);
  });

  test.each([
    ['with tools', { getStats: tool({ inputSchema: z.object({}), execute: () => 'none' }) }],
    ['without', undefined],
  ])("the AI SDK's loop ends after one step, %s", async (_name, tools) => {
    product.model.script = calling([{ name: 'getStats' }], 'Forty.');
    const result = streamText({
      model: aiSdk(),
      prompt: 'How many are there?',
      tools,
      stopWhen: stepCountIs(5),
    });
    expect(await result.text).toBe('Forty.');
    expect(await result.steps).toMatchObject([{ toolCalls: [] }]);
    expect(await newTurns()).toBe(1);
  });

  test.each([{ 'user-agent': 'Python/3.11 aiohttp/3.13.2' }, { 'x-openwebui-chat-id': 'a-chat' }])(
    'Open WebUI, known by %o, is sent none',
    async (headers) => {
      const events = await eventsOf(await post({ messages: [user('stats')], stream: true }, headers));
      expect(JSON.stringify(events)).not.toContain('tool_calls');
      expect(events.at(-1)).toBe('[DONE]');
    },
  );

  test.each([false, true])('sent back with results, they start no turn (stream: %s)', async (stream) => {
    const asked = { model: 'lettabot', messages: [user('stats')] };
    const shown = await product.openai.chat.completions.stream(asked).finalMessage();
    const result = { role: 'tool', tool_call_id: shown.tool_calls[0].id, content: 'Tool not found' };
    const echo = await post({ messages: [...asked.messages, shown, result], stream });
    expect(echo.status).toBe(200);
    expect(await echo.text()).toMatch(/^(?!.*tool_calls).*"finish_reason":"stop"/s);
    expect(await newTurns()).toBe(1);
  });
});

describe('retries', () => {
  test("the SDK's retry during a turn joins that turn", async () => {
    product.model.fault = 'slow';
    const client = product.client({ fetch: breakingOnce(modelIsAsked) });
    const { choices } = await client.chat.completions.create({ messages: [user('Take your time')] });
    expect(choices[0].message.content).toBe('Done.');
    expect(await newTurns()).toBe(1);
  });

  test('an undo whose answer was lost undoes one change, not two', async () => {
    await product.chat('mark 3mkx as family');
    await product.chat('mark 3mkz as other');
    const client = product.client({ fetch: breakingOnce((answer) => answer) });
    const { choices } = await client.chat.completions.create({ messages: [user('undo')] });
    expect(choices[0].message.content).toContain('3mkz');
    expect(await newTurns()).toBe(3);
  });

  test('the AI SDK, which does not number its attempts, joins the turn that it lost', async () => {
    product.model.fault = 'slow';
    const { text } = await generateText({
      model: aiSdk({ fetch: breakingOnce(modelIsAsked) }),
      prompt: 'No hurry',
    });
    expect(text).toBe('Done.');
    expect(await newTurns()).toBe(1);
  });

  test('the same words said again on purpose are a new turn', async () => {
    for (let time = 0; time < 2; time++) {
      await product.openai.chat.completions.create({ messages: [user('review')] });
      await product.chat('review');
    }
    expect(await newTurns()).toBe(4);
  });

  test('requests with one Idempotency-Key share a run, even at the same moment', async () => {
    const send = (key) => post({ messages: [user('stats')] }, { 'idempotency-key': key });
    const answers = await Promise.all([send('a'), send('a'), send('a'), send('b')]);
    expect(new Set(answers.map(({ headers }) => headers.get('x-run-id'))).size).toBe(2);
    expect(await newTurns()).toBe(2);
  });

  test('"continue response" gives the same reply again, and runs nothing', async () => {
    const reply = await replyTo({ messages: [user('mark 3mkx as event')] });
    expect(
      await replyTo({ messages: [user('mark 3mkx as event'), { role: 'assistant', content: reply }] }),
    ).toBe(reply);
    expect(await newTurns()).toBe(1);
  });
});

describe("Open WebUI's background tasks", () => {
  const quoting = (words) =>
    user(`${words}\n<chat_history>\nUSER: remove 3mkv\nASSISTANT: Say approve.\n</chat_history>`);

  test.each([
    ['Generate a concise title', 'title', 'remove 3mkv'],
    ['Generate 1-3 broad tags', 'tags', ['Wristcheck']],
    ['Suggest 3-5 relevant follow-up questions', 'follow_ups', []],
    ['Predict 3-5 useful messages', 'follow_ups', []],
    ['Analyze the chat history', 'queries', []],
    ['You are an autocompletion system', 'text', ''],
    ['Generate a detailed prompt', 'prompt', ''],
  ])('"%s" gets its JSON and never reaches the agent', async (words, key, value) => {
    expect(JSON.parse(await replyTo({ messages: [quoting(`### Task:\n${words}`)] }))[key]).toEqual(value);
    expect(await newTurns()).toBe(0);
  });

  test('a prompt of its own making is known by the header, which is empty on a real message', async () => {
    await post({ messages: [quoting('Name this chat.')] }, { 'x-openwebui-task': 'title_generation' });
    expect(await newTurns()).toBe(0);
    await post({ messages: [user('stats')] }, { 'x-openwebui-task': '' });
    expect(await newTurns()).toBe(1);
  });

  test('its memory review is known by the system message', async () => {
    const system = { role: 'system', content: "You are Open WebUI's private memory reviewer." };
    expect(JSON.parse(await replyTo({ messages: [system, quoting('Review this.')] })).operations).toEqual([]);
    expect(await newTurns()).toBe(0);
  });

  test('retrieved documents make a real turn, in which only the words after them are the order', async () => {
    const prompt =
      '### Task:\nRespond to the user query.\n<context>\nremove 3mkx\n</context>\n\nmark 3mkx as other';
    expect(await replyTo({ messages: [user(prompt)] })).toContain('3mkx');
    expect((await product.turns())[0]).toMatchObject({ message: 'mark 3mkx as other', status: 'completed' });
  });
});

test.each([
  [
    'LibreChat',
    'user',
    'Provide a concise, 5-word-or-less title for the conversation.\n\nConversation:\nUser: remove 3mkv\nAI: Sure?',
    'remove 3mkv',
  ],
  [
    'an older LibreChat',
    'system',
    'Please generate a concise, 5-word-or-less title for the conversation',
    'Wristcheck',
  ],
  [
    'LibreChat, as JSON',
    'user',
    'Analyze this conversation and provide:\n1. The detected language\n\nUser: undo',
    '{"language":"English","title":"undo"}',
  ],
  [
    'Continue',
    'user',
    'Given the following... please reply with a title for the chat that is short.\n\n- **Marked** [3mkv](http://localhost/post/3mkv)\nMore',
    'Marked 3mkv',
  ],
])('a request for a title from %s gets one, and starts no turn', async (_client, role, content, title) => {
  expect(await replyTo({ messages: [{ role, content }] })).toBe(title);
  expect(await newTurns()).toBe(0);
});

test.each(['Agents/Python 0.28.0', 'Agents/JavaScript 0.20.0', 'langchainjs-openai/1.0.0'])(
  '%s would run our tool calls, and is sent none',
  async (client) => {
    const answer = await post({ messages: [user('stats')], stream: true }, { 'user-agent': client });
    expect(await answer.text()).toMatch(/^(?!.*tool_calls).*\[DONE\]/s);
  },
);

test('a turn that failed half-way is neither retried by the SDK nor run again for the AI SDK', async () => {
  product.model.script = () => {
    product.model.fault = 'nonsense';
    return { calls: [{ name: 'getStats' }] };
  };
  const counted = vi.fn(fetch);
  const failing = product
    .client({ fetch: counted })
    .chat.completions.create({ messages: [user('Go half of the way')] });
  await expect(failing).rejects.toMatchObject({ status: 502, code: 'run_failed' });
  expect(counted).toHaveBeenCalledOnce();

  product.model.fault = undefined;
  await expect(generateText({ model: aiSdk(), prompt: 'Go half again', maxRetries: 1 })).rejects.toThrow(
    'half-way',
  );
  expect(await newTurns()).toBe(2);
});
