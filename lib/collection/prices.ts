import { type MakersPrice, readPrices } from './price.ts';
import { watchesById } from './read/watches.ts';
import type { Store } from './store.ts';
import type { Watch } from './watch.ts';
import { transact } from './write/transact.ts';

// What pages and the price fetcher read and write.

/** In the order asked. A price counts only while its watch has the address that it came from. */
export async function prices(store: Store, watches: Watch[]): Promise<(MakersPrice | null)[]> {
  const rows = await readPrices(
    store,
    watches.flatMap(({ product_url, firstPostId }) => (product_url ? firstPostId : [])),
  );
  return watches.map(({ product_url, firstPostId }) => {
    const price = rows.get(firstPostId);
    return price && price.productUrl === product_url ? price : null;
  });
}

/** Does nothing if the address was changed while the price was fetched. */
export function setPrice(store: Store, watchId: string, price: MakersPrice): Promise<void> {
  return transact(store, async (tx) => {
    const watch = await tx.watchNow(watchId);
    if (watch?.shown && watch.product_url === price.productUrl)
      tx.run('HSET', store.keys.legacy.prices, watch.shown.firstPostId, JSON.stringify(price));
  });
}

export async function watchesWithProductUrl(store: Store): Promise<Watch[]> {
  return watchesById(store, await store.redis.zrange(store.keys.withProductUrl, 0, '-1'));
}

/** When all prices were last fetched, in milliseconds. */
export async function pricesRefreshedAt({ redis, keys }: Store): Promise<number> {
  return Number(await redis.get(keys.legacy.pricesRefreshedAt)) || 0;
}

export async function notePricesRefreshed({ redis, keys }: Store): Promise<void> {
  await redis.set(keys.legacy.pricesRefreshedAt, Date.now());
}
