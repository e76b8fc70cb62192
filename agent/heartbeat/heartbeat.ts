import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { Health } from '../../lib/base/health.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { agentKeys } from '../keys.ts';
import type { BeatReport } from './beat.ts';
import { Lane } from './lane.ts';

const SCHEDULE = 'beat';
const CHECK_SCHEDULE_MS = 3000;
const POLL_MS = 25;
/** A beat is overdue after three intervals and this, which a long one may take. */
const LONG_BEAT_MS = 60_000;

export interface HeartbeatStatus {
  enabled: boolean;
  intervalSeconds: number;
  lastBeatAt: string | null;
  lastSuccessAt: string | null;
  /** A failure of the beat itself. A search that failed is ingest's to report. */
  error: string | null;
  isOverdue: boolean;
}

export interface HeartbeatParts {
  settings: Settings;
  redis: Redis;
  logger: Logger;
  beat(signal: AbortSignal): Promise<BeatReport>;
  /** Gives the number of posts that still wait for the model. */
  finishJudging(signal: AbortSignal): Promise<number>;
}

/** The schedule, shared by all replicas: one beat runs at a time, and one classification job beside it. */
export class Heartbeat {
  private readonly key: string;
  private readonly beats: Lane<BeatReport>;
  private readonly judging: Lane<void>;
  private readonly health: Health;
  private readonly startedAt = Date.now();
  private timer?: NodeJS.Timeout;

  constructor(private readonly parts: HeartbeatParts) {
    const { heartbeat, queuePrefix: prefix } = agentKeys(parts.settings.namespace);
    this.key = heartbeat;
    this.health = new Health(parts);
    this.beats = new Lane('heartbeat', { ...parts, prefix }, (signal) => this.beat(signal));
    this.judging = new Lane('classify', { ...parts, prefix }, async (signal) => {
      await parts.redis.hset(this.key, 'leftBySweep', await parts.finishJudging(signal));
    });
  }

  /** The first beat is due at once. */
  async start(): Promise<void> {
    await this.beats.queue.removeJobScheduler(SCHEDULE);
    await this.schedule();
    this.beats.startWorking();
    this.judging.startWorking();
    this.timer = setTimeout(async () => {
      await this.schedule().catch((error) =>
        this.parts.logger.debug(`The schedule was not checked: ${messageOf(error)}`),
      );
      this.timer?.refresh();
    }, CHECK_SCHEDULE_MS);
  }

  async stop(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    await Promise.all([this.beats.stop(), this.judging.stop()]);
  }

  /** Runs a beat that begins after this call, also with the schedule off, and waits for it. */
  async beatNow(signal?: AbortSignal): Promise<BeatReport> {
    const { queue } = this.beats;
    const { id = '' } = await queue.add('check-now', null);
    for (;;) {
      await sleep(POLL_MS, undefined, { signal });
      const job = await queue.getJob(id);
      if (job?.returnvalue) return job.returnvalue;
      if (!job || job.finishedOn)
        throw new UserError('The check was interrupted. The next beat finishes it.');
    }
  }

  async beatSoon(): Promise<void> {
    await this.beats.queue.add('retry', null, { deduplication: { id: 'retry' } });
  }

  async judgeSoon(): Promise<void> {
    await this.judging.queue.add('judge', null, { deduplication: { id: 'judge', keepLastIfActive: true } });
  }

  /** How many posts the sweep has left for the model, or infinity while it is still at them. */
  async leftBySweep(): Promise<number> {
    if ((await this.judging.queue.getJobCountByTypes('waiting', 'active')) > 0)
      return Number.POSITIVE_INFINITY;
    return Number(await this.parts.redis.hget(this.key, 'leftBySweep'));
  }

  async status(): Promise<HeartbeatStatus> {
    const { enabled, intervalSeconds } = this.parts.settings.heartbeat;
    const { lastBeatAt = null, lastSuccessAt = null } = await this.parts.redis.hgetall(this.key);
    const { error } = await this.health.of('heartbeat');
    const idleMs = Date.now() - Math.max(this.startedAt, lastBeatAt ? Date.parse(lastBeatAt) : 0);
    const isOverdue = idleMs > 3 * intervalSeconds * 1000 + LONG_BEAT_MS;
    return { enabled, intervalSeconds, lastBeatAt, lastSuccessAt, error, isOverdue };
  }

  /** Each beat adds the next, so a Redis that was emptied, or was full at that moment, has lost the schedule. */
  private async schedule(): Promise<void> {
    const { enabled, intervalSeconds } = this.parts.settings.heartbeat;
    const { queue } = this.beats;
    await Promise.all([this.beats.limitToOne(), this.judging.limitToOne()]);
    if (!enabled) return;
    const [scheduler, jobs] = await Promise.all([
      queue.getJobScheduler(SCHEDULE),
      queue.getJobCountByTypes('delayed', 'waiting', 'active'),
    ]);
    if (!scheduler || jobs === 0) await queue.upsertJobScheduler(SCHEDULE, { every: intervalSeconds * 1000 });
  }

  private async beat(signal: AbortSignal): Promise<BeatReport> {
    let report: BeatReport = { found: 0, more: false, error: null };
    const failure = await this.health.attempt('heartbeat', async () => {
      report = await this.parts.beat(signal);
    });
    if (failure) report.error = failure;
    const now = new Date().toISOString();
    await this.parts.redis.hset(this.key, { lastBeatAt: now, ...(!report.error && { lastSuccessAt: now }) });
    return report;
  }
}
