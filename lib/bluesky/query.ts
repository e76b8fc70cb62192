import type { Agent } from '@atproto/api';
import { z } from 'zod';
import { BlueskyError, PageTooLarge } from './error.ts';

export type Parameters = Record<string, string | number | string[] | undefined>;

const failureSchema = z.object({ error: z.string().optional(), message: z.string().optional() }).catch({});

/**
 * An XRPC query that our schema parses in place of the SDK's lexicons,
 * which reject a whole page for one bad post.
 */
export async function query<Answer>(
  agent: Agent,
  method: string,
  parameters: Parameters,
  schema: z.ZodType<Answer>,
): Promise<Answer> {
  const search = new URLSearchParams();
  for (const [name, values] of Object.entries(parameters)) {
    for (const value of [values ?? []].flat()) search.append(name, String(value));
  }
  let response: Response;
  try {
    response = await agent.fetchHandler(`/xrpc/${method}?${search}`, { method: 'GET' });
  } catch (error) {
    const limit = Number(parameters.limit ?? 1);
    if (!(error instanceof PageTooLarge) || limit <= 1) throw error;
    return query(agent, method, { ...parameters, limit: Math.ceil(limit / 5) }, schema);
  }
  const body: unknown = await response.json().catch(() => null);

  if (!response.ok) {
    const { error, message = error } = failureSchema.parse(body);
    const detail = message ? ` (${message.slice(0, 200)})` : '';
    throw new BlueskyError(
      `Bluesky answered ${method} with ${response.status}${detail}.`,
      response.status,
      error,
    );
  }
  const answer = schema.safeParse(body);
  if (!answer.success) throw new BlueskyError(`Bluesky's answer to ${method} could not be read.`);
  return answer.data;
}
