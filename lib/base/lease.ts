import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { sleepUnlessAborted } from './sleep.ts';

const LEASE_MS = 5000;
const RENEW_MS = 1000;

const CLAIM = `
  local holder = redis.call('GET', KEYS[1])
  if holder and holder ~= ARGV[1] then return 0 end
  redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
  return 1`;
const RELEASE = `if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end`;

export interface Running {
  stop(): Promise<void>;
}

/**
 * Runs a job on one replica at a time; another takes over within seconds of the holder's death. Two can overlap
 * after a stall, so the job must be safe to repeat.
 */
export function whileLeased(
  { redis, logger }: { redis: Redis; logger: Logger },
  key: string,
  start: () => Running,
): Running {
  const holder = randomUUID();
  const stopped = new AbortController();

  async function hold(): Promise<void> {
    let job: Running | undefined;
    do {
      try {
        if (await redis.eval(CLAIM, 1, key, holder, LEASE_MS)) job ??= start();
        else {
          await job?.stop();
          job = undefined;
        }
      } catch (err) {
        // While Redis is away nobody else can take over, so the job carries on.
        logger.debug({ err }, `The lease ${key} was not renewed.`);
      }
    } while (await sleepUnlessAborted(RENEW_MS, stopped.signal));
    await redis.eval(RELEASE, 1, key, holder).catch(() => {});
    await job?.stop();
  }

  const holding = hold();
  return {
    stop(): Promise<void> {
      stopped.abort();
      return holding;
    },
  };
}
