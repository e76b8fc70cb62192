import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import { every } from './sleep.ts';

const PROBE_MS = 1000;
const TIMEOUT_MS = 3000;

export interface Failure {
  cause: string;
  /** Whether Wristcheck tries again, and what a person can do. */
  advice: string;
}

export interface RedisFault extends Failure {
  /** `silent` serves nothing. The others still serve reads. */
  kind: 'silent' | 'full' | 'refusing';
}

export const REDIS_SILENT: RedisFault = {
  kind: 'silent',
  cause: 'Redis is not answering.',
  advice: 'Wristcheck keeps trying. If this lasts, check that Redis runs and can be reached, or restart it.',
};

const REFUSALS: [RegExp, RedisFault][] = [
  [
    /\bOOM command not allowed/,
    {
      kind: 'full',
      cause: 'Redis is full, so nothing can be saved.',
      advice: 'Raise its maxmemory. Wristcheck keeps trying, and goes on once there is room.',
    },
  ],
  [
    /\bMISCONF /,
    {
      kind: 'full',
      cause: 'Redis cannot write to its disk, which may be full, so nothing can be saved.',
      advice: 'Free some space, and read its log. Wristcheck keeps trying, and goes on once there is room.',
    },
  ],
  [
    /\b(READONLY|NOREPLICAS|NOAUTH) /,
    {
      kind: 'refusing',
      cause: 'Redis refuses to save anything.',
      advice:
        'Wristcheck keeps trying. Check that REDIS_URL leads to the primary, with its password, and that it has the replicas that it requires.',
    },
  ],
  [/^(BUSY|LOADING|MASTERDOWN) |^Connection is closed\.|maxRetriesPerRequest/, REDIS_SILENT],
];

/** The fault of Redis that `error` stems from, if it does. */
export function redisFaultOf(error: unknown): RedisFault | null {
  if (!(error instanceof Error)) return null;
  // A service that quotes a Redis of its own has a status.
  if ('status' in error) return null;
  if (error.cause) return redisFaultOf(error.cause);
  return REFUSALS.find(([words]) => words.test(error.message))?.[1] ?? null;
}

/** Whether Redis takes a write. Every other part notes its health in Redis, so this one is kept in memory. */
export class RedisHealth {
  /** When it was last found at fault. */
  lastFaultAt = 0;
  readonly #redis: Redis;
  readonly #key: string;
  #fault: RedisFault | null = null;
  #probe: Promise<unknown> | undefined;

  constructor(redis: Redis, key: string) {
    this.#redis = redis;
    this.#key = key;
  }

  /** As of the last check. */
  get fault(): RedisFault | null {
    return this.#redis.status === 'ready' ? this.#fault : REDIS_SILENT;
  }

  async keepChecking(signal: AbortSignal): Promise<void> {
    await every(PROBE_MS, signal, () => this.check());
  }

  /** One write is under way at a time, so a Redis that is known to hang holds nobody up. */
  async check(): Promise<RedisFault | null> {
    if (this.#redis.status === 'ready') await (this.#probe ?? this.#write());
    if (this.fault) this.lastFaultAt = Date.now();
    return this.fault;
  }

  #write(): Promise<unknown> {
    let isAnswered = false;
    const answer = this.#redis
      .set(this.#key, '', 'PX', PROBE_MS)
      .then(
        () => null,
        (error: unknown) => redisFaultOf(error) ?? REDIS_SILENT,
      )
      .then((fault) => {
        isAnswered = true;
        this.#fault = fault;
        this.#probe = undefined;
      });
    // The second wait lets an answer be read that arrived while this process was busy.
    const silence = sleep(TIMEOUT_MS, null, { ref: false })
      .then(() => sleep(10, null, { ref: false }))
      .then(() => {
        if (!isAnswered) this.#fault = REDIS_SILENT;
      });
    this.#probe = Promise.race([answer, silence]);
    return this.#probe;
  }
}
