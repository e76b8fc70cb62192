import { brandKey, KINDS, type Kind } from '../classification.ts';
import type { Post } from '../post.ts';
import { pairs, type Store, script } from '../store.ts';
import type { Status, Watch } from '../watch.ts';
import { posts } from './posts.ts';
import { watches } from './watches.ts';

export interface BrandCount {
  brand: string;
  count: number;
}

export interface Stats {
  /** Every watch that has a shown post, and their brands. */
  uniqueCount: number;
  ownedCount: number;
  byStatus: Record<Status, number>;
  brandCount: number;
  byBrand: BrandCount[];
  /** Posts that are classified. */
  postCount: number;
  byKind: Record<Kind, number>;
  /** Posts, classified or not. */
  shown: number;
}

export interface Overview {
  mostPosted: { watch: Watch; first: Post; count: number }[];
  /** Oldest first, in UTC, without the months that have no post. */
  byMonth: { month: string; count: number }[];
}

const MAX_TOP_WATCHES = 10;
const byName = new Intl.Collator('en').compare;

/** The counts in the first two keys, then the size of each index. */
const readCounts = script<[string, string, ...sizes: number[]]>(`
local reply = {}
for at, key in ipairs(ARGV) do
  reply[at] = at > 2 and redis.call('ZCARD', key) or cjson.encode(redis.call('ZREVRANGE', key, 0, -1, 'WITHSCORES'))
end
return reply`);

function countsIn(json: string): [string, number][] {
  // Lua writes an empty list as an object.
  return pairs(Object.values<string>(JSON.parse(json))).map(([name, count]) => [name, Number(count)]);
}

/** Each brand under its commonest spelling, and not under one in capitals alone when another is as common. */
function mergeSpellings(spellings: [string, number][]): BrandCount[] {
  const plain = (name: string): number => Number(name === name.toUpperCase() || name === name.toLowerCase());
  const brands = new Map<string, BrandCount>();
  for (const [brand, count] of spellings.sort(([a, ofA], [b, ofB]) => ofB - ofA || plain(a) - plain(b))) {
    const key = brandKey(brand);
    const listed = brands.get(key);
    if (listed) listed.count += count;
    else brands.set(key, { brand, count });
  }
  return [...brands.values()].sort((a, b) => b.count - a.count || byName(a.brand, b.brand));
}

export async function stats(store: Store, did?: string): Promise<Stats> {
  const { keys } = store;
  const indexes = [undefined, ...KINDS].map((kind) => keys.posts({ did, kind }));
  const [spellings, statuses, shown = 0, ...ofKinds] = await readCounts(store, [
    keys.watchesByBrand(did),
    keys.watchesByStatus(did),
    ...indexes,
  ]);
  const byBrand = mergeSpellings(countsIn(spellings));
  const byStatus = { owned: 0, sold: 0, borrowed: 0, ...Object.fromEntries(countsIn(statuses)) };
  return {
    uniqueCount: byStatus.owned + byStatus.sold + byStatus.borrowed,
    ownedCount: byStatus.owned,
    byStatus,
    brandCount: byBrand.length,
    byBrand,
    postCount: ofKinds.reduce((sum, count) => sum + count, 0),
    byKind: Object.fromEntries(KINDS.map((kind, at) => [kind, ofKinds[at]])) as Record<Kind, number>,
    shown,
  };
}

export async function overview(store: Store, did?: string): Promise<Overview> {
  const [{ items }, months] = await Promise.all([
    watches(store, { did, offset: 0, limit: MAX_TOP_WATCHES }),
    store.redis.zrange(store.keys.postsByMonth(did), 0, '-1', 'WITHSCORES'),
  ]);
  const firsts = await posts(
    store,
    items.map(({ firstPostId }) => firstPostId),
  );
  return {
    mostPosted: items.flatMap((watch) => {
      const first = firsts.find(({ id }) => id === watch.firstPostId);
      return first ? { watch, first, count: watch.postCount } : [];
    }),
    byMonth: pairs(months)
      .map(([month, count]) => ({ month, count: Number(count) }))
      .sort((a, b) => a.month.localeCompare(b.month)),
  };
}
