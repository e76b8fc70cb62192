import type { ReactNode } from 'react';
import type { Watch } from '../../../lib/collection/watch.ts';
import type { Found } from '../../../lib/prices/listings.ts';
import { formatMoney } from '../../../lib/prices/money.ts';
import { ebaySearchUrl, queryOf, redditSearchUrl } from '../../../lib/prices/searches.ts';
import { pricingOf } from '../../pricing.ts';
import { site } from '../../site.ts';
import { counted } from '../../text/counts.ts';
import { printable } from '../../text/rich-text.ts';
import { Day } from '../day.tsx';
import { Fact } from '../details.tsx';
import { Section } from '../section.tsx';
import styles from './price-card.module.css';

const OUTSIDE = 'nofollow noreferrer';

/** Nothing, unless the watch has a maker's price or listings. */
export async function PriceCard({ watch }: { watch: Watch }): Promise<ReactNode> {
  const { price, query, found } = await pricingOf(watch);
  if (!price && !found?.count) return null;
  return (
    <Section id="pricing" title="Pricing">
      <div className={styles.card}>
        {price && (
          <div className={styles.maker}>
            <h3>Maker’s price</h3>
            <a href={price.productUrl} rel={OUTSIDE}>
              <strong>{formatMoney(price)}</strong> {`at ${price.productDomain}`}
            </a>
            <p className={styles.note}>
              As of <Day at={Date.parse(price.fetchedAt)} />
            </p>
          </div>
        )}
        {query && found?.count ? <EbayListings query={query} found={found} /> : null}
      </div>
    </Section>
  );
}

/** eBay's licence asks for the frame, the time and the link to a privacy policy. */
function EbayListings({ query, found }: { query: string; found: Found }): ReactNode {
  const { count, samples, fetchedAt } = found;
  const isSandbox = site().ebay?.env === 'sandbox';
  return (
    <aside className={styles.listings} aria-labelledby="listings">
      <h3 id="listings">{isSandbox ? 'eBay sandbox' : 'For sale on eBay'}</h3>
      {isSandbox && <p className={styles.invented}>Test data: these listings and prices are invented.</p>}
      <ul className={styles.samples}>
        {samples
          .filter(({ title, url }) => title && url)
          .map(({ title, url, price, currency, condition }) => (
            <li key={url + title}>
              <a href={url} rel={OUTSIDE}>
                <span>
                  <bdi>{printable(title)}</bdi> {condition && <small>{printable(condition)}</small>}
                </span>{' '}
                {price > 0 && <b>{formatMoney({ value: price, currency })}</b>}
              </a>
            </li>
          ))}
      </ul>
      <a href={ebaySearchUrl(query)} rel={OUTSIDE}>
        {isSandbox ? 'Search eBay itself' : `${counted(count, 'listing')} on eBay`}
      </a>
      <p className={styles.note}>
        Asking prices as of <Day at={fetchedAt.slice(0, 10)} />, {fetchedAt.slice(11, 16)} UTC ·{' '}
        <a href="/about#privacy">Privacy</a>
      </p>
    </aside>
  );
}

/** Plain links, which need no key. */
export function SearchLinks({ watch }: { watch: Watch }): ReactNode {
  const [ebay, reddit] = [queryOf(watch, 'search_query'), queryOf(watch, 'reddit_query')];
  return (
    <Fact label="Look up">
      {(ebay || reddit) && (
        <span className={styles.searches}>
          {ebay && (
            <a href={ebaySearchUrl(ebay)} rel={OUTSIDE}>
              eBay
            </a>
          )}{' '}
          {reddit && (
            <a href={redditSearchUrl(reddit)} rel={OUTSIDE}>
              Reddit
            </a>
          )}
        </span>
      )}
    </Fact>
  );
}
