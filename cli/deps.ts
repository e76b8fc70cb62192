import { constants } from 'node:os';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '../lib/base/errors.ts';
import { type Collection, openCollection } from '../lib/collection/collection.ts';
import { collectionKeys, MAIN_PREFIX } from '../lib/collection/keys.ts';
import { loadSettings, type Settings } from '../lib/config/settings.ts';
import { STOP_SIGNALS } from '../scripts/step.js';
import { createLogger } from './log.ts';
import { openRedis } from './redis/connect.ts';
import { checkPermissions } from './redis/info.ts';
import { upgradeCollection } from './upkeep.ts';

/** What a command works with. */
export interface Deps {
  settings: Settings;
  logger: Logger;
  redis: Redis;
  /** `REDIS_URL`, or the private server's address. */
  redisUrl: string;
  collection: Collection;
}

/** For a command that touches no stored data. */
export function openSettings(): Pick<Deps, 'settings' | 'logger'> {
  const settings = loadSettings();
  const logger = createLogger(settings);
  for (const warning of settings.warnings) logger.warn(warning);
  return { settings, logger };
}

/** The agent needs every permission in Redis. The gallery and the commands may get by with fewer. */
export async function openDeps(
  { settings, logger } = openSettings(),
  { forAgent = true } = {},
): Promise<Deps & { close(): Promise<void> }> {
  const { redis, url, close } = await openRedis(settings, logger);
  if (forAgent) {
    await checkPermissions(redis, settings.namespace).catch(async (error: unknown) => {
      await close();
      throw error;
    });
  }
  // Only a hint, so a Redis that fails is left for the work itself to report.
  if (settings.sample && (await redis.exists(collectionKeys('').legacy.posts(MAIN_PREFIX)).catch(() => 0))) {
    logger.warn('This Redis holds a collection, but the sample is used in its place. Set HASHTAG_TO_WATCH.');
  }
  const collection = openCollection(redis, settings.namespace);
  return { settings, logger, redis, redisUrl: url, collection, close };
}

/** Runs a command on the collection. An rpj/watches database is opened first, unless a dry run must write nothing. */
export function withDeps<Result>(
  work: (deps: Deps) => Promise<Result>,
  { dryRun = false } = {},
): Promise<Result> {
  return withRedis(async (deps) => {
    await (dryRun ? deps.collection.checkFormat() : upgradeCollection(deps));
    return work(deps);
  });
}

/** Lets go of Redis however the work ends, Ctrl-C included. */
export async function withRedis<Result>(work: (deps: Deps) => Promise<Result>): Promise<Result> {
  const opening = openDeps(openSettings(), { forAgent: false });
  const stopListening = onStopSignal(async (signal) => {
    await (await opening).close();
    process.exit(128 + constants.signals[signal]);
  });
  const deps = await opening;
  try {
    return await work(deps);
  } catch (error) {
    if (/NOPERM|executing the script|ACL failure/.test(messageOf(error)))
      await checkPermissions(deps.redis, deps.settings.namespace);
    throw error;
  } finally {
    await deps.close();
    stopListening();
  }
}

/**
 * Calls `stop` for the first signal to stop, and ignores later ones: under npm, one Ctrl-C arrives twice.
 * Returns a function that stops listening.
 */
export function onStopSignal(stop: (signal: NodeJS.Signals) => void): () => void {
  let stopping = false;
  const listener = (signal: NodeJS.Signals): void => {
    if (stopping) return;
    stopping = true;
    stop(signal);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, listener);
  return () => {
    for (const signal of STOP_SIGNALS) process.off(signal, listener);
  };
}
