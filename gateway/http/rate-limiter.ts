import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { Refusal } from './refusal.ts';

/** So many a minute for each client. Counted in this process, so that refusing needs no Redis. */
export class RateLimiter {
  readonly #limiter: RateLimiterMemory;
  readonly #rule: string;

  constructor(perMinute: number, what: string) {
    this.#limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
    this.#rule = `The limit is ${perMinute} ${what} a minute.`;
  }

  async take(client: string): Promise<void> {
    try {
      await this.#limiter.consume(client);
    } catch (spent) {
      if (!(spent instanceof RateLimiterRes)) throw spent;
      const retryAfterSeconds = Math.max(1, Math.ceil(spent.msBeforeNext / 1000));
      const message = `${this.#rule} Try again in ${retryAfterSeconds} s.`;
      throw new Refusal(429, 'rate_limit_exceeded', message, { retryAfterSeconds });
    }
  }

  async giveBack(client: string): Promise<void> {
    await this.#limiter.reward(client);
  }
}
