import { brandKey, KINDS, type Kind } from '../classification.ts';
import type { Post } from '../post.ts';
import { pairs, type Store, script } from '../store.ts';
import { posts } from './posts.ts';

export interface BrandCount {
  brand: string;
  count: number;
}

export interface Stats {
  /** Watches in the canonical list, and their brands. */
  uniqueCount: number;
  brandCount: number;
  byBrand: BrandCount[];
  /** Posts that are classified. */
  postCount: number;
  byKind: Record<Kind, number>;
  /** Posts, classified or not. */
  shown: number;
}

export interface Overview {
  mostPosted: { first: Post; count: number }[];
  /** Oldest first, in UTC, without the months that have no post. */
  byMonth: { month: string; count: number }[];
}

const MOST_POSTED = 10;
const byName = new Intl.Collator('en').compare;

/** The highest counts of the first key, then the size of each index. */
const readCounts = script<[counts: string, ...sizes: number[]]>(`
local reply = { cjson.encode(redis.call('ZREVRANGE', ARGV[1], 0, ARGV[2], 'WITHSCORES')) }
for at = 3, #ARGV do reply[at - 1] = redis.call('ZCARD', ARGV[at]) end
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
  const [spellings, shown = 0, ...ofKinds] = await readCounts(store, [
    keys.watchesByBrand(did),
    -1,
    ...indexes,
  ]);
  const byBrand = mergeSpellings(countsIn(spellings));
  return {
    uniqueCount: byBrand.reduce((sum, { count }) => sum + count, 0),
    brandCount: byBrand.length,
    byBrand,
    postCount: ofKinds.reduce((sum, count) => sum + count, 0),
    byKind: Object.fromEntries(KINDS.map((kind, at) => [kind, ofKinds[at]])) as Record<Kind, number>,
    shown,
  };
}

export async function overview(store: Store, did?: string): Promise<Overview> {
  const [[watches], [months]] = await Promise.all([
    readCounts(store, [store.keys.postsByWatch(did), MOST_POSTED - 1]),
    readCounts(store, [store.keys.postsByMonth(did), -1]),
  ]);
  const counts = new Map(countsIn(watches));
  const firsts = await posts(store, [...counts.keys()]);
  return {
    mostPosted: firsts.map((first) => ({ first, count: counts.get(first.id) ?? 0 })),
    byMonth: countsIn(months)
      .map(([month, count]) => ({ month, count }))
      .sort((a, b) => a.month.localeCompare(b.month)),
  };
}
