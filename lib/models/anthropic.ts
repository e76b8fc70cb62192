import type Anthropic from '@anthropic-ai/sdk';
import type { ContentBlockParam, MessageParam } from '@anthropic-ai/sdk/resources/messages';
import { z } from 'zod';
import {
  IncompleteReply,
  type Model,
  type ModelMessage,
  type ModelReply,
  type ModelRequest,
} from './model.ts';
import { checkListing, completeWith, type Endpoint, isStream, providerFetch } from './provider.ts';

const ANTHROPIC_URL = 'https://api.anthropic.com';
/** The API demands a limit, and thinking counts toward it. */
const MAX_OUTPUT_TOKENS = 8192;
/** These always think, and hard unless told otherwise. Older models refuse to be told. */
const TAKES_EFFORT = /^claude-(sonnet|opus)-[5-9]/;

const tokens = z.number().catch(0);
const messageSchema = z.object({
  content: z.array(z.looseObject({ type: z.string() })),
  usage: z
    .object({
      input_tokens: z.number(),
      cache_creation_input_tokens: tokens,
      cache_read_input_tokens: tokens,
      output_tokens: z.number(),
    })
    .transform((usage) => ({
      inputTokens: usage.input_tokens + usage.cache_creation_input_tokens + usage.cache_read_input_tokens,
      outputTokens: usage.output_tokens,
    }))
    .nullable()
    .catch(null),
});

export function anthropicModel({ baseUrl, apiKey }: Endpoint, model: string): Model {
  const provider = { url: baseUrl ?? ANTHROPIC_URL, apiKey, keySetting: 'ANTHROPIC_API_KEY', model };
  const options = { baseURL: provider.url, apiKey: apiKey ?? null, authToken: null, fetch: providerFetch };
  // Imported here, so that a start with no key does not wait for it.
  const client = import('@anthropic-ai/sdk').then((sdk) => new sdk.Anthropic(options));
  return {
    name: model,
    check: async (signal) =>
      checkListing((await client).models.list({ limit: 1 }, { signal, maxRetries: 0 }), provider),
    complete: completeWith(provider, async (request) => fromWire(await send(await client, model, request))),
  };
}

async function send(
  client: Anthropic,
  model: string,
  { system, messages, tools = [], schema, signal, onDelta }: ModelRequest,
): Promise<Anthropic.Message> {
  const cache_control = { type: 'ephemeral' } as const;
  const output: Anthropic.OutputConfig = {
    ...(TAKES_EFFORT.test(model) && { effort: tools.length > 0 ? 'medium' : 'low' }),
    ...(schema && { format: { type: 'json_schema', schema: schema.schema } }),
  };
  const request: Anthropic.MessageCreateParamsNonStreaming = {
    model,
    max_tokens: MAX_OUTPUT_TOKENS,
    // This caches the tools as well, which come before it.
    ...(system && { system: [{ type: 'text', text: system, cache_control }] }),
    messages: toWire(messages),
    ...(tools.length > 0 && {
      tools: tools.map(({ parameters, ...tool }) => ({
        ...tool,
        input_schema: { ...parameters, type: 'object' },
      })),
    }),
    ...(Object.keys(output).length > 0 && { output_config: output }),
  };
  if (!onDelta) return client.messages.create(request, { signal });

  const { MessageStream } = await import('@anthropic-ai/sdk/lib/MessageStream');
  // What is streamed is a conversation, whose next step starts with this one's messages.
  const { data, response } = await client.messages
    .create({ ...request, cache_control, stream: true }, { signal })
    .withResponse();
  if (!isStream(response)) return (await response.json()) as Anthropic.Message;
  return MessageStream.fromReadableStream(data.toReadableStream())
    .on('text', (text) => onDelta({ type: 'text', text }))
    .on('thinking', (text) => onDelta({ type: 'reasoning', text }))
    .finalMessage()
    .finally(() => data.controller.abort());
}

/** Roles alternate, so the results of parallel calls share one message. */
function toWire(messages: ModelMessage[]): MessageParam[] {
  const turns: { role: 'user' | 'assistant'; content: ContentBlockParam[] }[] = [];
  for (const message of messages) {
    const role = message.role === 'assistant' ? 'assistant' : 'user';
    const content = blocksOf(message);
    const last = turns.at(-1);
    if (last?.role === role) last.content.push(...content);
    else if (content.length > 0) turns.push({ role, content: [...content] });
  }
  return turns;
}

function blocksOf(message: ModelMessage): ContentBlockParam[] {
  if (message.role === 'tool') {
    return [
      { type: 'tool_result', tool_use_id: message.callId, content: message.text, is_error: message.failed },
    ];
  }
  // The API refuses a blank text block.
  const text: ContentBlockParam[] = message.text.trim() ? [{ type: 'text', text: message.text }] : [];
  if (message.role === 'user') {
    const pictures = (message.pictureUrls ?? []).map(
      (url): ContentBlockParam => ({ type: 'image', source: { type: 'url', url } }),
    );
    return [...pictures, ...text];
  }
  if (message.verbatim) return message.verbatim as ContentBlockParam[];
  const calls = (message.toolCalls ?? []).map(
    (call): ContentBlockParam => ({
      type: 'tool_use',
      id: call.id,
      name: call.name,
      input: inputOf(call.arguments),
    }),
  );
  return [...text, ...calls];
}

/** Another provider may have written the call, and this API takes only an object. */
function inputOf(json: string): unknown {
  try {
    return z.looseObject({}).parse(JSON.parse(json));
  } catch {
    return {};
  }
}

function fromWire(message: Anthropic.Message): ModelReply {
  const { usage } = messageSchema.parse(message);
  const reply = {
    text: message.content.flatMap((block) => (block.type === 'text' ? block.text : [])).join(''),
    toolCalls: message.content.flatMap((block) =>
      block.type === 'tool_use'
        ? { id: block.id, name: block.name, arguments: JSON.stringify(block.input) }
        : [],
    ),
    usage,
    verbatim: message.content,
  };
  const stop = message.stop_reason;
  if (stop === 'refusal') throw new IncompleteReply('refusal', reply, message.stop_details?.explanation);
  if (stop === 'max_tokens' || stop === 'model_context_window_exceeded')
    throw new IncompleteReply('length', reply);
  return reply;
}
