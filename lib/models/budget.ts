import type { Redis } from 'ioredis';

const KEEP_SECONDS = 2 * 24 * 60 * 60;

const RESERVE_CALL = `
if tonumber(redis.call('GET', KEYS[1]) or 0) >= tonumber(ARGV[1]) then return 0 end
redis.call('INCR', KEYS[1])
redis.call('EXPIRE', KEYS[1], ARGV[2])
return 1`;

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
  async reserveCall(): Promise<boolean> {
    return (await this.#redis.eval(RESERVE_CALL, 1, this.#today(), this.#callsPerDay, KEEP_SECONDS)) === 1;
  }

  async status(): Promise<BudgetStatus> {
    const used = Number(await this.#redis.get(this.#today()));
    return { limit: this.#callsPerDay, used, left: Math.max(0, this.#callsPerDay - used) };
  }

  #today(): string {
    return `${this.#namespace}wristcheck:model-calls:${new Date().toISOString().slice(0, 10)}`;
  }
}
