import { Health } from '../../lib/base/health.ts';
import type { ChannelSettings } from '../../lib/config/bluesky.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { ChannelDeps } from './deps.ts';

const JOB_NAMES = {
  'sign-in': "The Bluesky channel's sign-in",
  lists: "Reading the Bluesky channel's lists",
  notifications: 'Reading Bluesky notifications',
  queue: "The Bluesky channel's queue",
  inbox: 'Looking for deleted requests',
  replies: 'Replying on Bluesky',
};
export type ChannelJob = keyof typeof JOB_NAMES;
export const CHANNEL_JOBS = Object.keys(JOB_NAMES);

/** Each of these is a call or two to Bluesky, so one that takes long is overdue. */
export const TIMED_JOBS: ChannelJob[] = ['sign-in', 'notifications'];

export interface ChannelStatus {
  agent: string;
  /** The kill switch. */
  disabled: boolean;
  summary: string;
  /** Posts that wait for the bot. */
  queued: number;
  /** Events that were only listened to. */
  heard: number;
  lastPollAt: string | null;
  error: string | null;
  /** For how long a call to Bluesky has had no answer, once it is overdue. */
  overdueSeconds: number;
}

export function healthOf(deps: ChannelDeps): Health {
  return new Health(deps, JOB_NAMES, `channel:${deps.agentName}:`);
}

export async function readChannelStatus(deps: ChannelDeps): Promise<ChannelStatus> {
  const { redis, keys } = deps;
  const health = healthOf(deps);
  const [{ disabled }, queued, heard, poll, jobs, overdue] = await Promise.all([
    deps.controls.read(),
    redis.zcard(keys.queue),
    redis.hget(keys.health, 'heard'),
    health.of('notifications'),
    Promise.all(CHANNEL_JOBS.map((job) => health.of(job))),
    Promise.all(TIMED_JOBS.map((job) => health.overdue(job))),
  ]);
  return {
    agent: deps.agentName,
    disabled,
    summary: describeChannel(deps.channel, deps.settings, disabled),
    queued,
    heard: Number(heard),
    lastPollAt: poll.lastSuccessAt,
    error: jobs.find(({ error }) => error)?.error ?? null,
    overdueSeconds: Math.max(...overdue),
  };
}

const SET_MODE = '"wristcheck bluesky set-default mention-only"';
const HOW_TO_REPLY = `To have it answer mentions, run ${SET_MODE}.`;
const HOW_TO_SIGN_IN = 'set BLUESKY_IDENT and BLUESKY_PASS';

/** For a user who has not set the channel up. */
export function describeUnsetChannel({ login }: ChannelSettings): string {
  const steps = login ? HOW_TO_REPLY : `To have it answer mentions, ${HOW_TO_SIGN_IN}, and run ${SET_MODE}.`;
  return `The channel is off, so the bot will not reply. ${steps}`;
}

/** Whether the bot will reply, and if not, how to turn that on. */
export function describeChannel(channel: ChannelSettings, { gallery }: Settings, disabled: boolean): string {
  const { enabled, login, defaultMode, groups, lists, notifications, wantedDids, jetstreamUrls } = channel;
  if (!enabled) return 'The channel is off, so the bot will not reply. Set channels.bluesky.enabled to true.';
  if (disabled) return 'The kill switch is on, so the bot will not reply. Run "wristcheck bluesky enable".';

  const named = [...Object.values(groups), ...Object.values(lists)];
  const speaking = [defaultMode, ...named].filter((mode) => mode === 'open' || mode === 'mention-only');
  if (!login) {
    const mode = speaking.length > 0 ? '' : `, and run ${SET_MODE}`;
    return `The bot only listens, and will not reply. To have it answer mentions, ${HOW_TO_SIGN_IN}${mode}.`;
  }
  if (speaking.length === 0) return `The bot only listens, and will not reply. ${HOW_TO_REPLY}`;

  const streams = jetstreamUrls.length > 0 && wantedDids.length + Object.keys(lists).length > 0;
  if (!notifications.enabled && !(streams && speaking.includes('open'))) {
    return 'The bot reads no notifications, and will not reply. Set channels.bluesky.notifications.enabled to true.';
  }
  const whom =
    speaking[0] === defaultMode ? `in ${defaultMode} mode` : 'to the accounts that lettabot.yaml names';
  const links = gallery.url ? '' : ' Set SITE_URL, or its links will lead to this machine.';
  return `The bot will reply ${whom}, as ${login.identifier}.${links}`;
}
