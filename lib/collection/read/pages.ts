import { UserError } from '../../base/errors.ts';
import type { CanonicalWatch } from '../claims.ts';
import { brandKey, type Kind } from '../classification.ts';
import type { Scope } from '../keys.ts';
import type { Picture, Post } from '../post.ts';
import { type Store, script } from '../store.ts';
import { LOAD, type Loaded, posts, shownPosts } from './posts.ts';

export interface Range {
  offset: number;
  limit: number;
}

export interface Page<Item> {
  items: Item[];
  total: number;
}

export interface Filter {
  did?: string | undefined;
  /** In any spelling. Matches unique watches and follow-ons. */
  brand?: string | undefined;
  kind?: Kind | undefined;
}

const readRange = script<[total: number, members: string[], loaded: Loaded]>(`${LOAD}
local index, command, first, last = unpack(ARGV, 3)
local members = tonumber(last) < tonumber(first) and {} or redis.call(command, index, first, last)
local ids = {}
for _, member in ipairs(members) do
  local id = string.match(member, '^[^#]+')
  if id ~= ids[#ids] then ids[#ids + 1] = id end
end
return { redis.call('ZCARD', index), members, load(ARGV[1], ARGV[2], ids) }`);

/** Past any collection's end, and still a whole number to Redis. */
export const FAR = 2 ** 40;

export async function readPage(
  store: Store,
  index: string,
  order: 'newest' | 'oldest',
  { offset, limit }: Range,
): Promise<Page<Post> & { members: string[] }> {
  const { records, authors } = store.keys;
  const command = order === 'newest' ? 'ZREVRANGE' : 'ZRANGE';
  const bounds = [Math.min(offset, FAR), Math.min(offset + limit - 1, FAR)];
  const [total, members, loaded] = await readRange(store, [records, authors, index, command, ...bounds]);
  return { total, members, items: shownPosts(loaded) };
}

function scopeOf({ did, brand, kind }: Filter): Scope {
  return { did, kind, brand: brand && brandKey(brand) };
}

/** Newest first, but a watch's history from its first post. */
export async function page(
  store: Store,
  filter: Filter | { watch: string },
  range: Range,
): Promise<Page<Post>> {
  const { items, total } =
    'watch' in filter
      ? await readPage(store, store.keys.watch(filter.watch), 'oldest', range)
      : await readPage(store, store.keys.posts(scopeOf(filter)), 'newest', range);
  return { items, total };
}

/** Pages by a cursor that new and removed posts do not shift. */
export async function pageAfter(
  store: Store,
  filter: Filter | { review: true },
  cursor: string | undefined,
  limit: number,
): Promise<Page<Post> & { cursor?: string }> {
  const index = 'review' in filter ? store.keys.review : store.keys.posts(scopeOf(filter));
  const [, time, lastId = ''] = /^(-?\d{1,16})::(.+)$/.exec(cursor ?? '') ?? [];
  if (cursor && !time) throw new UserError('That cursor is not one that this server gave.');
  const [total, tied, older] = await Promise.all([
    store.redis.zcard(index),
    time ? store.redis.zrevrangebyscore(index, time, time) : [],
    store.redis.zrevrangebyscore(index, time ? `(${time}` : '+inf', '-inf', 'LIMIT', 0, limit + 1),
  ]);
  const ids = [...tied.filter((id) => id < lastId), ...older];
  const items = await posts(store, ids.slice(0, limit));
  const last = items.at(-1);
  return last && ids.length > limit
    ? { items, total, cursor: `${last.sortAt}::${last.id}` }
    : { items, total };
}

/** One item a picture, as rpj/watches lists them: newest post first, and its highest picture first. */
export async function entries(
  store: Store,
  filter: Omit<Filter, 'kind'>,
  range: Range,
): Promise<Page<{ post: Post; picture: Picture }>> {
  const index = store.keys.entries(scopeOf({ ...filter, kind: undefined }));
  const { items, members, total } = await readPage(store, index, 'newest', range);
  const byId = new Map(items.map((post) => [post.id, post]));
  return {
    total,
    items: members.flatMap((member) => {
      const [id = '', place] = member.split('#');
      const post = byId.get(id);
      const picture = post?.pictures.find(({ index }) => index === Number(place));
      return post && picture ? [{ post, picture }] : [];
    }),
  };
}

export async function reviewQueue(store: Store, range: Range): Promise<Page<Post>> {
  const { items, total } = await readPage(store, store.keys.review, 'newest', range);
  return { items, total };
}

/** Oldest first. */
export async function canonical(
  { redis, keys }: Store,
  { offset, limit }: Range,
): Promise<Page<CanonicalWatch>> {
  const [rows, total] = await Promise.all([
    limit > 0 ? redis.zrange(keys.canonical, offset, `${Math.min(offset + limit - 1, FAR)}`) : [],
    redis.zcard(keys.canonical),
  ]);
  return { items: rows.map((row) => JSON.parse(row)), total };
}
