import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { capitalise } from './capitalise.ts';
import { messageOf, PermanentError } from './errors.ts';
import { redisFaultOf } from './redis-health.ts';
import { sleepUnlessAborted } from './sleep.ts';

const TICK_MS = 1000;
/** A call is overdue after this long, or after twice what recent ones took, if that is longer. */
const OVERDUE_MS = 7000;
/** An overdue call is noted again at each tick, so a note that is older than this was left by a dead replica. */
const STALE_MS = 3 * TICK_MS;
const RETRY = { soonestMs: 3000, latestMs: 5 * 60_000 };

/** Ends the message of a failure that no retry can mend. */
export const NOT_RETRIED = 'Wristcheck does not try again until you do, and restart it.';

export interface JobHealth {
  lastSuccessAt: string | null;
  /** Why the last try failed, if it did. */
  error: string | null;
}

export interface HealthDeps {
  redis: Redis;
  logger: Logger;
  settings: { namespace: string };
}

/** How each job last ended, and which calls are overdue, for every replica to read. */
export class Health {
  readonly #deps: HealthDeps;
  readonly #key: string;
  readonly #scope: string;
  readonly #names: Record<string, string>;
  readonly #logged = new Map<string, string>();
  readonly #usualMs = new Map<string, number>();

  /** `names` words a job for the log, and `scope` keeps apart jobs that have the same id. */
  constructor(deps: HealthDeps, names: Record<string, string> = {}, scope = '') {
    this.#names = names;
    this.#deps = deps;
    this.#key = `${deps.settings.namespace}wristcheck:ingest-health`;
    this.#scope = scope;
  }

  /** Notes how a job ended: `failure` is null for a success. A lasting failure is logged once. Never rejects. */
  async report(job: string, failure: unknown): Promise<void> {
    // That is not the job's fault, and the status checks Redis itself.
    if (redisFaultOf(failure)) return;
    const { logger } = this.#deps;
    const name = this.#names[job] ?? capitalise(job);
    const message = failure ? messageOf(failure) : '';
    const error = failure instanceof PermanentError ? `${message} ${NOT_RETRIED}` : message;
    if (error && error !== this.#logged.get(job)) logger.warn(`${name} failed. ${error}`);
    if (!error && this.hasFailed(job)) logger.info(`${name} works again.`);
    this.#logged.set(job, error);
    const note = error ? { [`${job}-failed`]: `${Date.now()} ${name}` } : { [job]: new Date().toISOString() };
    await this.#write({ [`${job}-error`]: error, ...note });
  }

  /** Runs and reports `work`, and gives the message of its failure, if it fails. */
  async attempt(job: string, work: () => Promise<unknown>): Promise<string | undefined> {
    try {
      await work();
    } catch (failure) {
      await this.report(job, failure);
      return messageOf(failure);
    }
    await this.report(job, null);
    return undefined;
  }

  /** Makes one call to a service, and notes for as long as it is overdue. `heard` says that its answer is arriving. */
  async timed<Answer>(job: string, call: (heard: () => void) => Promise<Answer>): Promise<Answer> {
    const usualMs = this.#usualMs.get(job) ?? 0;
    let since = Date.now();
    let longestSilence = 0;
    let isOverdue = false;
    const note = (overdue: boolean): void => {
      if (overdue || isOverdue)
        void this.#write({ [`${job}-overdue`]: overdue ? `${since} ${Date.now()}` : '' });
      isOverdue = overdue;
    };
    const heard = (): void => {
      longestSilence = Math.max(longestSilence, Date.now() - since);
      since = Date.now();
    };
    const overdueMs = Math.max(OVERDUE_MS, 2 * usualMs);
    const timer = setInterval(() => note(Date.now() - since >= overdueMs), TICK_MS).unref();
    try {
      const answer = await call(heard);
      heard();
      this.#usualMs.set(job, Math.max(longestSilence, usualMs / 2));
      return answer;
    } finally {
      clearInterval(timer);
      note(false);
    }
  }

  /** `service`, with each call of its asynchronous methods timed. */
  timing<Service extends object>(job: string, service: Service): Service {
    return new Proxy(service, {
      get: (target, name) => {
        const member: unknown = Reflect.get(target, name);
        if (typeof member !== 'function') return member;
        return (...args: unknown[]) => {
          const result: unknown = member.apply(target, args);
          return result instanceof Promise ? this.timed(job, () => result) : result;
        };
      },
    });
  }

  async of(job: string): Promise<JobHealth> {
    const [lastSuccessAt, error] = await this.#read(job, `${job}-error`);
    return { lastSuccessAt: lastSuccessAt || null, error: error || null };
  }

  /** The names of the jobs, of any scope, that have failed since then and work now. */
  async recoveredSince(ms: number): Promise<string[]> {
    const notes = await this.#deps.redis.hgetall(this.#key);
    return Object.entries(notes)
      .filter(([field]) => field.endsWith('-failed') && !notes[field.replace(/failed$/, 'error')])
      .flatMap(([, note]) => (Number.parseInt(note, 10) > ms ? note.replace(/^\d+ /, '') : []));
  }

  /** For how many seconds an overdue call has had no answer. Zero when none is overdue. */
  async overdue(job: string): Promise<number> {
    const [note] = await this.#read(`${job}-overdue`);
    const [since = 0, notedAt = 0] = (note ?? '').split(' ').map(Number);
    return Date.now() - notedAt < STALE_MS ? Math.round((Date.now() - since) / 1000) : 0;
  }

  /** Whether the last report from here was a failure. */
  hasFailed(job: string): boolean {
    return Boolean(this.#logged.get(job));
  }

  forgetFailures(jobs: readonly string[]): Promise<void> {
    return this.#write(Object.fromEntries(jobs.map((job) => [`${job}-error`, ''])));
  }

  #read(...fields: string[]): Promise<(string | null)[]> {
    return this.#deps.redis.hmget(this.#key, ...fields.map((field) => this.#scope + field));
  }

  async #write(fields: Record<string, string>): Promise<void> {
    const pairs = Object.entries(fields).flatMap(([field, value]) => [this.#scope + field, value]);
    await this.#deps.redis.hset(this.#key, ...pairs).catch(() => {});
  }
}

/**
 * Tries again while something fails, so that its failure clears without waiting for the next piece of work.
 * Each pause is a quarter of the failure's age, which `retry` is given.
 */
export async function retryWhile(
  isFailing: () => Promise<unknown>,
  retry: (ageMs: number) => Promise<unknown>,
  signal: AbortSignal,
): Promise<void> {
  let failure: { since: number; triedAt: number } | undefined;
  while (await sleepUnlessAborted(TICK_MS, signal)) {
    if (!(await isFailing().catch(() => false))) {
      failure = undefined;
      continue;
    }
    const now = Date.now();
    failure ??= { since: now, triedAt: now };
    const pause = Math.min(Math.max((now - failure.since) / 4, RETRY.soonestMs), RETRY.latestMs);
    if (now - failure.triedAt < pause) continue;
    await retry(now - failure.since).catch(() => {});
    failure.triedAt = Date.now();
  }
}
