import { createHash } from 'node:crypto';
import type OpenAI from 'openai';
import type {
  Response,
  ResponseCreateParamsNonStreaming,
  ResponseInputItem,
} from 'openai/resources/responses/responses';
import { z } from 'zod';
import { IncompleteReply, type ModelMessage, type ModelReply, type ModelRequest } from './model.ts';
import { isStream } from './provider.ts';

const responseSchema = z.object({ output: z.array(z.object({ type: z.string() })) });

/** OpenAI keeps nothing: each request brings its history, with the turn's reasoning in its encrypted form. */
export async function sendResponse(
  client: OpenAI,
  model: string,
  { system, messages, tools = [], schema, signal, onDelta }: ModelRequest,
): Promise<ModelReply> {
  const request: ResponseCreateParamsNonStreaming = {
    model,
    instructions: system,
    input: messages.flatMap(toWire),
    store: false,
    prompt_cache_key: createHash('sha256').update(system).digest('base64url'),
    // A strict tool could have no optional argument.
    ...(tools.length > 0 && { tools: tools.map((tool) => ({ type: 'function', ...tool, strict: false })) }),
    ...(schema && { text: { format: { type: 'json_schema', ...schema, strict: true } } }),
  };
  // The SDK's own reading of a whole response throws a TypeError on a web page.
  if (!onDelta)
    return fromWire(await (await client.responses.create(request, { signal }).asResponse()).json());
  const { data, response } = await client.responses
    .create({ ...request, stream: true }, { signal })
    .withResponse();
  if (!isStream(response)) return fromWire(await response.json());
  for await (const event of data) {
    switch (event.type) {
      case 'response.output_text.delta':
        onDelta({ type: 'text', text: event.delta });
        break;
      case 'response.completed':
      case 'response.incomplete':
      case 'response.failed':
        return fromWire(event.response);
      case 'error':
        throw failure(event);
    }
  }
  throw new Error('its reply ended half-way');
}

function toWire(message: ModelMessage): ResponseInputItem[] {
  switch (message.role) {
    case 'user': {
      const pictures = (message.pictureUrls ?? []).map(
        (url) => ({ type: 'input_image', image_url: url, detail: 'auto' }) as const,
      );
      return [{ role: 'user', content: [{ type: 'input_text', text: message.text }, ...pictures] }];
    }
    case 'assistant': {
      if (message.verbatim) return message.verbatim as ResponseInputItem[];
      const calls = (message.toolCalls ?? []).map(
        ({ id, ...call }): ResponseInputItem => ({ type: 'function_call', call_id: id, ...call }),
      );
      return message.text ? [{ role: 'assistant', content: message.text }, ...calls] : calls;
    }
    case 'tool':
      return [{ type: 'function_call_output', call_id: message.callId, output: message.text }];
  }
}

function fromWire(body: unknown): ModelReply {
  responseSchema.parse(body);
  const { output, usage, error, incomplete_details: incomplete } = body as Response;
  if (error) throw failure(error);
  const parts = output.flatMap((item) => (item.type === 'message' ? item.content : []));
  const reply: ModelReply = {
    text: parts.map((part) => (part.type === 'output_text' ? part.text : '')).join(''),
    toolCalls: output.flatMap((item) =>
      item.type === 'function_call' ? { id: item.call_id, name: item.name, arguments: item.arguments } : [],
    ),
    usage: usage ? { inputTokens: usage.input_tokens, outputTokens: usage.output_tokens } : null,
    // Reasoning without its content is only an id, of something that was not stored.
    verbatim: output.some((item) => item.type === 'reasoning' && !item.encrypted_content)
      ? undefined
      : output,
  };
  const refusal = parts.find((part) => part.type === 'refusal')?.refusal;
  if (refusal || incomplete?.reason === 'content_filter')
    throw new IncompleteReply('refusal', reply, refusal);
  if (incomplete) throw new IncompleteReply('length', reply);
  return reply;
}

/** In the shape of the SDK's own errors. */
function failure(error: { message: string }): Error {
  return Object.assign(new Error(error.message), { error });
}
