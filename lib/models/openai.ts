import { randomUUID } from 'node:crypto';
import type OpenAI from 'openai';
import type { ChatCompletionMessageParam } from 'openai/resources/chat/completions';
import { z } from 'zod';
import type { Model, ModelMessage, ModelReply } from './model.ts';
import {
  callProvider,
  checkListing,
  type Endpoint,
  offersNoListing,
  providerFetch,
  statusOf,
} from './provider.ts';

const OPENAI_URL = 'https://api.openai.com/v1';
export const DEFAULT_MODEL = 'gpt-5.4-mini';
export const NOT_FOR_CHAT = /embed|rerank|whisper|tts|moderation/i;

/** Lenient, since "compatible" servers omit ids, send arguments as objects and report no usage. */
const callSchema = z.looseObject({
  id: z
    .string()
    .min(1)
    .catch(() => `call_${randomUUID()}`),
  type: z.literal('function').catch('function'),
  function: z.object({
    name: z.string(),
    arguments: z.preprocess(
      (raw) => (raw && typeof raw === 'string' ? raw : JSON.stringify(raw || {})),
      z.string(),
    ),
  }),
});
const choiceSchema = z.object({
  message: z.object({ content: z.string().nullish(), tool_calls: z.array(callSchema).nullish() }),
});
const completionSchema = z.object({
  choices: z.tuple([choiceSchema], z.unknown()),
  usage: z.object({ prompt_tokens: z.number(), completion_tokens: z.number() }).nullable().catch(null),
});

/** Any OpenAI-compatible endpoint. With no `id`, another maker's endpoint is asked what it serves. */
export function openAiModel({ baseUrl, apiKey }: Endpoint, id?: string): Model {
  const provider = { url: baseUrl ?? OPENAI_URL, keySetting: 'OPENAI_API_KEY', model: id ?? DEFAULT_MODEL };
  // Local servers want no key, but the SDK insists on one.
  const options = { baseURL: provider.url, apiKey: apiKey ?? 'none', maxRetries: 0, fetch: providerFetch };
  // Imported here, so that a start with no key does not wait for it.
  const client = import('openai').then((sdk) => new sdk.OpenAI(options));
  let chosen = id ?? (baseUrl ? undefined : DEFAULT_MODEL);

  return {
    get name(): string {
      return chosen ?? `the model at ${provider.url}`;
    },
    check: async (signal) => checkListing((await client).models.list({ signal }), provider),
    complete: ({ system, messages, tools = [], signal }) =>
      callProvider(provider, signal, async (signal) => {
        chosen ??= await servedModel(await client, signal);
        provider.model = chosen;
        const request: OpenAI.ChatCompletionCreateParamsNonStreaming = {
          model: chosen,
          messages: [{ role: 'system', content: system }, ...messages.map(toWire)],
          ...(tools.length > 0 && { tools: tools.map((tool) => ({ type: 'function', function: tool })) }),
        };
        return fromWire(await (await client).chat.completions.create(request, { signal }));
      }),
  };
}

async function servedModel(client: OpenAI, signal: AbortSignal): Promise<string> {
  try {
    const ids = (await client.models.list({ signal })).data.map((model) => model.id);
    const preferred = ids.find((id) => id.endsWith(DEFAULT_MODEL));
    return preferred ?? ids.find((id) => !NOT_FOR_CHAT.test(id)) ?? DEFAULT_MODEL;
  } catch (error) {
    // A server that lists no models usually has one, and ignores the name.
    if (offersNoListing(error) && statusOf(error) !== 429) return DEFAULT_MODEL;
    throw error;
  }
}

function toWire(message: ModelMessage): ChatCompletionMessageParam {
  switch (message.role) {
    case 'user': {
      const { text, pictureUrl: url } = message;
      if (!url) return { role: 'user', content: text };
      return {
        role: 'user',
        content: [
          { type: 'text', text },
          { type: 'image_url', image_url: { url } },
        ],
      };
    }
    case 'assistant': {
      if (!message.toolCalls?.length) return { role: 'assistant', content: message.text };
      const calls = message.verbatim ?? message.toolCalls.map(({ id, ...call }) => ({ id, function: call }));
      return {
        role: 'assistant',
        content: message.text || null,
        tool_calls: z.array(callSchema).parse(calls),
      };
    }
    case 'tool':
      return { role: 'tool', tool_call_id: message.callId, content: message.text };
  }
}

function fromWire(completion: unknown): ModelReply {
  const { choices, usage } = completionSchema.parse(completion);
  const { content, tool_calls: calls } = choices[0].message;
  return {
    // Local reasoning models put their thoughts in front of the answer.
    text: (content ?? '').replace(/^\s*<think>.*?<\/think>\s*/s, ''),
    toolCalls: (calls ?? []).map((call) => ({ id: call.id, ...call.function })),
    usage: usage && { inputTokens: usage.prompt_tokens, outputTokens: usage.completion_tokens },
    verbatim: calls,
  };
}
