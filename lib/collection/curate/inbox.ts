import type { Store } from '../store.ts';
import { transact } from '../write/transact.ts';
import type { Transaction } from '../write/transaction.ts';
import { type NeedsOperator, OverLimit } from './author-limits.ts';

// The inbox: what people have asked or reported by mention, until an operator has dealt with it.

const MAX_REQUESTS = 500;
const MAX_FROM_ONE = 20;

export interface InboxRequest {
  /** Counts from 1, and is never used again. */
  id: number;
  at: string;
  /** `name` is `@` and their handle, or else their DID. */
  from: { did: string; name: string };
  /** The post that asked. */
  uri: string;
  /** A stranger's words. */
  text: string;
  /** The post that it is about. */
  postId?: string | undefined;
  /** A correction of their own, which an operator can accept. `summary` is Markdown. */
  correction?:
    | { tool: string; args: Record<string, unknown>; summary: string; reason: NeedsOperator['reason'] }
    | undefined;
}

/** Oldest first. */
export async function requests({ redis, keys }: Store): Promise<InboxRequest[]> {
  const rows = await redis.hvals(keys.inbox);
  return rows.map((row): InboxRequest => JSON.parse(row)).sort((a, b) => a.id - b.id);
}

export function requestCount({ redis, keys }: Store): Promise<number> {
  return redis.hlen(keys.inbox);
}

/** Saying the same thing twice makes one request. Throws `OverLimit` if it is not taken. */
export function addRequest(store: Store, request: Omit<InboxRequest, 'id' | 'at'>): Promise<void> {
  const { redis, keys } = store;
  return transact(store, async (tx) => {
    const all = await requests(store);
    const theirs = all.filter(({ from }) => from.did === request.from.did);
    if (theirs.some(({ text, postId }) => text === request.text && postId === request.postId)) return;
    if (await redis.sismember(keys.excluded('blocked'), request.from.did))
      throw new OverLimit('I cannot pass that on.');
    if (theirs.length >= MAX_FROM_ONE)
      throw new OverLimit(`${MAX_FROM_ONE} requests of yours still wait for a moderator. Ask again later.`);
    if (all.length >= MAX_REQUESTS) throw new OverLimit("The moderators' inbox is full. Ask again later.");
    const id = Number(await redis.get(keys.lastRequestId)) + 1;
    tx.run('SET', keys.lastRequestId, `${id}`);
    tx.run('HSET', keys.inbox, `${id}`, JSON.stringify({ id, at: new Date().toISOString(), ...request }));
  });
}

export async function closeRequests({ redis, keys }: Store, ids: number[]): Promise<void> {
  if (ids.length > 0) await redis.hdel(keys.inbox, ...ids.map(String));
}

/** As part of a change that makes them moot. */
export async function dropRequests(tx: Transaction, goes: (request: InboxRequest) => boolean): Promise<void> {
  for (const { id } of (await requests(tx.store)).filter(goes)) tx.run('HDEL', tx.store.keys.inbox, `${id}`);
}
