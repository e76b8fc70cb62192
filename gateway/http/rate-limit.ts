import type { IncomingMessage } from 'node:http';
import { RateLimiterMemory, RateLimiterRes } from 'rate-limiter-flexible';
import { ApiError } from './api-error.ts';

/** The client's address. Each trusted proxy appended one to `X-Forwarded-For`; a client may write the rest. */
export function clientOf({ headers, socket }: IncomingMessage, trustedProxies: number): string {
  const hops = [...(headers['x-forwarded-for']?.toString().split(',') ?? []), socket.remoteAddress ?? ''];
  const address = hops[Math.max(0, hops.length - 1 - trustedProxies)]?.trim() ?? '';
  // Azure's and IIS's proxies add the client's port, which differs for each connection.
  return /^\[([^\]]+)\]/.exec(address)?.[1] ?? /^([\d.]+):\d+$/.exec(address)?.[1] ?? address;
}

/** So many a minute for each client. Counted in this process, so that refusing needs no Redis. */
export class RateLimiter {
  readonly #limiter: RateLimiterMemory;
  readonly #rule: string;

  constructor(perMinute: number, what: string) {
    this.#limiter = new RateLimiterMemory({ points: perMinute, duration: 60 });
    this.#rule = `The limit is ${perMinute} ${what} a minute.`;
  }

  async consume(client: string): Promise<void> {
    try {
      await this.#limiter.consume(client);
    } catch (spent) {
      if (!(spent instanceof RateLimiterRes)) throw spent;
      const retryAfterSeconds = Math.max(1, Math.ceil(spent.msBeforeNext / 1000));
      const message = `${this.#rule} Try again in ${retryAfterSeconds} s.`;
      throw new ApiError(429, 'rate_limit_exceeded', message, { retryAfterSeconds });
    }
  }

  async refund(client: string): Promise<void> {
    await this.#limiter.reward(client);
  }
}
