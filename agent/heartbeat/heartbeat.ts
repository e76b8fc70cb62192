import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { withDeadline } from '../../lib/base/deadline.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Health } from '../../lib/base/health.ts';
import { every } from '../../lib/base/sleep.ts';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import type { Ingest } from '../../lib/ingest/ingest.ts';
import type { Budget } from '../../lib/models/budget.ts';
import { agentKeys } from '../keys.ts';
import { HEARTBEAT } from '../operators/callers.ts';
import { HEARTBEAT_CONVERSATION } from '../runs/conversations.ts';
import type { Run, RunRecord } from '../runs/run.ts';
import { draftRoundUp, type RoundUpDeps } from './round-up.ts';
import { SerialQueue } from './serial-queue.ts';

const SCHEDULE = 'beat';
const CHECK_SCHEDULE_MS = 3000;
const POLL_MS = 25;
/** A beat is overdue after three intervals and this, which a long one may take. */
const LONG_BEAT_MS = 60_000;
/** A slow brain may hold a post back for this long. Its turn goes on meanwhile. */
const AGENT_WAIT_MS = 10_000;

interface BeatReport {
  found: number;
  /** The limit for one beat was reached. */
  more: boolean;
  error: string | null;
}

export interface HeartbeatStatus {
  enabled: boolean;
  intervalSeconds: number;
  lastBeatAt: string | null;
  lastSuccessAt: string | null;
  /** A failure of the beat itself. A search that failed is ingest's to report. */
  error: string | null;
  isOverdue: boolean;
}

interface HeartbeatDeps extends RoundUpDeps {
  health: Health;
  logger: Logger;
  ingest: Ingest;
  classifier: Classifier;
  budget: Budget;
  /** A brain is set, and the heartbeat's agent may store posts. */
  hasAgent: boolean;
}

/** The schedule, shared by all replicas: one beat runs at a time, and one classification job beside it. */
export class Heartbeat {
  readonly #key: string;
  readonly #beats: SerialQueue<BeatReport>;
  readonly #classifying: SerialQueue<void>;
  readonly #startedAt = Date.now();
  readonly #stopping = new AbortController();
  readonly #deps: HeartbeatDeps;

  constructor(deps: HeartbeatDeps) {
    this.#deps = deps;
    const { heartbeat, queuePrefix: prefix } = agentKeys(deps.settings.namespace);
    this.#key = heartbeat;
    this.#beats = new SerialQueue('heartbeat', { ...deps, prefix }, (signal) => this.#beat(signal));
    this.#classifying = new SerialQueue('classify', { ...deps, prefix }, (signal) =>
      this.#classifyBacklog(signal),
    );
  }

  /** The first beat is due at once. */
  async start(): Promise<void> {
    await this.#beats.queue.removeJobScheduler(SCHEDULE);
    await this.#schedule();
    this.#beats.startWorking();
    this.#classifying.startWorking();
    void every(CHECK_SCHEDULE_MS, this.#stopping.signal, () =>
      this.#schedule().catch((error) =>
        this.#deps.logger.debug(`The schedule was not checked: ${messageOf(error)}`),
      ),
    );
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await Promise.all([this.#beats.stop(), this.#classifying.stop()]);
  }

  /** Runs a beat that begins after this call, also with the schedule off, and waits for it. */
  async beatNow(signal?: AbortSignal): Promise<BeatReport> {
    const { queue } = this.#beats;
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
    await this.#beats.queue.add('retry', null, { deduplication: { id: 'retry' } });
  }

  async classifySoon(): Promise<void> {
    await this.#classifying.queue.add('judge', null, {
      deduplication: { id: 'judge', keepLastIfActive: true },
    });
  }

  async status(): Promise<HeartbeatStatus> {
    const { enabled, intervalSeconds } = this.#deps.settings.heartbeat;
    const { lastBeatAt = null, lastSuccessAt = null } = await this.#deps.redis.hgetall(this.#key);
    const { error } = await this.#deps.health.of('heartbeat');
    const idleMs = Date.now() - Math.max(this.#startedAt, lastBeatAt ? Date.parse(lastBeatAt) : 0);
    const isOverdue = idleMs > 3 * intervalSeconds * 1000 + LONG_BEAT_MS;
    return { enabled, intervalSeconds, lastBeatAt, lastSuccessAt, error, isOverdue };
  }

  /** Each beat adds the next, so a Redis that was emptied, or was full at that moment, has lost the schedule. */
  async #schedule(): Promise<void> {
    const { enabled, intervalSeconds } = this.#deps.settings.heartbeat;
    const { queue } = this.#beats;
    await Promise.all([this.#beats.limitToOne(), this.#classifying.limitToOne()]);
    if (!enabled) return;
    const [scheduler, jobs] = await Promise.all([
      queue.getJobScheduler(SCHEDULE),
      queue.getJobCountByTypes('delayed', 'waiting', 'active'),
    ]);
    if (!scheduler || jobs === 0) await queue.upsertJobScheduler(SCHEDULE, { every: intervalSeconds * 1000 });
  }

  async #beat(signal: AbortSignal): Promise<BeatReport> {
    let report: BeatReport = { found: 0, more: false, error: null };
    const failure = await this.#deps.health.attempt('heartbeat', async () => {
      report = await this.#collect(signal);
    });
    if (failure) report.error = failure;
    const now = new Date().toISOString();
    await this.#deps.redis.hset(this.#key, { lastBeatAt: now, ...(!report.error && { lastSuccessAt: now }) });
    return report;
  }

  /** Looks for work without a model, lets the agent do it, and stores what the agent left. */
  async #collect(signal: AbortSignal): Promise<BeatReport> {
    const { ingest, classifier, runs } = this.#deps;
    const { ids, more, error } = await ingest.search();
    const run = await this.#startAgentTurn(ids.length);
    if (run) {
      const outcome = (until: AbortSignal): Promise<unknown> => runs.outcome(run.id, { signal: until });
      await withDeadline(AGENT_WAIT_MS, signal, outcome).catch(() => {});
    }
    await ingest.storeStaged();
    if (run || (await classifier.hasWork())) await this.classifySoon();
    await ingest.recheck();
    // Not while search has still to catch up on the week.
    if (!more) await draftRoundUp(this.#deps);
    return { found: ids.length, more, error: error ?? null };
  }

  /** A job of its own, so that a slow model never delays a beat. */
  async #classifyBacklog(signal: AbortSignal): Promise<void> {
    const { classifier, runs, logger, redis } = this.#deps;
    const run = await this.#agentTurnInProgress();
    if (run) await runs.outcome(run.id, { signal });
    const { problem } = await classifier.processBacklog({ signal });
    if (problem) logger.warn(problem);
    await redis.hset(this.#key, 'leftBySweep', (await classifier.status()).provisional);
  }

  async #startAgentTurn(found: number): Promise<Run | null> {
    const { settings, runs, budget, hasAgent } = this.#deps;
    if (
      !hasAgent ||
      settings.sample ||
      (await budget.status()).left <= 0 ||
      (await this.#agentTurnInProgress())
    )
      return null;
    const waiting = await this.#newlyWaiting();
    if (found === 0 && waiting === 0) return null;
    return runs.start({
      agent: settings.heartbeat.agent,
      caller: HEARTBEAT,
      channel: 'heartbeat',
      message: `Heartbeat. New posts to store: ${found}.${waiting ? ` Stored posts to classify: ${waiting}.` : ''}`,
    });
  }

  /** Posts that the model failed on before are the backlog's to try again, or every beat would pay for a turn. */
  async #newlyWaiting(): Promise<number> {
    const { classifier, redis } = this.#deps;
    const isBusy = (await this.#classifying.queue.getJobCountByTypes('waiting', 'active')) > 0;
    if (isBusy || !(await classifier.hasWork())) return 0;
    const { provisional } = await classifier.status();
    const leftBySweep = Number(await redis.hget(this.#key, 'leftBySweep'));
    return Math.max(0, provisional - leftBySweep);
  }

  #agentTurnInProgress(): Promise<RunRecord | null> {
    const { runs, settings } = this.#deps;
    return runs.store.head({ agent: settings.heartbeat.agent, conversation: HEARTBEAT_CONVERSATION });
  }
}
