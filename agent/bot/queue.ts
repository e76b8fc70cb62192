import type { Redis } from 'ioredis';
import { DAY_SECONDS } from '../../lib/base/durations.ts';
import { THIS_PROCESS } from '../../lib/ingest/crash-guard.ts';
import type { Message } from './event.ts';
import type { ChannelKeys } from './keys.ts';

/** A closed item leaves its key, empty, for this long, so that the same post is not taken twice. */
const KEEP_SECONDS = 7 * DAY_SECONDS;
const MAX_AT_A_TIME = 100;

const ADD = `
if redis.call('SET', KEYS[1], ARGV[2], 'NX', 'EX', ARGV[4]) then redis.call('ZADD', KEYS[2], ARGV[3], ARGV[1]) end`;
const UPDATE = `
if redis.call('ZSCORE', KEYS[2], ARGV[1]) then
  redis.call('SET', KEYS[1], ARGV[2], 'KEEPTTL')
  if ARGV[3] then redis.call('ZADD', KEYS[2], ARGV[3], ARGV[1]) end
end`;
const CLOSE = `
redis.call('SET', KEYS[1], '', 'XX', 'KEEPTTL')
redis.call('ZREM', KEYS[2], ARGV[1])`;

/** A post that waits for the bot. */
export interface QueueItem {
  message: Message;
  receivedAt: number;
  /** The kill switch's count at that time. */
  stops: number;
  failures: number;
  /** Markdown. Once it is here, what the post asked for has been done. */
  answer?: string;
}

/** The posts that wait, in Redis, each with the time at which it is due. */
export class MentionQueue {
  readonly #redis: Redis;
  readonly #keys: ChannelKeys;
  #lastDueAt = 0;

  constructor(redis: Redis, keys: ChannelKeys) {
    this.#redis = redis;
    this.#keys = keys;
  }

  async add(message: Message, stops: number): Promise<void> {
    const item: QueueItem = { message, receivedAt: Date.now(), stops, failures: 0 };
    // Items of one millisecond keep their order: "opt out" may be followed by "opt in".
    this.#lastDueAt = Math.max(item.receivedAt, this.#lastDueAt + 0.01);
    await this.#run(ADD, message.uri, JSON.stringify(item), this.#lastDueAt, KEEP_SECONDS);
  }

  /** URIs, longest due first. */
  due(): Promise<string[]> {
    return this.#redis.zrangebyscore(this.#keys.queue, 0, Date.now() + 1, 'LIMIT', 0, MAX_AT_A_TIME);
  }

  async read(uri: string): Promise<QueueItem | null> {
    const json = await this.#redis.get(this.#keys.item(uri));
    return json ? JSON.parse(json) : null;
  }

  async save(item: QueueItem): Promise<void> {
    await this.#run(UPDATE, item.message.uri, JSON.stringify(item));
  }

  async postpone(item: QueueItem, delayMs: number): Promise<void> {
    await this.#run(UPDATE, item.message.uri, JSON.stringify(item), Date.now() + delayMs);
  }

  async close(uri: string): Promise<void> {
    await this.#run(CLOSE, uri);
  }

  /** How many other processes began on an item, and ended before they had finished. */
  async deaths(uri: string): Promise<number> {
    const workers = await this.#redis.smembers(this.#keys.itemWorkers(uri));
    return workers.filter((worker) => worker !== THIS_PROCESS).length;
  }

  /** Leaves a mark for as long as `work` lasts, which stays if the process dies. A session that ends has not died. */
  async marking<Result>(uri: string, session: AbortSignal, work: () => Promise<Result>): Promise<Result> {
    const key = this.#keys.itemWorkers(uri);
    await Promise.all([this.#redis.sadd(key, THIS_PROCESS), this.#redis.expire(key, KEEP_SECONDS)]);
    const clear = (): Promise<unknown> => this.#redis.del(key).catch(() => {});
    session.addEventListener('abort', clear);
    return work().finally(() => {
      session.removeEventListener('abort', clear);
      return session.aborted || clear();
    });
  }

  #run(script: string, uri: string, ...values: (string | number)[]): Promise<unknown> {
    return this.#redis.eval(script, 2, this.#keys.item(uri), this.#keys.queue, uri, ...values);
  }
}
