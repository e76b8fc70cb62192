import { decodeBuffer } from 'encoding-sniffer';
import fetch, { FetchError } from 'node-fetch';
import { useAgent as guardedAgent } from 'request-filtering-agent';
import { withDeadline } from '../base/deadline.ts';
import { messageOf, UserError } from '../base/errors.ts';
import { AnswerTooLarge, MIB } from '../base/limited-fetch.ts';
import { type MakersPrice, productAddress } from '../collection/price.ts';
import { priceOnPage } from './page-price.ts';

const TIMEOUT_MS = 15_000;
const MAX_PAGE_MIB = 5;
const MAX_REDIRECTS = 8;

const HEADERS = {
  'User-Agent': 'Mozilla/5.0 (compatible; Wristcheck)',
  Accept: 'text/html,application/xhtml+xml',
  'Accept-Language': 'en-US,en;q=0.9',
};

/** Reads the price on a maker's page. A failure is a `UserError` that holds none of the shop's words. */
export async function fetchPrice(
  productUrl: string,
  allowedHosts: string[],
  signal?: AbortSignal,
): Promise<MakersPrice> {
  const url = productAddress(productUrl);
  const hangUp = new AbortController();
  try {
    const page = await withDeadline(TIMEOUT_MS, signal, () => fetchPage(url, allowedHosts, hangUp.signal));
    // Where shops send those who ask for a discontinued watch. Any price there is another watch's.
    if (page.url.pathname === '/' && url.pathname !== '/') throw new Error('redirects to its home page');
    const price = priceOnPage(page.html, page.url);
    if (!price) throw new Error('gives no one price in JSON-LD or Open Graph');
    const productDomain = url.hostname.replace(/^www\./, '');
    return { ...price, productUrl, productDomain, fetchedAt: new Date().toISOString() };
  } catch (error) {
    throw new UserError(`${url.host} ${causeOf(error)}.`);
  } finally {
    hangUp.abort();
  }
}

async function fetchPage(
  first: URL,
  allowedHosts: string[],
  signal: AbortSignal,
): Promise<{ html: string; url: URL }> {
  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const isAllowed = allowedHosts.includes(url.hostname) || allowedHosts.includes(url.host);
    // The agent judges the address that its socket connects to, so no DNS answer gets past it.
    const agent = isAllowed ? undefined : guardedAgent(url.href);
    const size = MAX_PAGE_MIB * MIB;
    const response = await fetch(url, { agent, headers: HEADERS, redirect: 'manual', signal, size });
    if (response.ok) {
      const charset = /charset="?([\w-]+)/i.exec(response.headers.get('content-type') ?? '')?.[1];
      const body = Buffer.from(await response.arrayBuffer());
      return {
        url,
        html: decodeBuffer(body, { transportLayerEncodingLabel: charset, defaultEncoding: 'utf-8' }),
      };
    }
    const location = response.status < 400 && response.headers.get('location');
    if (!location) throw new Error(`answered ${response.status}`);
    const next = URL.parse(location, url.href);
    if (!next || !/^https?:$/.test(next.protocol) || next.username || next.password)
      throw new Error('redirects to what is no http or https address');
    url = next;
  }
  throw new Error(`redirects more than ${MAX_REDIRECTS} times`);
}

function causeOf(error: unknown): string {
  if (!(error instanceof FetchError)) return messageOf(error);
  if (error.type === 'max-size') return new AnswerTooLarge(`${MAX_PAGE_MIB} MiB`).message;
  if (/It is (?:private|meta) IP address/.test(error.message))
    return 'is a private address, or leads to one. To fetch it all the same, name it in PRICE_ALLOWED_HOSTS';
  return `could not be read (${error.code ?? error.type})`;
}
