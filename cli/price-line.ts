import type { Refreshed } from '../lib/prices/refresh.ts';

/** As rpj/watches prints it: "[ok] 3mkv…: USD 750 from brewwatches.com". */
export function priceLine(label: string, result: Refreshed): string {
  if ('error' in result) return `${label} ${result.id}: not fetched. ${result.error}`;
  const { currency, value, productDomain } = result.price;
  return `${label} ${result.id}: ${currency} ${value} from ${productDomain}`;
}
