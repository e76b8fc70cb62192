import type { Redis } from 'ioredis';
import { DAY_MS } from '../../lib/base/durations.ts';
import { TimeZone } from '../../lib/base/time-zone.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { agentKeys } from '../keys.ts';
import { FIRST_OWNER } from '../operators/callers.ts';
import type { Runs } from '../runs/runs.ts';

export interface RoundUpDeps {
  settings: Settings;
  redis: Redis;
  collection: Collection;
  runs: Runs;
}

/** Has last week's round-up drafted, once. Beats call it, and they run one at a time over all replicas. */
export async function draftRoundUp({ settings, redis, collection, runs }: RoundUpDeps): Promise<void> {
  if (!settings.weeklyRoundUp) return;
  const zone = new TimeZone(settings.timeZone);
  const week = zone.weekOf(zone.weekOf(Date.now()).since - DAY_MS);
  const key = agentKeys(settings.namespace).lastRoundUp;
  const [drafted, { last = 0 }] = await Promise.all([redis.get(key), collection.postedAround(week.before)]);
  if ((drafted ?? '') >= week.name || last < week.since) return;
  await runs.start({
    caller: { ...FIRST_OWNER, name: 'weekly round-up' },
    channel: 'schedule',
    message: `Draft the round-up of ${week.name}`,
    command: { tool: 'postRoundUp', args: { week: week.name } },
    // In case the process dies before the next line.
    idempotencyKey: `round-up:${week.name}`,
  });
  await redis.set(key, week.name);
}
