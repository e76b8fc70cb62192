import { FORMAT, storedFormat } from '../format.ts';
import { hashtagList } from '../hashtags.ts';
import { mutes } from '../read/held.ts';
import { readRecords } from '../read/posts.ts';
import { byTime, EXCLUSIONS, type PostRecord } from '../record.ts';
import { batches, POSTS_AT_ONCE, type Store, scanHash } from '../store.ts';
import { POST_FIELDS, plainKeys } from './lines.ts';
import { savedWatches } from './watches.ts';

function line(type: string, fields: object = {}): string {
  // JSON leaves these two as they are, and line readers, Node 24's among them, end a line at either.
  const json = JSON.stringify({ type, ...fields })
    .replaceAll('\u2028', '\\u2028')
    .replaceAll('\u2029', '\\u2029');
  return `${json}\n`;
}

/** The id of every record, tombstones too, oldest first. */
export async function idsByTime(store: Store): Promise<string[]> {
  const times = new Map<string, number>();
  for await (const rows of scanHash(store, store.keys.records)) {
    for (const [id, row] of rows) times.set(id, (JSON.parse(row) as PostRecord).sortAt);
  }
  return Array.from(times, ([id, sortAt]) => ({ id, sortAt }))
    .sort(byTime)
    .map(({ id }) => id);
}

async function sortedHash({ redis }: Store, key: string): Promise<[string, string][]> {
  return Object.entries(await redis.hgetall(key)).sort(([a], [b]) => (a < b ? -1 : 1));
}

/** It holds no post, shown or not. */
export async function isEmpty({ redis, keys }: Store): Promise<boolean> {
  return (await redis.exists(keys.records)) === 0;
}

/** The collection as JSON Lines, in an order that depends on nothing but its content. Nothing derived is written. */
export async function* exportLines(store: Store): AsyncGenerator<string> {
  const { redis, keys } = store;
  yield line('wristcheck', {
    format: (await storedFormat(store)) ?? FORMAT,
    hashtags: await hashtagList(store),
  });
  for (const reason of EXCLUSIONS) {
    for (const did of (await redis.smembers(keys.excluded(reason))).sort())
      yield line('exclusion', { reason, did });
  }
  for (const words of await mutes(store)) yield line('mute', { words });
  for (const [, known] of await sortedHash(store, keys.authors)) yield line('author', JSON.parse(known));

  for (const watch of await savedWatches(store)) yield line('watch', { watch });
  for (const ids of batches(await idsByTime(store), POSTS_AT_ONCE)) {
    for (const record of await readRecords(store, ids)) {
      yield line('post', { post: Object.fromEntries(POST_FIELDS.map((field) => [field, record[field]])) });
    }
  }

  const { hashes, lists } = plainKeys(keys);
  for (const [hash, key] of Object.entries(hashes)) {
    for (const [field, value] of await sortedHash(store, key)) yield line('field', { hash, field, value });
  }
  for (const [list, key] of Object.entries(lists)) {
    for (const value of await redis.lrange(key, 0, -1)) yield line('item', { list, value });
  }
  yield line('end');
}
