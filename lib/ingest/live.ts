import { setTimeout as sleep } from 'node:timers/promises';
import { DAY_MS } from '../base/durations.ts';
import type { Health } from '../base/health.ts';
import type { Running } from '../base/lease.ts';
import { nowAndEvery, sleepUnlessAborted } from '../base/sleep.ts';
import { isoDay } from '../base/time-zone.ts';
import { POSTS_PER_CALL } from '../bluesky/client.ts';
import { Jetstream, type JetstreamFilter } from '../bluesky/jetstream.ts';
import type { Intake } from './intake.ts';
import { PendingPosts } from './pending-posts.ts';
import { handleEvents, WANTED_COLLECTIONS } from './stream-events.ts';

/** Posts that do not appear cost one call a tick, however many they are: half of Bluesky's limit. */
const TICK_MS = 200;
const RETRY_MS = 500;
/** Redis appends every write to a file, and an unfiltered stream moves its cursor all the time. */
const SAVE_CURSOR_MS = 1000;
const STATE_TTL_MS = 6000;
/** The least that Jetstream's hosts are known to keep. */
const REPLAY_MS = DAY_MS;

/** What the replica that follows tells the others. */
export type StreamState = Pick<Jetstream, 'host' | 'failure'>;

/** Collects live: Jetstream says which posts to fetch, and which to withdraw. */
export class LiveIngest implements Running {
  readonly #intake: Intake;
  readonly #health: Health;
  readonly #pending: PendingPosts;
  readonly #stopped = new AbortController();
  /** Looking up handles and connecting take a moment, and with no login no search would find its posts. */
  readonly #since = Date.now() * 1000;
  readonly #loops: Promise<unknown>;
  #stream: Jetstream | undefined;
  #handled: number | undefined;
  #saved: number | undefined;

  constructor(intake: Intake, health: Health) {
    this.#intake = intake;
    this.#health = health;
    this.#pending = new PendingPosts(intake);
    this.#loops = Promise.all([
      this.#repeat(() => this.#maintainStream(), SAVE_CURSOR_MS),
      this.#repeat(() => this.#fetchDue(), TICK_MS),
    ]);
  }

  async stop(): Promise<void> {
    this.#stopped.abort();
    await this.#stream?.stop();
    await this.#saveCursor().catch(() => {});
    // A call to a slow AppView is not waited for: its posts stay on the list.
    await Promise.race([this.#loops, sleep(RETRY_MS, null, { ref: false })]);
  }

  async #maintainStream(): Promise<void> {
    const { redis, keys } = this.#intake.deps;
    await this.#intake.watched.resolve();
    const filter = { wantedCollections: WANTED_COLLECTIONS, wantedDids: this.#intake.watched.dids };
    if (!this.#stream) return this.#open(filter);
    this.#stream.setFilter(filter);
    await this.#saveCursor();
    const { host, failure } = this.#stream;
    const state: StreamState = { host, failure };
    await redis.set(keys.jetstreamState, JSON.stringify(state), 'PX', STATE_TTL_MS);
  }

  async #open(filter: JetstreamFilter): Promise<void> {
    const { redis, keys, settings, logger } = this.#intake.deps;
    await this.#pending.load();
    const cursor = Number(await redis.get(keys.jetstreamCursor)) || undefined;
    if (this.#stopped.signal.aborted) return;
    if (cursor && cursor / 1000 < Date.now() - REPLAY_MS && !settings.bluesky.login) {
      const day = isoDay(cursor / 1000);
      logger.warn(
        `Jetstream replays only about a day. For the rest, sign in and run: wristcheck backfill --since ${day}`,
      );
    }
    this.#stream = new Jetstream({
      urls: settings.bluesky.jetstreamUrls,
      filter,
      cursor,
      since: this.#since,
      logger,
      onEvents: async (events, reached) => {
        await handleEvents(this.#intake, this.#pending, events);
        this.#handled = reached;
      },
    });
  }

  async #saveCursor(): Promise<void> {
    const { redis, keys } = this.#intake.deps;
    const cursor = this.#handled;
    if (cursor === undefined || cursor === this.#saved) return;
    await redis.set(keys.jetstreamCursor, cursor);
    this.#saved = cursor;
  }

  async #fetchDue(): Promise<void> {
    while (!this.#stopped.signal.aborted) {
      const uris = this.#pending.due();
      if (uris.length === 0) return;
      if (await this.#health.attempt('jetstream', () => this.#pending.fetch(uris)))
        await sleepUnlessAborted(RETRY_MS, this.#stopped.signal);
      // Only a backlog of real posts is read without a pause.
      else if (uris.length < POSTS_PER_CALL || uris.some((uri) => this.#pending.has(uri))) return;
    }
  }

  #repeat(work: () => Promise<void>, everyMs: number): Promise<void> {
    const { logger } = this.#intake.deps;
    // Only Redis fails here, and its connection reports that.
    return nowAndEvery(everyMs, this.#stopped.signal, () =>
      work().catch((err) => logger.debug({ err }, 'Live collecting is waiting for Redis.')),
    );
  }
}
