import type { Redis } from 'ioredis';
import { DAY_MS } from '../base/durations.ts';
import { isoDay } from '../base/time-zone.ts';
import { POSTS_PER_CALL } from '../bluesky/client.ts';
import { authorDid } from '../collection/record.ts';
import { type IngestResult, type Intake, isChange } from './intake.ts';

/** For this long after an event, the AppView is expected to catch up with it at any moment. */
const EAGER_MS = 2 * 60_000;
const UNCHANGED_RETRY_MS = 750;
const SHORTEST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 10 * 60_000;
const GIVE_UP_MS = 7 * DAY_MS;
/** Hours of the busiest hashtag, while the AppView is down. */
export const MAX_PENDING = 20_000;
/** The part of each call that goes to the latest posts, so that a backlog does not hold them up. */
const LATEST_SHARE = 1 / 5;

interface Wait {
  since: number;
  dueAt: number;
}

/**
 * Posts that Jetstream has announced, until the AppView shows them. The list is in Redis, so the stream's cursor
 * can move on through an outage.
 */
export class PendingPosts {
  readonly #redis: Redis;
  readonly #key: string;
  readonly #intake: Intake;
  /** In the order of their events. */
  readonly #waits = new Map<string, Wait>();
  #callSize = POSTS_PER_CALL;

  constructor(intake: Intake) {
    this.#redis = intake.deps.redis;
    this.#key = intake.deps.keys.pendingPosts;
    this.#intake = intake;
  }

  async load(): Promise<void> {
    const saved = await this.#redis.hgetall(this.#key);
    for (const [uri, since] of Object.entries(saved).sort(([, a], [, b]) => Number(a) - Number(b)))
      this.#waits.set(uri, { since: Number(since), dueAt: 0 });
  }

  has(uri: string): boolean {
    return this.#waits.has(uri);
  }

  async add(uris: string[]): Promise<void> {
    if (uris.length === 0) return;
    const since = Date.now();
    await this.#redis.hset(this.#key, new Map(uris.map((uri) => [uri, since])));
    for (const uri of uris) {
      this.#waits.delete(uri);
      this.#waits.set(uri, { since, dueAt: 0 });
    }
    if (this.#waits.size > MAX_PENDING) await this.#dropOldest();
  }

  /** Drops a twentieth more than it must, so that a flood does not log at every event. */
  async #dropOldest(): Promise<void> {
    const oldest = [...this.#waits].slice(0, this.#waits.size - MAX_PENDING * 0.95);
    const day = isoDay(oldest[0]?.[1].since ?? 0);
    await this.drop(oldest.map(([uri]) => uri));
    this.#intake.deps.logger.warn(
      `More than ${MAX_PENDING} posts wait for the AppView, so the oldest ${oldest.length} were given up. To fetch them later, run: wristcheck backfill --since ${day}`,
    );
  }

  async drop(uris: string[]): Promise<void> {
    if (uris.length === 0) return;
    for (const uri of uris) this.#waits.delete(uri);
    await this.#redis.hdel(this.#key, ...uris);
  }

  /** As many as one call takes. The latest, and those that were never tried or have been due longest. */
  due(): string[] {
    const now = Date.now();
    const due = [...this.#waits].filter(([, { dueAt }]) => dueAt <= now);
    const latest = due.splice(Math.max(0, due.length - Math.floor(this.#callSize * LATEST_SHARE)));
    const longest = due.sort(([, a], [, b]) => a.dueAt - b.dueAt).slice(0, this.#callSize - latest.length);
    return [...longest, ...latest].map(([uri]) => uri);
  }

  /** A post of an account that is blocked or has opted out is dropped unfetched. */
  async fetch(due: string[]): Promise<void> {
    const didOf = (uri: string): string => authorDid({ uri });
    const excluded = await this.#intake.deps.collection.excluded(due.map(didOf));
    await this.drop(due.filter((uri) => excluded.includes(didOf(uri))));
    const uris = due.filter((uri) => this.has(uri));
    const asked = new Map(uris.map((uri) => [uri, this.#waits.get(uri)]));
    let results = uris.map((uri): IngestResult => ({ uri, outcome: 'absent' }));
    try {
      results = await this.#intake.collect(uris, { again: [...asked.values()].some((wait) => wait?.dueAt) });
      this.#callSize = Math.min(this.#callSize * 5, POSTS_PER_CALL);
    } catch (error) {
      // The fault may be one post's, which must not hold up those that it shared the call with.
      this.#callSize = 1;
      throw error;
    } finally {
      // An event that came during the call has started a wait of its own.
      await this.#reschedule(results.filter(({ uri }) => asked.get(uri) === this.#waits.get(uri)));
    }
  }

  async #reschedule(results: IngestResult[]): Promise<void> {
    const finished: string[] = [];
    for (const result of results) {
      const wait = this.#waits.get(result.uri);
      const delay = wait && retryDelay(result, Date.now() - wait.since);
      if (wait && delay) wait.dueAt = Date.now() + delay;
      else finished.push(result.uri);
    }
    await this.drop(finished);
  }
}

/** Null when there is nothing left to wait for. */
function retryDelay(result: IngestResult, waitedMs: number): number | null {
  if (result.outcome === 'absent') {
    if (waitedMs > GIVE_UP_MS) return null;
    return Math.min(Math.max(waitedMs / 10, SHORTEST_RETRY_MS), LONGEST_RETRY_MS);
  }
  if (isChange(result) || !result.id || waitedMs > EAGER_MS) return null;
  // The event changed nothing that we show, or the AppView is behind.
  return Math.max(UNCHANGED_RETRY_MS, waitedMs / 2);
}
