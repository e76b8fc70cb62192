import { z } from 'zod';
import { CARD_FIELDS, type CardField, kindSchema } from './classification.ts';

const optionalText = z.string().nullish();

/** A row of `__doodles:watch-overrides`. With a kind it replaces the verdict; without, it patches the card fields. */
const overrideSchema = z
  .looseObject({
    kind: kindSchema.optional(),
    brand: optionalText,
    model: optionalText,
    references_post_id: optionalText,
    confidence: z.number().nullish(),
    classified_at: optionalText,
    members: z.array(z.string()).optional(),
    /** `author` when the row is the word of the post's author. Any other is an operator's. */
    source: z.unknown().optional(),
    /** The author's row that this one replaced, and that clearing it brings back. */
    overruled: optionalText,
    search_query: optionalText,
    product_url: optionalText,
    reddit_query: optionalText,
  })
  .refine((row) => row.kind !== 'follow-on' || row.references_post_id, {
    error: 'a follow-on needs references_post_id',
  })
  .refine((row) => row.kind || !(row.brand || row.model || row.references_post_id), {
    error: 'brand, model and references_post_id need a kind',
  });

export type Override = z.infer<typeof overrideSchema>;

/** Reads a JSON row against a schema, or says what is wrong with it. */
export function readRow<Row>(schema: z.ZodType<Row>, raw: string): { row: Row } | { fault: string } {
  let json: unknown;
  try {
    json = JSON.parse(raw);
  } catch {
    return { fault: 'it is not JSON' };
  }
  const { data, error } = schema.safeParse(json);
  if (!error) return { row: data };
  return { fault: error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; ') };
}

export function faultIn(raw: string): string | null {
  const read = readRow(overrideSchema, raw);
  return 'fault' in read ? read.fault : null;
}

/** A malformed override counts as none. */
export function parseOverride(raw: string | undefined): Override | null {
  const read = raw === undefined ? null : readRow(overrideSchema, raw);
  return read && 'row' in read ? read.row : null;
}

export function isByOperator(override: Override | null): boolean {
  return override?.kind !== undefined && override.source !== 'author';
}

/** What the post's author said, whether it is in effect or overruled. */
export function authorsRow(raw: string | null | undefined): string | undefined {
  const override = parseOverride(raw ?? undefined);
  return (override?.source === 'author' ? raw : override?.overruled) ?? undefined;
}

export function cardFieldsOf<Value>(
  row: Partial<Record<CardField, Value>> | null | undefined,
): Partial<Record<CardField, Value>> {
  return Object.fromEntries(
    CARD_FIELDS.filter((field) => row?.[field] !== undefined).map((field) => [field, row?.[field]]),
  );
}
