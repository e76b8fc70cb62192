import { summarise } from '../../lib/prices/listings.ts';
import { ebaySearchUrl } from '../../lib/prices/searches.ts';
import { HttpError } from '../http-error.ts';
import { findWatchInPost, pricingOf } from '../pricing.ts';
import type { RouteRequest } from '../query.ts';
import { listings, site } from '../site.ts';

/** As rpj/watches has them, or with the DID that some of ours need. */
const POST_ID = /^[a-z\d]{1,64}(?:@did:[\w.:%-]+)?$/i;

/** As rpj/watches answers it. Unlike a page, it waits for eBay. */
export async function pricing(
  request: RouteRequest,
): Promise<{ body: object; headers: Record<string, string> }> {
  const id = request.query.get('postId')?.trim();
  if (!id) throw new HttpError(400, 'postId required');
  const watch = await findWatchInPost(id);
  if (!watch && !POST_ID.test(id)) throw new HttpError(400, 'invalid postId');
  const { price, query, found: cached } = (watch && (await pricingOf(watch))) ?? {};
  if (!query) throw new HttpError(404, 'no watch-meta for postId');
  const found = cached ?? (await listings()?.search(query, request.client));
  if (!found && !price) throw new HttpError(502, 'pricing unavailable');
  return {
    body: {
      ...(found ?? summarise(0, [])),
      searchUrl: ebaySearchUrl(query),
      env: site().ebay?.env ?? 'sandbox',
      query,
      productPrice: price,
    },
    headers: { 'X-Cache': cached ? 'HIT' : 'MISS', 'Cache-Control': 'no-store' },
  };
}
