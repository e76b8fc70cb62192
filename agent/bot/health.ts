import { Health, type HealthDeps } from '../../lib/base/health.ts';
import type { ChannelContext } from './context.ts';

export const DUTIES = ['sign-in', 'lists', 'notifications', 'inbox', 'replies', 'listening'] as const;
export type Duty = (typeof DUTIES)[number];

/** Each of these is a call or two to Bluesky, so one that takes long is overdue. */
export const TIMED_DUTIES: Duty[] = ['sign-in', 'notifications'];

export interface ChannelHealth {
  /** Events that were only listened to. */
  heard: number;
  lastPollAt: string | null;
  error: string | null;
  /** For how long a call to Bluesky has had no answer, once it is overdue. */
  overdueSeconds: number;
}

type Parts = HealthDeps & Pick<ChannelContext, 'keys' | 'agentName'>;

export function healthOf(parts: Parts): Health {
  return new Health(parts, {}, `channel:${parts.agentName}:`);
}

export async function readHealth(parts: Parts): Promise<ChannelHealth> {
  const health = healthOf(parts);
  const [heard, poll, duties, overdue] = await Promise.all([
    parts.redis.hget(parts.keys.health, 'heard'),
    health.of('notifications'),
    Promise.all(DUTIES.map((duty) => health.of(duty))),
    Promise.all(TIMED_DUTIES.map((duty) => health.overdue(duty))),
  ]);
  return {
    heard: Number(heard),
    lastPollAt: poll.lastSuccessAt,
    error: duties.find(({ error }) => error)?.error ?? null,
    overdueSeconds: Math.max(...overdue),
  };
}
