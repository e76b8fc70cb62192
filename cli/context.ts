import { constants } from 'node:os';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '../lib/base/errors.ts';
import { type Collection, openCollection } from '../lib/collection/collection.ts';
import { collectionKeys, MAIN_PREFIX } from '../lib/collection/keys.ts';
import { loadSettings, type Settings } from '../lib/config/settings.ts';
import { createLogger } from './log.ts';
import { openRedis } from './redis/open.ts';
import { checkPermissions } from './redis/permissions.ts';
import { onStopSignal } from './signals.ts';
import { upgradeCollection } from './upkeep.ts';

/** What a command works with. */
export interface Context {
  settings: Settings;
  logger: Logger;
  redis: Redis;
  /** `REDIS_URL`, or the private server's address. */
  redisUrl: string;
  collection: Collection;
}

/** For a command that touches no stored data. */
export function openSettings(): Pick<Context, 'settings' | 'logger'> {
  const settings = loadSettings();
  const logger = createLogger(settings);
  for (const warning of settings.warnings) logger.warn(warning);
  return { settings, logger };
}

/** The agent needs every permission in Redis. The gallery and the commands may get by with fewer. */
export async function openContext(
  { settings, logger } = openSettings(),
  { forAgent = true } = {},
): Promise<Context & AsyncCloseable> {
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
  return {
    settings,
    logger,
    redis,
    redisUrl: url,
    collection: openCollection(redis, settings.namespace),
    close,
  };
}

export interface AsyncCloseable {
  close(): Promise<void>;
}

/**
 * Runs a command's work, and lets go of Redis however that ends, Ctrl-C included.
 * An rpj/watches database is opened first, unless this is a dry run, which must write nothing.
 */
export async function withContext<Result>(
  work: (context: Context) => Promise<Result>,
  { dryRun = false }: { dryRun?: boolean } = {},
): Promise<Result> {
  const opening = openContext(openSettings(), { forAgent: false });
  const stopListening = onStopSignal(async (signal) => {
    await (await opening).close();
    process.exit(128 + constants.signals[signal]);
  });
  const context = await opening;
  try {
    if (!dryRun) await upgradeCollection(context);
    return await work(context);
  } catch (error) {
    if (/NOPERM|executing the script|ACL failure/.test(messageOf(error)))
      await checkPermissions(context.redis, context.settings.namespace);
    throw error;
  } finally {
    await context.close();
    stopListening();
  }
}
