import type { Health } from '../../lib/base/health.ts';
import { sleepUnlessAborted } from '../../lib/base/sleep.ts';
import { Audience } from './audience.ts';
import type { ChannelContext } from './context.ts';
import { type ChannelEvent, isMessage } from './event.ts';
import { DUTIES, type Duty, healthOf, TIMED_DUTIES } from './health.ts';
import { Inbox } from './inbox.ts';
import { overhear, passOnOverheard } from './listening.ts';
import { expandLists } from './lists.ts';
import { NotificationReader } from './notifications.ts';
import { reactionTo, type Standing } from './reaction.ts';
import { Stream } from './stream.ts';
import { InboxWorker } from './worker.ts';

const INBOX_MS = 100;
const RETRY_MS = 3000;
const AFTER_FAILURE_MS = 10_000;
const LISTS_MS = 3600_000;
const SHORTEST_LISTENING_MS = 5000;

/**
 * The channel at work, for as long as its settings and controls stay the same and this replica has the lease.
 * All its state is in Redis, so any change simply ends one shift and starts the next.
 */
export class Shift {
  readonly #context: ChannelContext;
  readonly #stops: number;
  readonly #ended = new AbortController();
  readonly #health: Health;
  readonly #inbox: Inbox;
  readonly #stream: Stream;
  #audience: Audience;
  #botDid: string | null = null;

  /** `stops` is the kill switch's count. A first start answers nothing from before `backlogUntil`. */
  constructor(context: ChannelContext, stops: number, backlogUntil: number) {
    this.#context = context;
    this.#stops = stops;
    this.#health = healthOf(context);
    this.#inbox = new Inbox(context.redis, context.keys);
    this.#audience = new Audience(context.channel, new Map());
    this.#stream = new Stream(context, stops, backlogUntil, {
      receive: (event) => this.#receive(event),
      onDelete: (uri) => this.#inbox.close(uri),
    });
    void this.#work(backlogUntil);
  }

  /** A turn that is under way goes on as a run, and the next shift picks up its answer. */
  async end(): Promise<void> {
    this.#ended.abort();
    await this.#stream.stop();
  }

  async #work(backlogUntil: number): Promise<void> {
    const context = this.#context;
    const { channel, bluesky, settings } = context;
    await this.#untilDone('sign-in', async () => {
      await this.#health.forgetFailures(DUTIES);
      if (bluesky.hasLogin) this.#botDid = (await bluesky.agent()).assertDid;
    });
    await this.#untilDone('lists', () => this.#followLists());

    const listeningMs = Math.max(settings.heartbeat.intervalSeconds * 1000, SHORTEST_LISTENING_MS);
    void this.#every(LISTS_MS, 'lists', () => this.#followLists());
    void this.#every(listeningMs, 'listening', () => passOnOverheard(context));
    if (!this.#botDid) return;

    const standingOf = (did: string): Standing => this.#standingOf(did);
    const desk = { ...context, inbox: this.#inbox, standingOf, signal: this.#ended.signal };
    const worker = new InboxWorker(desk, (failure) => this.#health.report('replies', failure));
    void this.#every(INBOX_MS, 'inbox', () => worker.dispatch());
    if (!channel.notifications.enabled || channel.notifications.reasons.length === 0) return;

    const reader = new NotificationReader(context, this.#botDid, backlogUntil);
    const poll = (): Promise<void> => reader.poll((event) => this.#receive(event));
    await this.#try('notifications', poll);
    await this.#every(channel.notifications.intervalSeconds * 1000, 'notifications', poll);
  }

  async #followLists(): Promise<void> {
    this.#audience = new Audience(this.#context.channel, await expandLists(this.#context));
    await this.#stream.follow(this.#audience.streamedDids(), this.#ended.signal);
  }

  async #receive(event: ChannelEvent): Promise<void> {
    this.#ended.signal.throwIfAborted();
    const standing = this.#standingOf(event.author.did);
    if (standing.mode === 'disabled' || event.author.did === this.#botDid) return;
    if (isMessage(event) && reactionTo(event, standing)) await this.#inbox.add(event, this.#stops);
    else await overhear(this.#context, event);
  }

  #standingOf(did: string): Standing {
    const isOperator = this.#context.settings.operatorDids.includes(did);
    const { enabled, reasons } = this.#context.channel.notifications;
    const notifiedOf = enabled ? reasons : [];
    return { mode: this.#audience.modeOf(did), isOperator, botDid: this.#botDid, notifiedOf };
  }

  async #every(ms: number, duty: Duty, work: () => Promise<void>): Promise<void> {
    let pause = ms;
    while (await sleepUnlessAborted(pause, this.#ended.signal)) {
      pause = (await this.#try(duty, work)) ? ms : Math.min(ms, AFTER_FAILURE_MS);
    }
  }

  async #untilDone(duty: Duty, work: () => Promise<void>): Promise<void> {
    while (!(await this.#try(duty, work)) && (await sleepUnlessAborted(RETRY_MS, this.#ended.signal)));
  }

  async #try(duty: Duty, work: () => Promise<void>): Promise<boolean> {
    const { signal } = this.#ended;
    if (signal.aborted) return false;
    const failure: unknown = await (TIMED_DUTIES.includes(duty)
      ? this.#health.timed(duty, work)
      : work()
    ).catch((error) => error);
    // Redis appends every write to a file, and the inbox is looked at ten times a second.
    const isNews = duty !== 'inbox' || failure || this.#health.hasFailed(duty);
    if (!signal.aborted && isNews) await this.#health.report(duty, failure);
    return !failure;
  }
}
