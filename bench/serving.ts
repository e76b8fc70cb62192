import { execFile } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import type { Redis } from 'ioredis';
import { startProduct } from '#test/support/product.ts';
import { type Effort, latency, median, request, timed } from './measure.ts';
import { BUSIEST, HASHTAG, seed } from './seed.ts';

const OURS: Effort = { requests: 600, ms: 3000 };
/** rpj/watches allows 100 requests a minute. */
const PEERS: Effort = { requests: 24, ms: 10_000 };
const UNCACHED = { 'cache-control': 'no-cache' };
const PAGE = '/api/posts?paginate=true';

/** `peer` marks what rpj/watches serves too. Its pages are empty until a script fills them. */
function routes(posts: number, id: string): { name: string; path: string; peer?: true }[] {
  return [
    { name: 'Page JSON', path: PAGE, peer: true },
    { name: 'Brand filter', path: `${PAGE}&brand=${BUSIEST.brand}`, peer: true },
    { name: 'RSS', path: '/rss.xml', peer: true },
    { name: 'Stats', path: '/api/watch-stats', peer: true },
    { name: 'Middle page JSON', path: `${PAGE}&page=${Math.ceil(posts / 50)}` },
    { name: 'Gallery page', path: '/' },
    { name: 'Author page', path: `/${BUSIEST.handle}` },
    { name: 'Post page', path: `/post/${id}` },
    { name: 'Search page', path: `/search?q=${BUSIEST.word}+${BUSIEST.brand}` },
  ];
}

export interface RouteTimes {
  name: string;
  uncached: number;
  cached: number;
  bare: number;
  peer?: number;
}

export interface Serving {
  posts: number;
  routes: RouteTimes[];
  /** From `wristcheck start` on an rpj/watches database until it serves. */
  openMs: number;
  chatMs: number;
  rebuildMs: number;
  slowestPageMs: number;
  unpagedMb: number;
  peakMb: number;
  redisMb: number;
}

export interface Servers {
  redis: { client: Redis; url: string };
  bareUrl: string;
  peerUrl?: string | undefined;
}

/** Linux keeps the peak. Elsewhere this is the size at the end of the run. */
async function peakMb(pid: number): Promise<number> {
  const read = `awk '/VmHWM/ { print $2 }' /proc/${pid}/status 2>/dev/null || ps -o rss= -p ${pid}`;
  return Number((await promisify(execFile)('sh', ['-c', read])).stdout) / 1024;
}

async function download(url: string): Promise<number> {
  let bytes = 0;
  for await (const chunk of (await fetch(url)).body ?? []) bytes += chunk.length;
  return bytes / 2 ** 20;
}

/** Measures the product, and the peer if there is one, on a collection of this many posts. */
export async function measureServing(posts: number, { redis, bareUrl, peerUrl }: Servers): Promise<Serving> {
  await redis.client.flushall();
  const ids = await seed(redis.client, posts);
  const paths = routes(posts, ids[0] as string);
  const peerTimes = new Map<string, number>();
  for (const { path } of paths.filter(({ peer }) => peer && peerUrl))
    peerTimes.set(path, await latency(peerUrl + path, PEERS));

  const opening = performance.now();
  const product = await startProduct({
    REDIS_URL: redis.url,
    HASHTAG_TO_WATCH: HASHTAG,
    RATE_LIMIT_PER_MINUTE: '0',
  });
  const openMs = performance.now() - opening;
  try {
    const times: RouteTimes[] = [];
    for (const { name, path } of paths) {
      const url = product.galleryUrl + path;
      await fetch(bareUrl, { method: 'PUT', body: (await request(url)).body }).then((answer) =>
        answer.arrayBuffer(),
      );
      const [uncached, cached, bare] = [
        await latency(url, OURS, UNCACHED),
        await latency(url, OURS),
        await latency(bareUrl, OURS),
      ];
      times.push({ name, uncached, cached, bare, peer: peerTimes.get(path) });
    }

    const chats: number[] = [];
    for (const id of ids) chats.push(await timed(() => product.chat(`mark ${id} as event`)));
    const marked = await redis.client.hlen('__doodles:watch-overrides');
    if (marked !== ids.length) throw new Error(`${ids.length} chat commands set ${marked} overrides.`);

    // With no list left, the rebuild has all its work to do.
    await redis.client.del('__doodles:watch-canonical');
    const rebuild = timed(() => product.chat('rebuild canonical'));
    const pages: number[] = [];
    do pages.push((await request(product.galleryUrl + PAGE, UNCACHED)).ms);
    while ((await Promise.race([rebuild, sleep(50, 'running')])) === 'running');

    const unpagedMb = await download(`${product.galleryUrl}/api/posts`);
    return {
      posts,
      routes: times,
      openMs,
      chatMs: median(chats),
      rebuildMs: await rebuild,
      slowestPageMs: Math.max(...pages),
      unpagedMb,
      peakMb: await peakMb(product.child.pid),
      redisMb: Number(/used_memory:(\d+)/.exec(await redis.client.info('memory'))?.[1]) / 2 ** 20,
    };
  } finally {
    await product.stop();
  }
}
