import type { Redis } from 'ioredis';
import { DAY_SECONDS } from '../base/durations.ts';
import { takeOne } from '../base/quota.ts';
import { isoDay } from '../base/time-zone.ts';

const KEEP_SECONDS = 2 * DAY_SECONDS;

export interface BudgetStatus {
  limit: number;
  used: number;
  left: number;
}

/** The model calls that no operator asked for, counted per UTC day across all replicas. */
export class Budget {
  readonly #redis: Redis;
  readonly #namespace: string;
  readonly #callsPerDay: number;

  constructor(redis: Redis, namespace: string, callsPerDay: number) {
    this.#redis = redis;
    this.#namespace = namespace;
    this.#callsPerDay = callsPerDay;
  }

  /** Counts one call that is about to be made. False when today's are spent: do not make it. */
  reserveCall(): Promise<boolean> {
    return takeOne(this.#redis, { [this.#today()]: this.#callsPerDay }, KEEP_SECONDS);
  }

  async status(): Promise<BudgetStatus> {
    const used = Number(await this.#redis.get(this.#today()));
    return { limit: this.#callsPerDay, used, left: Math.max(0, this.#callsPerDay - used) };
  }

  #today(): string {
    return `${this.#namespace}wristcheck:model-calls:${isoDay(Date.now())}`;
  }
}
