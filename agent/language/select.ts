import { UserError } from '../../lib/base/errors.ts';
import { brandKey, type Kind } from '../../lib/collection/classification.ts';
import type { Collection, Page } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import { MAX_RESULTS } from '../../lib/collection/read/search.ts';
import { type Watch, watchName } from '../../lib/collection/watch.ts';
import type { Calendar, Period } from './periods.ts';

/** In milliseconds. */
interface Bounds {
  since: number;
  before: number;
}

/** What a watch did in a period. One that was `there` had arrived by its end. */
export type During = 'worn' | 'not-worn' | 'arrived' | 'sold' | 'there';

interface PostQuery extends Bounds {
  did?: string;
  brand?: string;
  kind?: Kind;
  /** Posts that show one of these, or have one among a family shot's members. */
  watches?: Watch[];
  /** Words that must all be in the post. Only the latest `MAX_RESULTS` with them are seen. */
  words?: string;
  oldestFirst?: boolean;
  offset?: number;
  limit: number;
}

/** A watch, and when it was worn within some bounds, oldest first. */
export interface Wear {
  watch: Watch;
  count: number;
  firstAt: number;
  lastAt: number;
}

export const WATCH_ORDERS = {
  worn: (a, b) => b.count - a.count || b.lastAt - a.lastAt,
  'least-worn': (a, b) => a.count - b.count || a.watch.lastAt - b.watch.lastAt,
  unworn: (a, b) => a.watch.lastAt - b.watch.lastAt,
  'last-worn': (a, b) => b.lastAt - a.lastAt,
  'first-worn': (a, b) => a.firstAt - b.firstAt,
  newest: (a, b) => b.watch.firstAt - a.watch.firstAt,
  first: (a, b) => a.watch.firstAt - b.watch.firstAt,
  oldest: (a, b) => (a.watch.year ?? Infinity) - (b.watch.year ?? Infinity) || 0,
  'last-sold': (a, b) => (b.watch.statusAt ?? '').localeCompare(a.watch.statusAt ?? ''),
  name: (a, b) => watchName(a.watch).localeCompare(watchName(b.watch)),
} satisfies Record<string, (a: Wear, b: Wear) => number>;
export type WatchOrder = keyof typeof WATCH_ORDERS;

/** Names are matched and posts are counted in memory, which is quick up to here. */
export const MAX_READ = 10_000;

export function tooMany(total: number, things: string, cure: string): UserError {
  const [all, most] = [total, MAX_READ].map((count) => count.toLocaleString('en'));
  return new UserError(
    `There are ${all} ${things}, more than the ${most} that I look through. Name ${cure}.`,
  );
}

const isWithin = (time: number, { since, before }: Bounds): boolean => time >= since && time < before;

export function wearOf(watches: Watch[], bounds: Bounds, collection: Collection): Promise<Wear[]> {
  return Promise.all(
    watches.map(async (watch) => {
      const { postCount: count, firstAt, lastAt } = watch;
      if (isWithin(firstAt, bounds) && isWithin(lastAt, bounds)) return { watch, count, firstAt, lastAt };
      const isOutside = lastAt < bounds.since || firstAt >= bounds.before;
      const worn = isOutside
        ? []
        : (await collection.wearLog(watch.id)).worn.filter(({ at }) => isWithin(at, bounds));
      return { watch, count: worn.length, firstAt: worn[0]?.at ?? 0, lastAt: worn.at(-1)?.at ?? 0 };
    }),
  );
}

export async function narrow(
  watches: Watch[],
  { during, period }: { during?: During; period?: Period },
  calendar: Calendar,
  collection: Collection,
): Promise<Wear[]> {
  const bounds = calendar.bounds(period);
  const tests: Record<During, (row: Wear) => boolean> = {
    worn: ({ count }) => count > 0,
    there: ({ watch }) => watch.firstAt < bounds.before,
    'not-worn': (row) => row.count === 0 && row.watch.status === 'owned' && tests.there(row),
    arrived: ({ watch }) => isWithin(watch.firstAt, bounds),
    sold: ({ watch: { status, statusAt } }) =>
      status !== 'owned' &&
      (!period || (statusAt !== null && isWithin(calendar.bounds({ from: statusAt }).since, bounds))),
  };
  return (await wearOf(watches, bounds, collection)).filter((row) => !during || tests[during](row));
}

export async function allPosts(bounds: Bounds, collection: Collection): Promise<Post[]> {
  const { total } = await browse({ ...bounds, limit: 0 }, collection);
  if (total > MAX_READ) throw tooMany(total, 'posts', 'a shorter period');
  return (await browse({ ...bounds, limit: total }, collection)).items;
}

/** Newest first, unless the query says otherwise. */
export async function selectPosts(
  query: PostQuery,
  collection: Collection,
): Promise<Page<Post> & { isPartial?: boolean }> {
  const { did, brand, kind, watches, words, oldestFirst, offset = 0, limit } = query;
  if (!words && !watches) return browse(query, collection);
  const found = words
    ? (await collection.search(words, { offset: 0, limit: MAX_RESULTS }, did)).items
    : await postsOf(watches ?? [], query, collection);
  const posts = found
    .filter(({ sortAt, meta }) => isWithin(sortAt, query) && (!kind || meta?.kind === kind))
    .filter(({ meta }) => !brand || brandKey(meta?.brand ?? '') === brandKey(brand))
    .filter(({ watchIds }) => !watches || watches.some(({ id }) => watchIds.includes(id)))
    .sort((a, b) => (oldestFirst ? a.sortAt - b.sortAt : b.sortAt - a.sortAt));
  return {
    items: posts.slice(offset, offset + limit),
    total: posts.length,
    isPartial: Boolean(words) && found.length === MAX_RESULTS,
  };
}

async function postsOf(watches: Watch[], query: PostQuery, collection: Collection): Promise<Post[]> {
  const logs = await Promise.all(watches.map(({ id }) => collection.wearLog(id)));
  const entries = logs.flatMap(({ worn, seenIn }) => (query.kind === 'family' ? seenIn : worn));
  return collection.posts([
    ...new Set(entries.filter(({ at }) => isWithin(at, query)).map(({ postId }) => postId)),
  ]);
}

async function browse(query: PostQuery, collection: Collection): Promise<Page<Post>> {
  const { did, brand, kind, since, before, oldestFirst, offset = 0, limit } = query;
  const read = (offset: number, limit = 1): Promise<Page<Post>> =>
    collection.page({ did, brand, kind }, { offset, limit });
  const all = (await read(0)).total;

  // Posts come newest first, so a day is found by bisection.
  async function countSince(time: number): Promise<number> {
    if (!Number.isFinite(time)) return time < 0 ? all : 0;
    let [low, high] = [0, all];
    while (low < high) {
      const middle = (low + high) >> 1;
      const [post] = (await read(middle)).items;
      if (post && post.sortAt >= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
  const [start, end] = await Promise.all([countSince(before), countSince(since)]);
  const total = Math.max(0, end - start);
  const count = Math.max(0, Math.min(limit, total - offset));
  const { items } = await read(oldestFirst ? Math.max(0, end - offset - count) : start + offset, count);
  return { items: oldestFirst ? items.reverse() : items, total };
}
