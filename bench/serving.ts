import { execFile, fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';
import { Redis } from 'ioredis';
import { redisInfo } from '#dist/cli/redis/info.js';
import { toFormat1 } from '#test/support/format-1.ts';
import { runCli, startProduct } from '#test/support/product.ts';
import { startRedis } from '#test/support/redis.ts';
import type { Gallery } from './gallery.ts';
import { frontPageRate, measureLoad } from './load.ts';
import { request, timed, UNCACHED } from './measure.ts';
import { figure, type Row, table } from './report.ts';
import { measureRoutes, PAGE_JSON, peerLatencies } from './routes.ts';
import { HASHTAG, seed } from './seed.ts';

/** A larger collection is only opened and served: the migration and rpj/watches would take most of the run. */
const LARGEST_IN_FULL = 100_000;

export interface ServingOptions {
  sizes: number[];
  peerUrl?: string | undefined;
  redisPort?: number | undefined;
}

/** All sizes run at once, each on a database of its own, so that a route's requests can take turns among them. */
export async function measureServing({ sizes, peerUrl, redisPort }: ServingOptions): Promise<string> {
  const server = await startRedis([], redisPort);
  const bare = fork(new URL('bare-server.ts', import.meta.url));
  const galleries: Gallery[] = [];
  try {
    const [bareUrl] = await once(bare, 'message');
    for (const posts of sizes) {
      console.error(`  opening ${figure(posts)} posts`);
      galleries.push(await open(posts, server, galleries.length + 1, peerUrl));
    }
    console.error('  routes, load and upkeep');
    const loaded = galleries.findLast(({ posts }) => posts <= LARGEST_IN_FULL) ?? (galleries[0] as Gallery);
    const tables = [await measureRoutes(galleries, bareUrl), await measureLoad(loaded, bareUrl)];
    for (const gallery of galleries) await measureUpkeep(gallery);
    const names = new Set(galleries.flatMap(({ figures }) => [...figures.keys()]));
    const rows = [...names].map((name): Row => [name, ...galleries.map(({ figures }) => figures.get(name))]);
    return [...tables, table(['Posts', ...sizes.map(figure)], rows)].join('\n\n');
  } finally {
    bare.disconnect();
    for (const { product, redis } of galleries) {
      await product.stop();
      redis.disconnect();
      rmSync(product.cwd, { recursive: true, force: true });
    }
    await server.stop();
  }
}

async function open(
  posts: number,
  server: { client: Redis; url: string },
  database: number,
  peerUrl: string | undefined,
): Promise<Gallery> {
  const usedBytes = async (): Promise<number> => Number((await redisInfo(server.client)).used_memory);
  const before = await usedBytes();
  const kbPerPost = async (): Promise<number> => ((await usedBytes()) - before) / 1024 / posts;

  // The peer reads the first database.
  const ids = await seed(server.client, posts);
  const figures = new Map([['Redis for a post as rpj/watches left it, KB', await kbPerPost()]]);
  const peer =
    peerUrl && posts <= LARGEST_IN_FULL
      ? { latencies: await peerLatencies(peerUrl), rate: await frontPageRate(peerUrl) }
      : undefined;
  await server.client.swapdb(0, database);

  const env = {
    REDIS_URL: `${server.url}/${database}`,
    HASHTAG_TO_WATCH: HASHTAG,
    RATE_LIMIT_PER_MINUTE: '0',
  };
  const redis = new Redis(env.REDIS_URL);
  let start = performance.now();
  let product = await startProduct(env);
  figures.set('First start on that database, s', (performance.now() - start) / 1000);
  figures.set('Redis for a post after it, KB', await kbPerPost());
  figures.set('Peak memory of that start, MB', await peakMb(product.child.pid));

  if (posts <= LARGEST_IN_FULL) {
    const { cwd } = product;
    await product.stop();
    await toFormat1(redis);
    start = performance.now();
    const { stdout, stderr } = await runCli(['migrate', '--json'], { env, cwd });
    figures.set('Migrating from format 1, with its backup, s', (performance.now() - start) / 1000);
    if (!stdout || JSON.parse(stdout).from !== 1) throw new Error(`Nothing was migrated: ${stderr}`);
    // With one hashtag, `?tag=` would have nothing to narrow.
    product = await startProduct({ ...env, HASHTAG_TO_WATCH: `${HASHTAG},WatchSky` }, { cwd });
  }
  return { posts, url: product.galleryUrl, ids, redis, product, peer, figures };
}

async function measureUpkeep({ url, redis, product, figures }: Gallery): Promise<void> {
  // With no list left, the rebuild has all its work to do.
  await redis.del('__doodles:watch-canonical');
  const rebuild = timed(() => product.chat('rebuild canonical'));
  const pages: number[] = [];
  do pages.push((await request(url + PAGE_JSON, UNCACHED)).ms);
  while ((await Promise.race([rebuild, sleep(50, 'running')])) === 'running');
  figures.set('Rebuild canonical, s', (await rebuild) / 1000);
  figures.set('Slowest page during it, ms', Math.max(...pages));

  let bytes = 0;
  for await (const chunk of (await fetch(`${url}/api/posts`)).body ?? []) bytes += chunk.length;
  figures.set('Unpaged `/api/posts`, MB', bytes / 2 ** 20);
  figures.set('Peak memory through all the rest, MB', await peakMb(product.child.pid));
}

/** Linux keeps the peak. Elsewhere this is the size at the end of the run. */
async function peakMb(pid: number): Promise<number> {
  const read = `awk '/VmHWM/ { print $2 }' /proc/${pid}/status 2>/dev/null || ps -o rss= -p ${pid}`;
  return Number((await promisify(execFile)('sh', ['-c', read])).stdout) / 1024;
}
