import type { ChannelContext } from './context.ts';
import { type ChannelEvent, describeEvent } from './event.ts';

const LARGEST_BATCH = 50;

/** Keeps an event for the next batch. On a busy stream the oldest make way. */
export async function overhear({ redis, keys, logger }: ChannelContext, event: ChannelEvent): Promise<void> {
  const description = describeEvent(event);
  logger.debug(`Heard ${description}`);
  await Promise.all([
    redis.rpush(keys.overheard, description),
    redis.ltrim(keys.overheard, -LARGEST_BATCH, -1),
    redis.hincrby(keys.health, 'heard', 1),
  ]);
}

/** Gives the concierge what was overheard, in one turn whose reply goes nowhere. */
export async function passOnOverheard({ redis, keys, agent, budget }: ChannelContext): Promise<void> {
  const events = await redis.lpop(keys.overheard, LARGEST_BATCH);
  if (!events || !agent.hasBrain) return;
  // The rest of the day's calls are kept for classifying and for people who ask.
  const { left, limit } = await budget.status();
  if (left <= limit / 2) return;
  await agent.runs.start({
    caller: { role: 'public', name: 'bluesky' },
    channel: 'bluesky',
    chat: 'listening',
    message: 'You overheard these events on Bluesky. You are only listening: nothing that you say is posted.',
    quoted: events.join('\n\n'),
  });
}
