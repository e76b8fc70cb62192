import { hash } from 'node:crypto';
import type { Redis } from 'ioredis';
import { DAY_SECONDS } from '../base/durations.ts';
import { takeOne } from '../base/quota.ts';
import type { EbaySettings } from '../config/site.ts';
import { EbayError, EbayRefusal, fetchToken, type Listing, searchEbay } from './ebay.ts';

const HOUR = 3600;
/** eBay's licence lets a listing be shown for six hours. */
const KEEP_SECONDS = 5 * HOUR;
/** After a failure, so long without a call. eBay gives 1,000 tokens a day, so a refusal waits longer. */
const PAUSE_SECONDS = { failure: 30, refusal: 120 };
/** eBay allows 5,000 searches a day. Counted by the hour, they cannot be used up, nor by one client for all. */
const SEARCHES_AN_HOUR = { all: 200, client: 60 };
/** The watches that people looked at last keep their listings, so that a quiet gallery has some to show. */
const VIEWED = { most: 100, seconds: 7 * DAY_SECONDS };
const SAMPLES = 3;

/** One search's result, in the field names of rpj/watches. */
export interface Found {
  count: number;
  /** Of the first listings in `currency`. */
  minPrice: number | null;
  maxPrice: number | null;
  currency: string;
  samples: Listing[];
  fetchedAt: string;
}

export function summarise(count: number, items: Listing[]): Found {
  const priced = items.filter(({ price }) => price > 0);
  const currency = priced[0]?.currency ?? 'USD';
  const prices = priced
    .flatMap((item) => (item.currency === currency ? item.price : []))
    .sort((a, b) => a - b);
  const [minPrice = null, maxPrice = null] = [prices[0], prices.at(-1)];
  const samples = items.slice(0, SAMPLES);
  return { count, minPrice, maxPrice, currency, samples, fetchedAt: new Date().toISOString() };
}

/** Current eBay listings. Every key expires, and none is the collection's, so no export holds one. */
export class Listings {
  readonly #redis: Redis;
  readonly #ebay: EbaySettings;
  readonly #prefix: string;
  readonly #pending = new Map<string, Promise<unknown>>();

  constructor(redis: Redis, namespace: string, ebay: EbaySettings) {
    this.#redis = redis;
    this.#ebay = ebay;
    // Other keys or another environment start afresh, so sandbox data never passes for real.
    const account = hash('sha256', [ebay.env, ebay.apiUrl, ebay.clientId, ebay.clientSecret].join()).slice(
      0,
      12,
    );
    this.#prefix = `${namespace}wristcheck:ebay:${account}:`;
  }

  async cached(query: string): Promise<Found | null> {
    return JSON.parse((await this.#redis.get(this.#key('found', query))) ?? 'null');
  }

  /** Asks eBay for what is not cached. Null if eBay fails, has just failed, or the budget is spent. */
  search(query: string, client: string): Promise<Found | null> {
    const [key, pause] = [this.#key('found', query), this.#key('pause', query)];
    return this.#joined(key, async () => {
      const cached = await this.cached(query);
      if (cached || (await this.#redis.exists(pause, this.#key('pause')))) return cached;
      return this.#reporting(pause, async () => {
        const found = await this.#searchWithToken(query, client);
        if (found)
          await this.#redis
            .multi()
            .set(key, JSON.stringify(found), 'EX', KEEP_SECONDS)
            .del(this.#key('failure'))
            .exec();
        return found;
      });
    });
  }

  /** A person is looking at the page of the watch with this query. */
  async noteView(query: string, client: string): Promise<void> {
    const key = this.#key('viewed');
    await this.#redis
      .multi()
      .zadd(key, Date.now(), query)
      .zremrangebyrank(key, 0, -VIEWED.most - 1)
      .expire(key, VIEWED.seconds)
      .exec();
    await this.search(query, client);
  }

  /** The schedule's step: searches again for the watches that people looked at. */
  async renew(signal: AbortSignal): Promise<void> {
    // So that the status tells of wrong keys before anyone looks.
    await this.#reporting(this.#key('pause', ''), () => this.#token());
    const since = Date.now() - VIEWED.seconds * 1000;
    for (const query of await this.#redis.zrevrangebyscore(this.#key('viewed'), '+inf', since))
      if (!signal.aborted) await this.search(query, 'schedule');
  }

  /** Why the last call failed, if it did. */
  failure(): Promise<string | null> {
    return this.#redis.get(this.#key('failure'));
  }

  async #searchWithToken(query: string, client: string, isRetry = false): Promise<Found | null> {
    const limits = {
      [this.#key('searches')]: SEARCHES_AN_HOUR.all,
      [this.#key('searches', client)]: SEARCHES_AN_HOUR.client,
    };
    if (!(await takeOne(this.#redis, limits, HOUR))) return null;
    const token = await this.#token();
    try {
      const { count, items } = await searchEbay(this.#ebay, token, query);
      return summarise(count, items);
    } catch (error) {
      if (isRetry || !(error instanceof EbayError) || error.status !== 401) throw error;
      await this.#redis.del(this.#key('token'));
      return this.#searchWithToken(query, client, true);
    }
  }

  #token(): Promise<string> {
    const key = this.#key('token');
    return this.#joined(key, async () => {
      const kept = await this.#redis.get(key);
      if (kept) return kept;
      const { token, seconds } = await fetchToken(this.#ebay);
      await this.#redis.set(key, token, 'EX', Math.ceil(Math.min(Math.max(seconds * 0.9, 1), 2 * HOUR)));
      await this.#redis.del(this.#key('failure'));
      return token;
    });
  }

  /** Notes a failure of eBay's, and pauses: after a refusal all calls, and otherwise those that `pause` stands for. */
  async #reporting<Result>(pause: string, call: () => Promise<Result>): Promise<Result | null> {
    try {
      return await call();
    } catch (error) {
      if (!(error instanceof EbayError)) throw error;
      const isRefusal = error instanceof EbayRefusal;
      if (isRefusal) await this.#redis.set(this.#key('pause'), 1, 'EX', PAUSE_SECONDS.refusal);
      else await this.#redis.set(pause, 1, 'EX', PAUSE_SECONDS.failure);
      // A 400 is about one query, such as one that is too broad.
      if (isRefusal || error.status !== 400)
        await this.#redis.set(this.#key('failure'), error.message, 'EX', HOUR);
      return null;
    }
  }

  #joined<Result>(key: string, work: () => Promise<Result>): Promise<Result> {
    if (!this.#pending.has(key))
      this.#pending.set(
        key,
        work().finally(() => this.#pending.delete(key)),
      );
    return this.#pending.get(key) as Promise<Result>;
  }

  #key(name: string, subject?: string): string {
    return this.#prefix + (subject === undefined ? name : `${name}:${subject.toLowerCase()}`);
  }
}
