import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { pino } from 'pino';
import { importParts } from '#dist/cli/ingest/parts.js';
import { type Collection, openCollection } from '#dist/lib/collection/collection.js';
import { loadSettings } from '#dist/lib/config/settings.js';
import { Ingest } from '#dist/lib/ingest/ingest.js';
import { productEnv, scratchFolder } from '#test/support/product.ts';
import { startRedis } from '#test/support/redis.ts';
import type { Jobs } from './bluesky-process.ts';

interface Elapsed {
  seconds: number;
  cpuSeconds: number;
  redisCpuSeconds: number;
}

interface IngestRig {
  ingest: Ingest;
  classifier: ReturnType<typeof importParts>['classifier'];
  collection: Collection;
  /** Gives the stand-in one of its jobs, and waits until it is done. */
  bluesky<Job extends keyof Jobs>(job: Job, options: Parameters<Jobs[Job]>[0]): Promise<unknown>;
  /** Gives a function that tells the seconds since: on the clock, and of CPU in this process and in Redis. */
  stopwatch(): Promise<() => Promise<Elapsed>>;
}

/**
 * Runs `measure` with ingest and the catalogue in this process, an empty Redis, and the stand-in in another.
 * It takes the built code, as users do: tsx adds a cost to every closure that is made.
 */
export async function withIngest<Result>(
  env: Record<string, string>,
  measure: (rig: IngestRig) => Promise<Result>,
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
    const parts = importParts({ settings, logger, redis: redis.client, redisUrl: redis.url, collection });
    return await measure({
      ingest: new Ingest(parts),
      classifier: parts.classifier,
      collection,
      bluesky(job, options) {
        standIn.send({ job, options });
        return answer();
      },
      async stopwatch() {
        const read = async () => {
          const { user, system } = process.cpuUsage();
          const [, sys, usr] =
            /used_cpu_sys:([\d.]+)\s+used_cpu_user:([\d.]+)/.exec(await redis.client.info('cpu')) ?? [];
          return {
            clock: performance.now() / 1000,
            own: (user + system) / 1e6,
            redis: Number(sys) + Number(usr),
          };
        };
        const start = await read();
        return async () => {
          const end = await read();
          return {
            seconds: end.clock - start.clock,
            cpuSeconds: end.own - start.own,
            redisCpuSeconds: end.redis - start.redis,
          };
        };
      },
    });
  } finally {
    standIn.kill();
    await redis.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}
