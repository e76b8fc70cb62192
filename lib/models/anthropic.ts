import type Anthropic from '@anthropic-ai/sdk';
import type { ContentBlockParam, MessageParam } from '@anthropic-ai/sdk/resources/messages';
import { z } from 'zod';
import type { Model, ModelMessage, ModelReply } from './model.ts';
import { callProvider, checkListing, type Endpoint, providerFetch } from './provider.ts';

const ANTHROPIC_URL = 'https://api.anthropic.com';
/** The API demands a limit, and thinking counts toward it. */
const MAX_OUTPUT_TOKENS = 8192;

const messageSchema = z.object({
  content: z.array(z.looseObject({ type: z.string() })),
  usage: z.object({ input_tokens: z.number(), output_tokens: z.number() }).nullable().catch(null),
});

export function anthropicModel({ baseUrl, apiKey }: Endpoint, id: string): Model {
  const provider = { url: baseUrl ?? ANTHROPIC_URL, keySetting: 'ANTHROPIC_API_KEY', model: id };
  const options = { baseURL: provider.url, apiKey: apiKey ?? null, authToken: null, maxRetries: 0 };
  // Imported here, so that a start with no key does not wait for it.
  const client = import('@anthropic-ai/sdk').then(
    (sdk) => new sdk.Anthropic({ ...options, fetch: providerFetch }),
  );

  return {
    name: id,
    check: async (signal) => checkListing((await client).models.list({ limit: 1 }, { signal }), provider),
    async complete({ system, messages, tools = [], signal }): Promise<ModelReply> {
      const request: Anthropic.MessageCreateParamsNonStreaming = {
        model: id,
        max_tokens: MAX_OUTPUT_TOKENS,
        system,
        messages: toWire(messages),
        ...(tools.length > 0 && {
          tools: tools.map(({ name, description, parameters }) => ({
            name,
            description,
            input_schema: { ...parameters, type: 'object' },
          })),
        }),
      };
      return callProvider(provider, signal, async (signal) =>
        fromWire(await (await client).messages.create(request, { signal })),
      );
    },
  };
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
    const url = message.pictureUrl;
    return url ? [{ type: 'image', source: { type: 'url', url } }, ...text] : text;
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
  return {
    text: message.content.flatMap((block) => (block.type === 'text' ? block.text : [])).join(''),
    toolCalls: message.content.flatMap((block) =>
      block.type === 'tool_use'
        ? { id: block.id, name: block.name, arguments: JSON.stringify(block.input) }
        : [],
    ),
    usage: usage && { inputTokens: usage.input_tokens, outputTokens: usage.output_tokens },
    verbatim: message.content,
  };
}
