import { z } from 'zod';
import { textSchema } from '../../../lib/models/chat-completions.ts';
import type { ToolCall } from '../../../lib/models/model.ts';
import type { AgentContents } from '../brain.ts';

// The parts of Letta's answers that we rely on. The SDK checks nothing, and passes on a proxy's HTML as an agent.

/** Model calls in one step: those after the first follow a call that Letta answered itself. */
export const SERVER_STEPS = 4;
export const EXPORTED_MESSAGES = 1000;

export const identifiedSchema = z.object({ id: z.string() });
export const summariesSchema = z.array(identifiedSchema.extend({ summary: z.string().nullish() }));

function listOf<Item extends z.ZodType>(item: Item) {
  return z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);
}

const blockSchema = identifiedSchema.extend({
  label: z.string().nullish(),
  value: z.string(),
  read_only: z.boolean().nullish(),
});

export const agentSchema = identifiedSchema.extend({
  system: z.string().nullish(),
  model: z.string().nullish(),
  model_settings: z.looseObject({ parallel_tool_calls: z.boolean().nullish() }).nullish(),
  tags: listOf(z.string()),
  blocks: listOf(blockSchema),
  tools: listOf(z.unknown()),
});
export type LettaAgent = z.infer<typeof agentSchema>;

const callPieceSchema = z.object({
  tool_call_id: z.string().nullish(),
  name: z.string().nullish(),
  arguments: z.string().nullish(),
});
export type CallPiece = z.infer<typeof callPieceSchema>;

/** An `approval_request_message`: whole calls when it is stored, and a piece of one in a token stream. */
export const callPiecesSchema = z
  .object({
    tool_calls: z.union([z.array(callPieceSchema), callPieceSchema]).nullish(),
    tool_call: callPieceSchema.nullish(),
  })
  .transform((message) => [message.tool_calls ?? message.tool_call ?? []].flat());

export function joinPieces(pieces: CallPiece[]): ToolCall[] {
  const calls = new Map<string, ToolCall>();
  let id = '';
  for (const piece of pieces) {
    id = piece.tool_call_id || id;
    const call = calls.get(id);
    const json = (call?.arguments ?? '') + (piece.arguments ?? '');
    calls.set(id, { id, name: call?.name || piece.name || '', arguments: json });
  }
  return [...calls.values()].map((call) => ({ ...call, arguments: call.arguments || '{}' }));
}

export const messagesSchema = z.array(
  identifiedSchema.extend({ message_type: z.string(), content: textSchema.catch('') }),
);
export type StoredMessage = z.infer<typeof messagesSchema>[number];

/** What was said, oldest first, without the notes that the App Server adds. */
export function wordsIn(newestFirst: StoredMessage[]): AgentContents['messages'] {
  return newestFirst.toReversed().flatMap(({ message_type: type, content }) => {
    const text = content.replace(/^(<system-reminder>.*?<\/system-reminder>\s*)+/s, '');
    if (!text || (type !== 'user_message' && type !== 'assistant_message')) return [];
    return { role: type === 'user_message' ? 'user' : 'assistant', text };
  });
}
