import { DAY_SECONDS } from '../../lib/base/durations.ts';
import type { BotDeps, ChannelDeps } from './deps.ts';
import { type ChannelEvent, describeEvent } from './event.ts';
import { channelKeys } from './keys.ts';

const KEPT_EVENTS = 200;
const KEPT_SECONDS = 7 * DAY_SECONDS;

/** Keeps an event that gets no answer, for an operator to ask about. On a busy stream the oldest make way. */
export async function recordOverheard(
  { redis, keys, logger }: ChannelDeps,
  event: ChannelEvent,
): Promise<void> {
  const description = describeEvent(event);
  logger.debug(`Heard ${description}`);
  await Promise.all([
    redis.rpush(keys.overheard, `${new Date().toISOString()} ${description}`),
    redis.ltrim(keys.overheard, -KEPT_EVENTS, -1),
    redis.expire(keys.overheard, KEPT_SECONDS),
    redis.hincrby(keys.health, 'heard', 1),
  ]);
}

/** Of every agent's channel, newest first. */
export async function readOverheard({
  redis,
  settings,
}: Pick<BotDeps, 'redis' | 'settings'>): Promise<string[]> {
  const lists = settings.agents.map(({ name }) =>
    redis.lrange(channelKeys(settings.namespace, name).overheard, 0, -1),
  );
  // Each begins with its time.
  return (await Promise.all(lists)).flat().sort().reverse();
}
