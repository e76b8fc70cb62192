import type { Agent } from '@atproto/api';
import { z } from 'zod';
import { type Parameters, query } from './query.ts';

export const LARGEST_PAGE = 100;

export const cursorSchema = z.string().min(1).optional().catch(undefined);

/** The items on each page of a query, until its cursor ends or repeats. */
export async function* pages<Item>(
  agent: Agent,
  method: string,
  parameters: Parameters,
  schema: z.ZodType<{ items: Item[]; cursor?: string }>,
): AsyncGenerator<Item[]> {
  const followed = new Set<string | undefined>();
  for (let cursor: string | undefined; !followed.has(cursor); ) {
    followed.add(cursor);
    const asked: Parameters = { ...parameters, limit: LARGEST_PAGE, cursor };
    const page = await query(agent, method, asked, schema);
    yield page.items;
    cursor = page.cursor;
  }
}
