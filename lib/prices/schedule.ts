import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { type Running, whileLeased } from '../base/lease.ts';
import { nowAndEvery } from '../base/sleep.ts';
import type { Settings } from '../config/settings.ts';
import { Listings } from './listings.ts';
import { type RefreshDeps, scheduledRefresh } from './refresh.ts';

const PRICES_TICK_SECONDS = 5;
const LISTINGS_TICK_SECONDS = 600;

/** Keeps makers' prices and listings current, on one replica at a time. */
export function followPrices(
  deps: RefreshDeps & { settings: Settings; redis: Redis; logger: Logger },
): Running {
  const { namespace, prices, ebay } = deps.settings;
  const listings = ebay && new Listings(deps.redis, namespace, ebay);
  return whileLeased(deps, `${namespace}wristcheck:prices-lease`, () => {
    const stopping = new AbortController();
    const { signal } = stopping;
    const repeat = (seconds: number, step: (signal: AbortSignal) => Promise<void>): Promise<void> =>
      nowAndEvery(seconds * 1000, signal, () =>
        step(signal).catch((err: unknown) => deps.logger.debug({ err }, 'Prices were not refreshed.')),
      );
    const refreshing = repeat(Math.min(prices.refreshSeconds, PRICES_TICK_SECONDS), scheduledRefresh(deps));
    if (listings) void repeat(LISTINGS_TICK_SECONDS, () => listings.renew(signal));
    return {
      stop(): Promise<void> {
        stopping.abort();
        return refreshing;
      },
    };
  });
}
