import { hash } from 'node:crypto';
import type { Redis, RedisValue } from 'ioredis';
import type { LimitFunction } from 'p-limit';
import type { CollectionKeys } from './keys.ts';

/** What every function of the collection takes first. */
export interface Store {
  redis: Redis;
  keys: CollectionKeys;
  /** This process's writes queue here, and not at the lock. */
  writes: LimitFunction;
  /** The operators' hashes as this process last saw them. */
  editsDigest?: string;
  /** Set when changes are an author's, and no operator's. Each commit is then checked against it. */
  author?: AuthorRights | undefined;
}

export interface AuthorRights {
  did: string;
  /** `accepted`: an operator has agreed to this one change, so it may replace an operator's word. */
  mode: 'apply' | 'suggest' | 'accepted';
}

/** So many posts change in one commit at most, because Redis serves nobody else meanwhile. */
export const POSTS_AT_ONCE = 1000;

/** A Lua script as a function. Its arguments are all in ARGV. */
export function script<Reply>(lua: string): (store: Store, args: RedisValue[]) => Promise<Reply> {
  const name = `script${hash('sha1', lua)}`;
  return ({ redis }, args) => {
    if (!(name in redis)) redis.defineCommand(name, { lua, numberOfKeys: 0 });
    return Reflect.get(redis, name).call(redis, args);
  };
}

/** The fields of a hash that exist, in the order asked. */
export async function readFields(store: Store, key: string, fields: string[]): Promise<Map<string, string>> {
  const values = fields.length > 0 ? await store.redis.call('hmget', [key, ...fields]) : [];
  const found = new Map<string, string>();
  for (const [at, value] of (values as (string | null)[]).entries()) {
    if (value !== null) found.set(fields[at] as string, value);
  }
  return found;
}

/** A hash in pieces. As with any scan, a field may come twice. */
export async function* scanHash(store: Store, key: string): AsyncGenerator<[string, string][]> {
  let cursor = '0';
  do {
    const [next, flat] = await store.redis.hscan(key, cursor, 'COUNT', 1000);
    yield pairs(flat);
    cursor = next;
  } while (cursor !== '0');
}

export function pairs(flat: string[]): [string, string][] {
  return [...batches(flat, 2)] as [string, string][];
}

export function* batches<Item>(items: Item[], size: number): Generator<Item[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

export function append<Item>(groups: Map<string, Item[]>, key: string, ...items: Item[]): void {
  const group = groups.get(key);
  if (group) group.push(...items);
  else groups.set(key, items);
}

/** A Redis command, or one of the commit script's own operations, whose names are in lower case. */
export type Operation = string[];

/** Lua can pass only some thousands of arguments to one command. An even number keeps pairs together. */
const MAX_ARGUMENTS = 2000;

export function spread(command: string, key: string, args: string[]): Operation[] {
  return Array.from(batches(args, MAX_ARGUMENTS), (some) => [command, key].concat(some));
}
