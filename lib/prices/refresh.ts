import pLimit from 'p-limit';
import type { Logger } from 'pino';
import { UserError } from '../base/errors.ts';
import type { Collection } from '../collection/collection.ts';
import type { MakersPrice } from '../collection/price.ts';
import type { Watch } from '../collection/watch.ts';
import type { Settings } from '../config/settings.ts';
import { fetchPrice } from './shop.ts';

const SHOPS_AT_ONCE = 4;

export interface RefreshDeps {
  collection: Collection;
  settings: Pick<Settings, 'prices'>;
}

/** `id` is the watch's first post. */
export type Refreshed = { id: string } & ({ price: MakersPrice } | { error: string });

/** Fetches a watch's price. If that fails, the one that it has stays, with its date. */
export async function refreshPrice(
  { id: watchId, firstPostId: id, product_url = '' }: Watch,
  { collection, settings }: RefreshDeps,
  signal?: AbortSignal,
): Promise<Refreshed> {
  try {
    const price = await fetchPrice(product_url, settings.prices.allowedHosts, signal);
    await collection.setPrice(watchId, price);
    return { id, price };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { id, error: error.message };
  }
}

export function refreshPrices(
  watches: Watch[],
  deps: RefreshDeps,
  signal?: AbortSignal,
): Promise<Refreshed[]> {
  const limit = pLimit(SHOPS_AT_ONCE);
  return Promise.all(watches.map((watch) => limit(refreshPrice, watch, deps, signal)));
}

/** Fetches every price, and starts the schedule's wait anew. */
export async function refreshAllPrices(deps: RefreshDeps, signal?: AbortSignal): Promise<Refreshed[]> {
  const results = await refreshPrices(await deps.collection.watchesWithProductUrl(), deps, signal);
  if (results.length > 0 && !signal?.aborted) await deps.collection.notePricesRefreshed();
  return results;
}

/**
 * Gives the schedule's step. It fetches all prices when that is due, and meanwhile tries once each address that has
 * none: an edit with redis-cli or an undo leaves one so.
 */
export function scheduledRefresh(
  deps: RefreshDeps & { logger: Logger },
): (signal: AbortSignal) => Promise<void> {
  const { collection, settings, logger } = deps;
  const nameOf = ({ id, product_url }: Watch): string => `${id} ${product_url}`;
  let tried = new Set<string>();
  return async (signal) => {
    const watches = await collection.watchesWithProductUrl();
    const prices = await collection.prices(watches);
    const unpriced = watches.filter((_, at) => !prices[at]);
    const untried = unpriced.filter((watch) => !tried.has(nameOf(watch)));
    tried = new Set(unpriced.map(nameOf));
    const isDue =
      Date.now() - (await collection.pricesRefreshedAt()) >= settings.prices.refreshSeconds * 1000;
    for (const result of await (isDue
      ? refreshAllPrices(deps, signal)
      : refreshPrices(untried, deps, signal)))
      if ('error' in result && !signal.aborted) logger.warn(`No new price for ${result.id}: ${result.error}`);
  };
}
