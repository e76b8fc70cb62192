import type { Health } from '../../lib/base/health.ts';
import { sleepUnlessAborted } from '../../lib/base/sleep.ts';
import { dropDeletedRequests } from './deleted-requests.ts';
import type { ChannelDeps } from './deps.ts';
import { type ChannelEvent, isMessage, nameOf } from './event.ts';
import { expandLists, ModeResolver } from './modes.ts';
import { NotificationReader } from './notifications.ts';
import { recordOverheard } from './overheard.ts';
import { MentionQueue } from './queue.ts';
import { reactionTo, type SenderPolicy } from './reaction.ts';
import { CHANNEL_JOBS, type ChannelJob, healthOf, TIMED_JOBS } from './status.ts';
import { Stream } from './stream.ts';
import { QueueWorker } from './worker.ts';

const QUEUE_MS = 100;
const RETRY_MS = 3000;
const AFTER_FAILURE_MS = 10_000;
const LISTS_MS = 3600_000;

/**
 * The channel at work, for as long as its settings and controls stay the same and this replica has the lease.
 * All its state is in Redis, so any change simply ends one session and starts the next.
 */
export class ChannelSession {
  readonly #deps: ChannelDeps;
  readonly #stops: number;
  readonly #ended = new AbortController();
  readonly #health: Health;
  readonly #queue: MentionQueue;
  readonly #stream: Stream;
  #modes: ModeResolver;
  #botDid: string | null = null;

  /** `stops` is the kill switch's count. A first start answers nothing from before `backlogUntil`. */
  constructor(deps: ChannelDeps, stops: number, backlogUntil: number) {
    this.#deps = deps;
    this.#stops = stops;
    this.#health = healthOf(deps);
    this.#queue = new MentionQueue(deps.redis, deps.keys);
    this.#modes = new ModeResolver(deps.channel, new Map());
    this.#stream = new Stream(deps, stops, backlogUntil, {
      receive: (event) => this.#receive(event),
      onDelete: (uri) => this.#queue.close(uri),
    });
    void this.#work(backlogUntil);
  }

  /** A turn that is under way goes on as a run, and the next session picks up its answer. */
  async end(): Promise<void> {
    this.#ended.abort();
    await this.#stream.stop();
  }

  async #work(backlogUntil: number): Promise<void> {
    const deps = this.#deps;
    const { channel, bluesky } = deps;
    await this.#untilDone('sign-in', async () => {
      await this.#health.forgetFailures(CHANNEL_JOBS);
      if (bluesky.hasLogin) this.#botDid = (await bluesky.agent()).assertDid;
    });
    await this.#untilDone('lists', () => this.#followLists());

    void this.#every(LISTS_MS, 'lists', () => this.#followLists());
    if (!this.#botDid) return;

    const policyFor = (author: ChannelEvent['author']): Promise<SenderPolicy> => this.#policyFor(author);
    const replyDeps = { ...deps, queue: this.#queue, policyFor, signal: this.#ended.signal };
    const worker = new QueueWorker(replyDeps, (failure) => this.#health.report('replies', failure));
    void this.#every(QUEUE_MS, 'queue', () => worker.dispatch());
    void this.#every(deps.settings.heartbeat.intervalSeconds * 1000, 'inbox', () =>
      dropDeletedRequests(deps),
    );
    if (!channel.notifications.enabled || channel.notifications.reasons.length === 0) return;

    const reader = new NotificationReader(deps, this.#botDid, backlogUntil);
    const poll = (): Promise<void> => reader.poll((event) => this.#receive(event));
    await this.#try('notifications', poll);
    await this.#every(channel.notifications.intervalSeconds * 1000, 'notifications', poll);
  }

  async #followLists(): Promise<void> {
    this.#modes = new ModeResolver(this.#deps.channel, await expandLists(this.#deps));
    await this.#stream.follow(this.#modes.streamedDids(), this.#ended.signal);
  }

  async #receive(event: ChannelEvent): Promise<void> {
    this.#ended.signal.throwIfAborted();
    const policy = await this.#policyFor(event.author);
    if (policy.mode === 'disabled' || event.author.did === this.#botDid) return;
    if (isMessage(event) && reactionTo(event, policy)) await this.#queue.add(event, this.#stops);
    else await recordOverheard(this.#deps, event);
  }

  async #policyFor(author: ChannelEvent['author']): Promise<SenderPolicy> {
    const operator = await this.#deps.agent.operators.withAccount(author.did, nameOf(author));
    const { enabled, reasons } = this.#deps.channel.notifications;
    const notifiedOf = enabled ? reasons : [];
    return { mode: this.#modes.modeOf(author.did), operator, botDid: this.#botDid, notifiedOf };
  }

  async #every(ms: number, job: ChannelJob, work: () => Promise<void>): Promise<void> {
    let pause = ms;
    while (await sleepUnlessAborted(pause, this.#ended.signal)) {
      pause = (await this.#try(job, work)) ? ms : Math.min(ms, AFTER_FAILURE_MS);
    }
  }

  async #untilDone(job: ChannelJob, work: () => Promise<void>): Promise<void> {
    while (!(await this.#try(job, work)) && (await sleepUnlessAborted(RETRY_MS, this.#ended.signal)));
  }

  async #try(job: ChannelJob, work: () => Promise<void>): Promise<boolean> {
    const { signal } = this.#ended;
    if (signal.aborted) return false;
    const failure: unknown = await (TIMED_JOBS.includes(job) ? this.#health.timed(job, work) : work()).catch(
      (error) => error,
    );
    // Redis appends every write to a file, and the queue is looked at ten times a second.
    const isNews = job !== 'queue' || failure || this.#health.hasFailed(job);
    if (!signal.aborted && isNews) await this.#health.report(job, failure);
    return !failure;
  }
}
