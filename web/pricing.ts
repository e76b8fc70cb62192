import { watchIdOf } from '../lib/collection/post.ts';
import type { MakersPrice } from '../lib/collection/price.ts';
import type { Watch } from '../lib/collection/watch.ts';
import type { Found } from '../lib/prices/listings.ts';
import { queryOf } from '../lib/prices/searches.ts';
import { findPost } from './lookup.ts';
import type { RouteRequest } from './query.ts';
import { collection, listings, site } from './site.ts';

const CRAWLER = /bot\b|crawl|spider|slurp/i;

export interface Pricing {
  price: MakersPrice | null;
  query?: string;
  found: Found | null;
}

/** Only what is stored, so that no page waits for a shop or for eBay. */
export async function pricingOf(watch: Watch): Promise<Pricing> {
  const query = queryOf(watch, 'search_query');
  const [[price = null], found] = await Promise.all([
    collection().prices([watch]),
    query ? listings()?.cached(query) : null,
  ]);
  return { price, query, found: found ?? null };
}

/** Not a family shot's. */
export async function findWatchInPost(segment: string): Promise<Watch | null> {
  const post = site().classifierOff ? null : await findPost(segment);
  const id = post && watchIdOf(post);
  return id ? collection().watch(id) : null;
}

/** Names the listings that a watch's page has now, and has eBay asked for those that the next reader will see. */
export function listingsVersion(
  find: (segment: string) => Promise<Watch | null>,
): (request: RouteRequest) => Promise<string> {
  return async ({ params: { id = '' }, client, userAgent }) => {
    const ebay = listings();
    const watch = ebay && (await find(id));
    const query = watch && queryOf(watch, 'search_query');
    if (!ebay || !query) return '';
    const found = await ebay.cached(query);
    // A failure of Redis reaches the reader by the page's own reads.
    if (!CRAWLER.test(userAgent)) ebay.noteView(query, client).catch(() => {});
    // Listings may arrive during the render, so a page that was meant to have none is not kept for long either.
    return found?.fetchedAt ?? new Date().toISOString().slice(0, 16);
  };
}
