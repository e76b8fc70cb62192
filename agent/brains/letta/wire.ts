import { z } from 'zod';

// The parts of Letta's answers that we rely on. The SDK checks nothing, and passes on a proxy's HTML as an agent.

export const identifiedSchema = z.object({ id: z.string() });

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
  tags: listOf(z.string()),
  blocks: listOf(blockSchema),
  tools: listOf(z.unknown()),
});
export type LettaAgent = z.infer<typeof agentSchema>;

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
