import { Redis } from 'ioredis';
import { TimeZone } from '../lib/base/time-zone.ts';
import { type Collection, openCollection } from '../lib/collection/collection.ts';
import { ORIGIN_HEADER, readSite, type Site } from '../lib/config/site.ts';
import { Listings } from '../lib/prices/listings.ts';

// Next calls pages itself and cannot hand them anything, so they take their settings and their data from here.

const REDIS_TIMEOUT_MS = 4000;

let settings: Site | undefined;
let zone: TimeZone | undefined;
let open: { redis: Redis; collection: Collection; listings?: Listings } | undefined;

export function site(): Site {
  settings ??= readSite();
  return settings;
}

/** A gallery of one account need not say whose each watch is. */
export function hasSeveralOwners(): boolean {
  return site().handles.length !== 1;
}

export function timeZone(): TimeZone {
  zone ??= new TimeZone(site().timeZone);
  return zone;
}

/** What absolute links start with. */
export function baseUrl(headers: Pick<Headers, 'get'>): string {
  return site().siteUrl ?? headers.get(ORIGIN_HEADER) ?? '';
}

export function collection(): Collection {
  return connection().collection;
}

/** Undefined without eBay keys. */
export function listings(): Listings | undefined {
  return connection().listings;
}

/**
 * A lost connection is not retried in the background: the next request makes a new one. So requests fail at
 * once while Redis is away, and the first one after its return succeeds.
 */
function connection(): NonNullable<typeof open> {
  if (!open || open.redis.status === 'end') {
    const redis = new Redis(site().redisUrl, {
      retryStrategy: () => null,
      connectTimeout: REDIS_TIMEOUT_MS,
      commandTimeout: REDIS_TIMEOUT_MS,
      socketTimeout: REDIS_TIMEOUT_MS,
    });
    // Commands report the same failures to their requests.
    redis.on('error', () => {});
    // The host decides when the process ends.
    redis.on('connect', () => redis.stream.unref());
    const { namespace, ebay } = site();
    open = {
      redis,
      collection: openCollection(redis, namespace),
      listings: ebay && new Listings(redis, namespace, ebay),
    };
  }
  return open;
}
