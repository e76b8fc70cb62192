import type { Agent } from '@atproto/api';
import { z } from 'zod';
import { UserError } from '../base/errors.ts';

export type Parameters = Record<string, string | number | string[] | undefined>;

/** A call that failed. `status` is 0 when no usable answer came; `code` is the XRPC error's name. */
export class BlueskyError extends UserError {
  readonly status: number;
  readonly code: string | undefined;

  constructor(message: string, status = 0, code?: string) {
    super(message);
    this.status = status;
    this.code = code;
  }
}

/** A smaller page may still fit: a stranger's post can be a megabyte long. */
export class PageTooLarge extends BlueskyError {}

/** The server does not have this endpoint, as opposed to failing at it. */
export function isUnsupported(error: unknown): boolean {
  return error instanceof BlueskyError && (error.status === 404 || error.status === 501);
}

export const LARGEST_PAGE = 100;
export const cursorSchema = z.string().min(1).optional().catch(undefined);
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

/** Keeps the items that parse. Records are written by any client, and one bad item must not sink the rest. */
export function validItems<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return z
    .array(z.unknown())
    .transform((items) => items.flatMap((candidate) => item.safeParse(candidate).data ?? []));
}
