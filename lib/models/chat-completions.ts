import { randomUUID } from 'node:crypto';
import type OpenAI from 'openai';
import { z } from 'zod';
import { IncompleteReply, type ModelMessage, type ModelReply, type ModelRequest } from './model.ts';
import { isStream } from './provider.ts';

// Lenient, since "compatible" servers omit ids, send arguments as objects and text as parts, and report no usage.
const callPieceSchema = z.looseObject({
  index: z.number().nullish(),
  id: z.string().nullish(),
  function: z.object({ name: z.string().nullish(), arguments: z.unknown().optional() }).nullish(),
});
export const textSchema = z.union([
  z.string(),
  z
    .array(z.object({ text: z.string().nullish() }))
    .transform((parts) => parts.map(({ text }) => text ?? '').join('')),
]);
export const usageSchema = z
  .object({ prompt_tokens: z.number(), completion_tokens: z.number() })
  .transform((usage) => ({ inputTokens: usage.prompt_tokens, outputTokens: usage.completion_tokens }))
  .nullable()
  .catch(null);
const messageSchema = z.object({
  content: textSchema.nullish(),
  refusal: z.string().nullish(),
  reasoning_content: z.string().nullish(),
  tool_calls: z.array(callPieceSchema).nullish(),
});
/** A whole completion is read as a stream of one chunk. */
const chunkSchema = z.object({
  choices: z.array(
    z.object({
      message: messageSchema.nullish(),
      delta: messageSchema.nullish(),
      finish_reason: z.string().nullish(),
    }),
  ),
  usage: usageSchema,
});

type Call = OpenAI.ChatCompletionMessageFunctionToolCall;

export async function sendChatCompletion(
  client: OpenAI,
  model: string,
  { system, messages, tools = [], schema, signal, onDelta }: ModelRequest,
): Promise<ModelReply> {
  const request: OpenAI.ChatCompletionCreateParamsNonStreaming = {
    model,
    messages: [{ role: 'system', content: system }, ...messages.map(toWire)],
    ...(tools.length > 0 && { tools: tools.map((tool) => ({ type: 'function', function: tool })) }),
    ...(schema && { response_format: { type: 'json_schema', json_schema: { ...schema, strict: true } } }),
  };
  if (!onDelta) return readChunks([await client.chat.completions.create(request, { signal })]);
  const { data, response } = await client.chat.completions
    .create({ ...request, stream: true, stream_options: { include_usage: true } }, { signal })
    .withResponse();
  return isStream(response) ? readChunks(data, onDelta) : readChunks([await response.json()]);
}

function toWire(message: ModelMessage): OpenAI.ChatCompletionMessageParam {
  switch (message.role) {
    case 'user': {
      const { text, pictureUrls = [] } = message;
      const pictures = pictureUrls.map((url) => ({ type: 'image_url' as const, image_url: { url } }));
      return { role: 'user', content: pictures.length > 0 ? [{ type: 'text', text }, ...pictures] : text };
    }
    case 'assistant': {
      const { text, toolCalls = [], reasoning, verbatim } = message;
      const calls = toolCalls.map(({ id, ...call }): Call => ({ id, type: 'function', function: call }));
      return {
        role: 'assistant',
        content: text,
        ...(calls.length > 0 && {
          content: text || null,
          tool_calls: (verbatim as Call[] | undefined) ?? calls,
        }),
        ...(reasoning !== undefined && { reasoning_content: reasoning }),
      };
    }
    case 'tool':
      return { role: 'tool', tool_call_id: message.callId, content: message.text };
  }
}

async function readChunks(
  chunks: AsyncIterable<unknown> | unknown[],
  onDelta?: ModelRequest['onDelta'],
): Promise<ModelReply> {
  const reply: ModelReply = { text: '', toolCalls: [], usage: null };
  const calls: Call[] = [];
  const answerIn = withoutThoughts();
  let refusal = '';
  let finish: string | undefined;
  for await (const chunk of chunks) {
    const { choices, usage } = chunkSchema.parse(chunk);
    const [choice] = choices;
    if (usage) reply.usage = usage;
    finish = choice?.finish_reason || (choice?.message ? 'stop' : finish);
    const piece = choice?.delta ?? choice?.message ?? {};
    if (typeof piece.reasoning_content === 'string') {
      reply.reasoning = (reply.reasoning ?? '') + piece.reasoning_content;
      onDelta?.({ type: 'reasoning', text: piece.reasoning_content });
    }
    const text = answerIn(piece.content ?? '');
    reply.text += text;
    onDelta?.({ type: 'text', text });
    refusal += piece.refusal ?? '';
    for (const call of piece.tool_calls ?? []) addCallPiece(calls, call);
  }

  if (!finish) throw new Error('its reply ended half-way');
  if (refusal || finish === 'content_filter') throw new IncompleteReply('refusal', reply, refusal);
  if (finish === 'length') throw new IncompleteReply('length', reply);
  for (const call of calls) call.function.arguments ||= '{}';
  return { ...reply, toolCalls: calls.map((call) => ({ id: call.id, ...call.function })), verbatim: calls };
}

/** A name begins a call: not every host numbers them. Other fields, such as Gemini's signature, are kept. */
function addCallPiece(
  calls: Call[],
  { index, id, function: piece, ...rest }: z.infer<typeof callPieceSchema>,
): void {
  const given = piece?.arguments ?? '';
  const json = typeof given === 'string' ? given : JSON.stringify(given);
  const atIndex = calls[index ?? calls.length];
  const sameCall = atIndex?.id === id ? atIndex : undefined;
  const begun = piece?.name ? sameCall : (calls.find((call) => call.id === id) ?? atIndex ?? calls.at(-1));
  if (begun) {
    begun.function.arguments += json;
    return;
  }
  calls.push({
    ...rest,
    id: id || `call_${randomUUID()}`,
    type: 'function',
    function: { name: piece?.name ?? '', arguments: json },
  });
}

/** Local reasoning models put `<think>…</think>` in front of the answer. Gives what each piece adds to the answer. */
function withoutThoughts(): (piece: string) => string {
  let held = '';
  let answering = false;
  return (piece) => {
    if (answering) return piece;
    held = (held + piece).trimStart();
    if (held.startsWith('<think>') && piece.includes('>'))
      held = held.replace(/^<think>.*?<\/think>\s*/s, '');
    answering = !'<think>'.startsWith(held.slice(0, '<think>'.length));
    return answering ? held : '';
  };
}
