import { type Watch, watchName } from '../collection/watch.ts';

/** Watches, Parts & Accessories on ebay.com. */
export const EBAY_CATEGORY = '14324';

/** What to look for. A brand alone would find every watch of that brand. */
export function queryOf(watch: Watch, field: 'search_query' | 'reddit_query'): string | undefined {
  return (watch[field] ?? (watch.brand && watch.model ? watchName(watch) : undefined))?.toWellFormed();
}

/** Quotes stop eBay from trying synonyms. Its own operators, as in `Brew Metric -strap`, stay as they are. */
export function quoted(query: string): string {
  const terms = query.match(/-?"[^"]*"|-?\([^()]*\)|\S+/g) ?? [];
  return terms.map((term) => (/^["+()-]/.test(term) ? term : `"${term.replaceAll('"', '')}"`)).join(' ');
}

export function ebaySearchUrl(query: string): string {
  return `https://www.ebay.com/sch/i.html?_nkw=${encodeURIComponent(quoted(query))}&_sacat=${EBAY_CATEGORY}`;
}

export function redditSearchUrl(query: string): string {
  return `https://www.reddit.com/search/?q=${encodeURIComponent(query)}`;
}
