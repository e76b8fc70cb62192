import { lastWatchId } from '../claims.ts';
import { brandKey } from '../classification.ts';
import type { Post } from '../post.ts';
import { pairs, readFields, type Store, script } from '../store.ts';
import { type Status, toWatch, type Watch, type WatchRecord, type WatchSort } from '../watch.ts';
import { FAR, type Page, type Range, readPage } from './pages.ts';
import { LOAD, type Loaded, load, parseLoaded, readRecords } from './posts.ts';

export interface WatchQuery extends Range {
  did?: string | undefined;
  /** In any spelling. */
  brand?: string | undefined;
  /** `past` is sold or borrowed. */
  status?: Status | 'past' | undefined;
  sort?: WatchSort | undefined;
}

export interface Sighting {
  postId: string;
  at: number;
}

export interface YearReview {
  year: number;
  postCount: number;
  /** How many watches were worn. */
  wornCount: number;
  /** First posted that year, latest first. */
  arrived: Page<Watch>;
  /** Sold that year, latest first. */
  left: Page<Watch>;
  mostWorn: { watch: Watch; count: number }[];
  /** Owned, there before the year, and not worn in it. The longest unworn come first. */
  neglected: Watch[];
}

const MAX_LISTED = 100;
const MAX_RANKED = 10;

/** Each filter has an index for each sort. Several filters cost the shortest of their indexes. */
const readWatchPage = script<[total: number, loaded: Loaded]>(`${LOAD}
local first, last, total, members = tonumber(ARGV[3]), tonumber(ARGV[4]), 0, {}
if #ARGV == 5 then
  total = redis.call('ZCARD', ARGV[5])
  if last >= first then members = redis.call('ZRANGE', ARGV[5], ARGV[3], ARGV[4]) end
else
  local all = redis.call('ZINTER', #ARGV - 4, unpack(ARGV, 5))
  total = #all
  for at = first + 1, math.min(last + 1, total) do members[#members + 1] = all[at] end
end
for at, member in ipairs(members) do members[at] = string.match(member, '%S+$') end
return { total, load(ARGV[1], ARGV[2], members) }`);

function shownWatches(loaded: Loaded): Watch[] {
  const [records, authors] = parseLoaded<WatchRecord>(loaded);
  return records.flatMap((record) => toWatch(record, authors.get(record.did)) ?? []);
}

export async function watches(store: Store, query: WatchQuery): Promise<Page<Watch>> {
  const { keys } = store;
  const { did, brand, status, sort = 'worn', offset, limit } = query;
  const filters = [did, status, brand && `brand:${brandKey(brand)}`].flatMap((filter) => filter || []);
  const indexes = (filters.length > 0 ? filters : ['']).map((filter) => keys.watchesBy(sort, filter));
  const bounds = [Math.min(offset, FAR), Math.min(offset + limit - 1, FAR)];
  const [total, loaded] = await readWatchPage(store, [keys.watches, keys.authors, ...bounds, ...indexes]);
  return { total, items: shownWatches(loaded) };
}

/** By their present ids, in the order asked. */
export async function watchesById(store: Store, ids: string[]): Promise<Watch[]> {
  return shownWatches(await load(store, store.keys.watches, ids));
}

async function readWatchNow(store: Store, id: string | undefined): Promise<WatchRecord | undefined> {
  let record: WatchRecord | undefined;
  for (let next = id, seen = new Set<string>(); next && !seen.has(next); next = record?.merged?.into) {
    seen.add(next);
    const [row] = (await readFields(store, store.keys.watches, [next])).values();
    record = row ? JSON.parse(row) : undefined;
  }
  return record;
}

async function findRecord(store: Store, id: string): Promise<WatchRecord | undefined> {
  const record = await readWatchNow(store, id);
  if (record?.shown) return record;
  const [post] = await readRecords(store, [record?.madeFor ?? id]);
  return readWatchNow(store, lastWatchId(post));
}

/** By its id, a former one, or that of a post that shows it or last did. */
export async function watch(store: Store, id: string): Promise<Watch | null> {
  const record = await findRecord(store, id);
  return (record && (await watchesById(store, [record.id]))[0]) ?? null;
}

/** For operators only. */
export async function privateNotes(store: Store, id: string): Promise<string | null> {
  return (await findRecord(store, id))?.privateNotes ?? null;
}

/** Oldest first. */
export async function familyShots(store: Store, id: string, range: Range): Promise<Page<Post>> {
  const { items, total } = await readPage(store, store.keys.seenIn(id), 'oldest', range);
  return { items, total };
}

/** When a watch was worn, and when it was in a family shot, oldest first. */
export async function wearLog(
  { redis, keys }: Store,
  id: string,
): Promise<{ worn: Sighting[]; seenIn: Sighting[] }> {
  const read = async (index: string): Promise<Sighting[]> =>
    pairs(await redis.zrange(index, 0, '-1', 'WITHSCORES')).map(([postId, at]) => ({
      postId,
      at: Number(at),
    }));
  const [worn, seenIn] = await Promise.all([read(keys.watch(id)), read(keys.seenIn(id))]);
  return { worn, seenIn };
}

/** A calendar year in UTC. */
export async function year(store: Store, year: number, did = ''): Promise<YearReview> {
  const { redis, keys } = store;
  const [from, to] = [Date.UTC(year, 0), Date.UTC(year + 1, 0) - 1];
  // These indexes hold times negated, so that the latest comes first.
  const during = async (index: string): Promise<Page<Watch>> => {
    const ids = await redis.zrangebyscore(index, -to, -from, 'LIMIT', 0, MAX_LISTED);
    return { items: await watchesById(store, ids), total: await redis.zcount(index, -to, -from) };
  };
  const worn = keys.wornInYear(year, did);
  const [postCount, wornCount, counted, arrived, left, olderCount] = await Promise.all([
    redis.zcount(keys.posts({ did }), from, to),
    redis.zcard(worn),
    redis.zrevrange(worn, 0, MAX_RANKED - 1, 'WITHSCORES'),
    during(keys.watchesBy('newest', did)),
    during(keys.sold(did)),
    redis.zcount(keys.watchesBy('newest', did), `(${-from}`, '+inf'),
  ]);
  const counts = new Map(pairs(counted));
  const mostWorn = await watchesById(store, [...counts.keys()]);

  const wasKept = ({ status, statusAt }: Watch): boolean =>
    status === 'owned' || (status === 'sold' && Date.parse(statusAt ?? '') > to);
  const neglected: Watch[] = [];
  for (let first = 0; olderCount > 0 && neglected.length < MAX_RANKED; first += MAX_LISTED) {
    const ids = await redis.zrange(keys.watchesBy('unworn', did), first, `${first + MAX_LISTED - 1}`);
    if (ids.length === 0) break;
    const wearings = await redis.zmscore(worn, ids);
    const unworn = await watchesById(
      store,
      ids.filter((_, at) => !wearings[at]),
    );
    neglected.push(...unworn.filter((each) => each.firstAt < from && wasKept(each)));
  }
  return {
    year,
    postCount,
    wornCount,
    arrived,
    left,
    mostWorn: mostWorn.map((each) => ({ watch: each, count: Number(counts.get(each.id)) })),
    neglected: neglected.slice(0, MAX_RANKED),
  };
}
