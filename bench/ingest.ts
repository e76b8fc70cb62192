import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import type { Redis } from 'ioredis';
import { pino } from 'pino';
import { ingestDeps } from '#dist/cli/bluesky-clients.js';
import { redisInfo } from '#dist/cli/redis/info.js';
import { type Collection, openCollection } from '#dist/lib/collection/collection.js';
import { loadSettings } from '#dist/lib/config/settings.js';
import { Ingest } from '#dist/lib/ingest/ingest.js';
import { productEnv, scratchFolder } from '#test/support/product.ts';
import { startRedis } from '#test/support/redis.ts';
import type { Jobs } from './bluesky-process.ts';
import { msUntil, timed } from './measure.ts';
import { figure, type Row, table } from './report.ts';

const POSTS = 10_000;

/** Posts a second from search to the collection, each with the catalogue's verdict. */
export async function measureIngest(): Promise<string> {
  return table(
    [`Ingest of ${figure(POSTS)} posts`, 'Posts/s', 'CPU, s', 'CPU in Redis, s', 'Rereading after it, s'],
    [
      // Each beat brings older posts than the last, so the classifier has to read the later ones again.
      await burst('At the default settings', {}),
      await burst('All in one beat', { POSTS_PER_BEAT: `${POSTS}` }),
    ],
  );
}

function burst(name: string, env: Record<string, string>): Promise<Row> {
  return withIngest(env, async ({ ingest, classifier, collection, bluesky, stopwatch }) => {
    // The first search takes only the latest batch, so it is made before there are posts.
    await ingest.search();
    await bluesky('seed', { posts: POSTS });

    const elapsed = await stopwatch();
    for (let more = true; more; ) {
      const found = await ingest.search();
      if (found.error) throw new Error(found.error);
      await ingest.store(found.ids);
      more = found.more;
    }
    const { seconds, cpuSeconds, redisCpuSeconds } = await elapsed();

    const [{ shown }, { unclassified }] = await Promise.all([collection.stats(), collection.backlog()]);
    if (shown !== POSTS || unclassified > 0) {
      throw new Error(`Of ${POSTS} posts, ${shown} are shown and ${unclassified} have no verdict.`);
    }
    const backlogMs = await timed(() => classifier.processBacklog());
    return [name, POSTS / seconds, cpuSeconds, redisCpuSeconds, backlogMs / 1000];
  });
}

interface Elapsed {
  seconds: number;
  cpuSeconds: number;
  redisCpuSeconds: number;
}

interface IngestSetup {
  ingest: Ingest;
  classifier: ReturnType<typeof ingestDeps>['classifier'];
  collection: Collection;
  /** Gives the stand-in one of its jobs, and waits until it is done. */
  bluesky<Job extends keyof Jobs>(job: Job, options: Parameters<Jobs[Job]>[0]): Promise<unknown>;
  /** Gives a function that tells the seconds since: on the clock, and of CPU in this process and in Redis. */
  stopwatch(): Promise<() => Promise<Elapsed>>;
}

async function stopwatch(redis: Redis): Promise<() => Promise<Elapsed>> {
  const redisCpu = async (): Promise<number> => {
    const { used_cpu_sys, used_cpu_user } = await redisInfo(redis);
    return Number(used_cpu_sys) + Number(used_cpu_user);
  };
  const [redisStart, cpuStart, start] = [await redisCpu(), process.cpuUsage(), performance.now()];
  return async () => {
    const [{ user, system }, seconds] = [process.cpuUsage(cpuStart), (performance.now() - start) / 1000];
    return { seconds, cpuSeconds: (user + system) / 1e6, redisCpuSeconds: (await redisCpu()) - redisStart };
  };
}

/**
 * Runs `measure` with ingest and the catalogue in this process, an empty Redis, and the stand-in in another.
 * It takes the built code, as users do: tsx adds a cost to every closure that is made.
 */
async function withIngest<Result>(
  env: Record<string, string>,
  measure: (setup: IngestSetup) => Promise<Result>,
): Promise<Result> {
  const folder = scratchFolder();
  const redis = await startRedis(['--appendonly', 'yes', '--dir', folder]);
  const standIn = fork(new URL('./bluesky-process.ts', import.meta.url), { execArgv: ['--import', 'tsx'] });
  const answer = async () => (await once(standIn, 'message'))[0].result;
  try {
    const settings = loadSettings(
      productEnv({ ...(await answer()), HASHTAG_TO_WATCH: 'WristCheck', ...env }),
      folder,
    );
    const collection = openCollection(redis.client);
    const logger = pino({ level: 'warn' }, process.stderr);
    const deps = ingestDeps({ settings, logger, redis: redis.client, redisUrl: redis.url, collection });
    return await measure({
      ingest: new Ingest(deps),
      classifier: deps.classifier,
      collection,
      bluesky(job, options) {
        standIn.send({ job, options });
        return answer();
      },
      stopwatch: () => stopwatch(redis.client),
    });
  } finally {
    standIn.kill();
    await redis.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

const FLOOD = { perSecond: 5000, seconds: 10 };

/** The share of a core that following an unfiltered stream takes, in this process and in Redis together. */
export async function measureJetstream(): Promise<string> {
  return table(
    [
      `Unfiltered Jetstream, ${figure(FLOOD.perSecond)} events/s for ${FLOOD.seconds} s`,
      '% of a core',
      'All handled in, s',
    ],
    [await flood('With deflate', true), await flood('From a host that does not compress', false)],
  );
}

function flood(name: string, compressed: boolean): Promise<Row> {
  return withIngest({}, async ({ ingest, collection, bluesky, stopwatch }) => {
    if (!compressed) await bluesky('stopCompressing', undefined);
    const following = ingest.follow();
    try {
      await msUntil(async () => (await ingest.status()).jetstream.host);
      const elapsed = await stopwatch();
      const tagged = await bluesky('flood', FLOOD);
      await msUntil(async () => (await collection.stats()).shown === tagged);
      const { seconds, cpuSeconds, redisCpuSeconds } = await elapsed();

      return [name, (100 * (cpuSeconds + redisCpuSeconds)) / FLOOD.seconds, seconds];
    } finally {
      await following.stop();
    }
  });
}
