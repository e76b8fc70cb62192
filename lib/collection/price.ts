import { z } from 'zod';
import { UserError } from '../base/errors.ts';
import { readRow } from './override.ts';
import { readFields, type Store } from './store.ts';

const LONGEST_ADDRESS = 2000;

/** A row of `__doodles:product-prices`, which stands under its watch's first post. */
const priceSchema = z.object({
  value: z.number().positive(),
  currency: z.string().regex(/^[a-z]{3}$/i),
  /** It is the lowest of several variants'. */
  from: z.literal(true).optional(),
  productUrl: z.string().regex(/^https?:/i),
  productDomain: z.string(),
  fetchedAt: z.iso.datetime({ offset: true }),
});
export type MakersPrice = z.infer<typeof priceSchema>;

/** By post. A malformed row counts as none. */
export async function readPrices(store: Store, postIds: string[]): Promise<Map<string, MakersPrice>> {
  const prices = new Map<string, MakersPrice>();
  for (const [id, row] of await readFields(store, store.keys.legacy.prices, postIds)) {
    const read = readRow(priceSchema, row);
    if ('row' in read) prices.set(id, read.row);
  }
  return prices;
}

/** Refuses what cannot be the address of a maker's page. It is public, so it may hold no password. */
export function productAddress(text: string): URL {
  const url = text.length <= LONGEST_ADDRESS && /^https?:\/\/\S+$/i.test(text) ? URL.parse(text) : null;
  if (url && !url.username && !url.password) return url;
  throw new UserError(
    `A product URL begins with http:// or https://, and has no spaces, no login and ${LONGEST_ADDRESS} characters at most.`,
  );
}
