import { UserError } from '../../base/errors.ts';
import { foldTag } from '../../base/hashtags.ts';
import type { CanonicalWatch } from '../claims.ts';
import { brandKey, type Kind } from '../classification.ts';
import type { Scope } from '../keys.ts';
import type { Picture, Post } from '../post.ts';
import { type Store, script } from '../store.ts';
import { LOAD, type Loaded, posts, shownPosts } from './posts.ts';

const POSTS_PER_PAGE = 200;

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
  /** In any letter case. Only a gallery of several hashtags has its posts under them. */
  tag?: string | undefined;
}

const readRange = script<[total: number, members: string[], loaded: Loaded]>(`${LOAD}
local command, first, last, index, within = unpack(ARGV, 3)
local total, members = 0, {}
if within then
  local all = redis.call('ZINTER', 2, index, within)
  total = #all
  for at = first + 1, math.min(last + 1, total) do members[#members + 1] = all[total + 1 - at] end
else
  total = redis.call('ZCARD', index)
  if tonumber(last) >= tonumber(first) then members = redis.call(command, index, first, last) end
end
local ids = {}
for _, member in ipairs(members) do
  local id = string.match(member, '^[^#]+')
  if id ~= ids[#ids] then ids[#ids + 1] = id end
end
return { total, members, load(ARGV[1], ARGV[2], ids) }`);

/** Past any collection's end, and still a whole number to Redis. */
export const FAR = 2 ** 40;

/** Two indexes are read newest first, and cost the shorter of them. */
export async function readPage(
  store: Store,
  index: string | Indexes,
  order: 'newest' | 'oldest',
  { offset, limit }: Range,
): Promise<Page<Post> & { members: string[] }> {
  const { records, authors } = store.keys;
  const command = order === 'newest' ? 'ZREVRANGE' : 'ZRANGE';
  const bounds = [Math.min(offset, FAR), Math.min(offset + limit - 1, FAR)];
  const [total, members, loaded] = await readRange(store, [
    records,
    authors,
    command,
    ...bounds,
    ...[index].flat(),
  ]);
  return { total, members, items: shownPosts(loaded) };
}

type Indexes = [index: string] | [index: string, within: string];

function indexesOf(keyOf: (scope: Scope) => string, { did, brand, kind, tag }: Filter): Indexes {
  const untagged = keyOf({ did, kind, brand: brand && brandKey(brand) });
  if (!tag) return [untagged];
  const tagged = keyOf({ tag: foldTag(tag), kind });
  return did || brand ? [untagged, tagged] : [tagged];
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
      : await readPage(store, indexesOf(store.keys.posts, filter), 'newest', range);
  return { items, total };
}

/**
 * Pages by a cursor that new and removed posts do not shift. A hashtag beside an author or a brand thins each page,
 * and not the total.
 */
export async function pageAfter(
  store: Store,
  filter: Filter | { review: true },
  cursor: string | undefined,
  limit: number,
): Promise<Page<Post> & { cursor?: string }> {
  const [index, within]: Indexes =
    'review' in filter ? [store.keys.review] : indexesOf(store.keys.posts, filter);
  const [, time, lastId = ''] = /^(-?\d{1,16})::(.+)$/.exec(cursor ?? '') ?? [];
  if (cursor && !time) throw new UserError('That cursor is not one that this server gave.');
  const [total, tied, older] = await Promise.all([
    store.redis.zcard(index),
    time ? store.redis.zrevrangebyscore(index, time, time) : [],
    store.redis.zrevrangebyscore(index, time ? `(${time}` : '+inf', '-inf', 'LIMIT', 0, limit + 1),
  ]);
  const ids = [...tied.filter((id) => id < lastId), ...older];
  const read = await posts(store, ids.slice(0, limit));
  const last = read.at(-1);
  const scores =
    within &&
    last &&
    (await store.redis.zmscore(
      within,
      read.map(({ id }) => id),
    ));
  const items = scores ? read.filter((_, at) => scores[at] !== null) : read;
  return last && ids.length > limit
    ? { items, total, cursor: `${last.sortAt}::${last.id}` }
    : { items, total };
}

/** Every post that fits, in pages. Each is read only when the one before has been taken. */
export async function* allPages(store: Store, filter: Filter = {}): AsyncGenerator<Post[]> {
  let cursor: string | undefined;
  do {
    const page = await pageAfter(store, filter, cursor, POSTS_PER_PAGE);
    yield page.items;
    cursor = page.cursor;
  } while (cursor);
}

/** One item a picture, as rpj/watches lists them: newest post first, and its highest picture first. */
export async function entries(
  store: Store,
  filter: Omit<Filter, 'kind'>,
  range: Range,
): Promise<Page<{ post: Post; picture: Picture }>> {
  const index = indexesOf(store.keys.entries, { ...filter, kind: undefined });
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
