import { randomUUID } from 'node:crypto';
import type { Response } from 'express';
import { z } from 'zod';
import { findAgent } from '../../agent/agents.ts';
import type { Usage } from '../../lib/models/model.ts';
import { ApiError } from '../http/api-error.ts';
import { writeEvent } from '../http/event-stream.ts';
import { defineRoute } from '../http/route.ts';
import { name } from '../limits.ts';
import { intentOf, type Message, messageSchema } from '../openai/intent.ts';
import { type Reply, replyTo } from '../turns/reply.ts';

/** Only a message has a role. Of the other items, just a tool's output matters. */
const inputItem = z.looseObject({
  type: z.string().nullish(),
  role: z.string().optional(),
  content: messageSchema.shape.content,
});

const responseRequest = z
  .looseObject({
    model: name.nullish().describe("An agent's name. The first agent when absent."),
    input: z
      .union([z.string(), z.array(inputItem)], 'Expected a string or an array of items')
      .describe('The text, or the last user message, is the turn.'),
    previous_response_id: name.nullish(),
    stream: z.boolean().nullish(),
  })
  .describe('Other parameters are accepted and ignored.');
type ResponseRequest = z.infer<typeof responseRequest>;

const responseSchema = z
  .looseObject({
    id: z.string(),
    object: z.literal('response'),
    status: z.enum(['in_progress', 'completed', 'failed']),
    output: z.array(z.looseObject({})).describe("One message, with the reply. The agent's tools stay out."),
    usage: z.looseObject({ input_tokens: z.int(), output_tokens: z.int(), total_tokens: z.int() }),
  })
  .meta({ id: 'Response' });
type ModelResponse = z.infer<typeof responseSchema>;

export const responses = defineRoute(
  {
    method: 'post',
    path: '/v1/responses',
    permission: 'read',
    summary: "Send a message to an agent, as OpenAI's Responses API does",
    worksWithoutRedis: true,
    body: responseRequest,
    answer: responseSchema,
    events: z.looseObject({ type: z.string(), sequence_number: z.int() }),
  },
  async (call, deps) => {
    const { body, request, response } = call;
    const model = findAgent(deps.agent.agents, body.model).name;
    const intent = intentOf(model, messagesOf(body), request, 'input');
    const reply = await replyTo(call, intent, body.stream ?? false, deps);
    const started = startedResponse(model, body);
    if (!body.stream) return completed(started, await reply.whole());
    await stream(started, reply, response);
  },
);

function messagesOf({ input, previous_response_id: previous }: ResponseRequest): Message[] {
  const items: z.infer<typeof inputItem>[] =
    typeof input === 'string' ? [{ role: 'user', content: input }] : input;
  const messages = items.map(({ type, role, content }) => ({
    role: type?.endsWith('_output') ? 'tool' : (role ?? 'other'),
    content,
  }));
  // It stands for the history, which tells a retry from the same words said later.
  return previous ? [{ role: 'other', content: previous }, ...messages] : messages;
}

function startedResponse(model: string, body: ResponseRequest): ModelResponse {
  return {
    id: `resp_${randomUUID().replaceAll('-', '')}`,
    object: 'response',
    created_at: Math.floor(Date.now() / 1000),
    status: 'in_progress',
    model,
    previous_response_id: body.previous_response_id ?? null,
    output: [],
    usage: usageOf(null),
    // The SDKs' types require these.
    error: null,
    incomplete_details: null,
    instructions: null,
    metadata: {},
    temperature: null,
    top_p: null,
    tools: [],
    tool_choice: 'auto',
    parallel_tool_calls: false,
  };
}

function completed(
  started: ModelResponse,
  { reply, usage }: Awaited<ReturnType<Reply['whole']>>,
): ModelResponse {
  const output = [outputMessage(started, 'completed', [outputText(reply)])];
  return { ...started, status: 'completed', output, usage: usageOf(usage) };
}

const messageId = ({ id }: ModelResponse): string => id.replace('resp_', 'msg_');

function outputMessage(of: ModelResponse, status: string, content: object[]): Record<string, unknown> {
  return { id: messageId(of), type: 'message', role: 'assistant', status, content };
}

function outputText(text: string): object {
  return { type: 'output_text', text, annotations: [], logprobs: [] };
}

function usageOf(usage: Usage | null): ModelResponse['usage'] {
  const { inputTokens = 0, outputTokens = 0 } = usage ?? {};
  return {
    input_tokens: inputTokens,
    input_tokens_details: { cached_tokens: 0, cache_write_tokens: 0 },
    output_tokens: outputTokens,
    output_tokens_details: { reasoning_tokens: 0 },
    total_tokens: inputTokens + outputTokens,
  };
}

/** The SDKs' stream helpers build the response from these events, and need each of them, in this order. */
async function stream(started: ModelResponse, reply: Reply, response: Response): Promise<void> {
  let sequence = 0;
  const send = (type: string, fields: object): void =>
    writeEvent(response, { type, sequence_number: sequence++, ...fields }, type);
  const place = { item_id: messageId(started), output_index: 0, content_index: 0 };

  send('response.created', { response: started });
  send('response.in_progress', { response: started });
  send('response.output_item.added', { output_index: 0, item: outputMessage(started, 'in_progress', []) });
  send('response.content_part.added', { ...place, part: outputText('') });
  try {
    let text = '';
    for await (const event of reply.events) {
      if (event.type !== 'text') continue;
      text += event.text;
      send('response.output_text.delta', { ...place, delta: event.text, logprobs: [] });
    }
    if (response.closed) return;
    const done = completed(started, { ...(await reply.whole()), reply: text });
    send('response.output_text.done', { ...place, text, logprobs: [] });
    send('response.content_part.done', { ...place, part: outputText(text) });
    send('response.output_item.done', { output_index: 0, item: done.output[0] });
    send('response.completed', { response: done });
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const { code, message } = error;
    // The SDKs throw at an event with an `error` field, and pass any other on.
    send('error', {
      code,
      message,
      param: null,
      error: { type: 'server_error', code, message, param: null },
    });
    send('response.failed', {
      response: { ...started, status: 'failed', error: { code: 'server_error', message } },
    });
  }
  response.end();
}
