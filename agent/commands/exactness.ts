import type { Collection } from '../../lib/collection/collection.ts';
import type { ToolCommand, TurnRequest } from '../turn.ts';
import { THIS_POST } from './grammar.ts';

const LOOKS_LIKE_ID = /^3[a-z\d]|:\/\/|\/post\//i;
const LONGEST_PLAIN_QUERY = 4;

/**
 * Whether a phrase can only mean the command that it parsed as. "Remove duplicates" and "search for the blue one
 * from last Tuesday" parse too, but a model understands them better.
 */
export async function isExact(
  { args }: ToolCommand,
  { subject }: TurnRequest,
  collection: Collection,
): Promise<boolean> {
  if (typeof args.query === 'string') return args.query.split(' ').length <= LONGEST_PLAIN_QUERY;
  if (typeof args.author === 'string') return /[.:]/.test(args.author);
  if (args.kind === 'follow-on' && !args.references_post_id) return false;

  const references = [args.ids, args.id, args.references_post_id].flat();
  const found = await Promise.all(
    references
      .filter((reference) => typeof reference === 'string')
      .map(async (reference) => {
        if (reference === THIS_POST) return subject !== undefined;
        return LOOKS_LIKE_ID.test(reference) || (await collection.resolve(reference)).length > 0;
      }),
  );
  return found.every(Boolean);
}
