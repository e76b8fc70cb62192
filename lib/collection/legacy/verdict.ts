import { z } from 'zod';
import { CARD_FIELDS, kindSchema, type Verdict } from '../classification.ts';
import { parseOverride, readRow } from '../override.ts';

const name = z
  .string()
  .nullish()
  .transform((text) => text?.trim() || null);
const cardField = z.string().optional().catch(undefined);

/** A row of `__doodles:watch-meta`. Fields that we don't know stay. */
export const metaSchema = z.looseObject({
  kind: kindSchema,
  brand: name,
  model: name,
  references_post_id: name,
  confidence: z.number().catch(0),
  classified_at: z.string().catch(new Date(0).toISOString()),
  search_query: cardField,
  product_url: cardField,
  reddit_query: cardField,
});

/** The classifier's own answer in a meta row: without what was copied into it from the post's override. */
export function readVerdict(
  row: string,
  rawOverride: string | undefined,
): { verdict?: Verdict } | { fault: string } {
  const read = readRow(metaSchema, row);
  if ('fault' in read) return read;
  const verdict = read.row as Verdict;
  const override = parseOverride(rawOverride);
  const copied =
    override?.kind === verdict.kind &&
    (override.confidence ?? 1) === verdict.confidence &&
    (['brand', 'model', 'references_post_id'] as const).every(
      (field) => (override[field] || null) === verdict[field],
    );
  if (copied) return {};
  for (const field of CARD_FIELDS) if (verdict[field] === override?.[field]) delete verdict[field];
  return { verdict };
}
