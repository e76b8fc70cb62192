import { z } from 'zod';
import type { Usage } from '../../lib/models/model.ts';

export const wireUsage = z
  .object({ prompt_tokens: z.int(), completion_tokens: z.int(), total_tokens: z.int() })
  .nullable()
  .meta({ id: 'Usage', description: 'Null when no model reported any.' });

export function toWireUsage(usage: Usage | null): z.infer<typeof wireUsage> {
  if (!usage) return null;
  const { inputTokens, outputTokens } = usage;
  return {
    prompt_tokens: inputTokens,
    completion_tokens: outputTokens,
    total_tokens: inputTokens + outputTokens,
  };
}
