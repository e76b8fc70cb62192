import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { withDeadline } from '../base/deadline.ts';
import { DAY_MS } from '../base/durations.ts';
import { messageOf } from '../base/errors.ts';
import { AnswerTooLarge, limitedFetch, MIB } from '../base/limited-fetch.ts';
import { BlueskyError, PageTooLarge } from './xrpc.ts';

const UNSTATED_PAUSE_MS = 30_000;
const SHORTEST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = DAY_MS;
const MAX_TRIES = 4;
/** Bluesky allows an address 3,000 calls in five minutes. This burst and pace come to 2,900. */
const BURST_CALLS = 500;
const CALL_EVERY_MS = 125;

/** A page of 100 posts is well under 1 MiB. */
const boundedFetch = limitedFetch(8 * MIB);
/** By host, for all of this process's clients together: the time of the last call that was booked. */
const lastBookedAt = new Map<string, number>();

export interface Timeouts {
  /** For one request, with its body. */
  timeoutMs?: number;
  /** A longer rate limit fails the call at once, and every later call until the limit ends. */
  longestWaitMs?: number;
}

/** The SDK has no timeout and ignores 429. This `fetch` times out, and waits out a rate limit. */
export function fetchWithBackoff(timeouts: Timeouts, logger: Logger): typeof fetch {
  const { timeoutMs = 15_000, longestWaitMs = 15_000 } = timeouts;
  const pausedUntil = new Map<string, number>();

  return async (input, init) => {
    const request = new Request(input, init);
    const { host, pathname } = new URL(request.url);
    // Signing in and writing have limits of their own, which must not stop reading.
    const limit = request.method === 'GET' ? host : host + pathname;

    for (let tries = 0; ; tries++) {
      const until = pausedUntil.get(limit) ?? 0;
      const wait = until - Date.now();
      if (wait > longestWaitMs || tries === MAX_TRIES) {
        const message = `${host} is rate-limiting us until ${new Date(until).toISOString()}. Try again then.`;
        throw new BlueskyError(message, 429, 'RateLimitExceeded');
      }
      if (wait > 0) await sleep(wait, undefined, { signal: request.signal });
      const delay = bookCall(host, performance.now());
      if (delay > 0) await sleep(delay, undefined, { signal: request.signal });

      const response = await send(request.clone(), timeoutMs);
      if (response.status !== 429) return response;
      const pause = pauseAskedFor(response.headers, Date.now());
      pausedUntil.set(limit, Date.now() + pause);
      logger.warn(`${host} is rate-limiting us: waiting ${Math.ceil(pause / 1000)} s.`);
    }
  };
}

/** Books one call, and gives the milliseconds until it may be sent. */
export function bookCall(host: string, now: number): number {
  const earliest = now - BURST_CALLS * CALL_EVERY_MS;
  const slot = Math.max(lastBookedAt.get(host) ?? earliest, earliest) + CALL_EVERY_MS;
  lastBookedAt.set(host, slot);
  return Math.max(0, slot - now);
}

/** Reads the whole body, so that the timeout also covers a server that stalls half-way. */
async function send(request: Request, timeoutMs: number): Promise<Response> {
  const read = async (signal: AbortSignal): Promise<Response> => {
    const response = await boundedFetch(request, { signal });
    const body = await response.arrayBuffer();
    return new Response(body.byteLength > 0 ? body : null, response);
  };
  try {
    const timeout = new Error(`no answer in ${timeoutMs / 1000} s`);
    return await withDeadline(timeoutMs, request.signal, read, timeout);
  } catch (error) {
    const { host } = new URL(request.url);
    if (error instanceof AnswerTooLarge) throw new PageTooLarge(`${host} ${error.message}.`);
    const cause = messageOf((error instanceof Error && error.cause) || error);
    throw new BlueskyError(`Cannot reach ${host} (${cause}).`);
  }
}

/** Milliseconds, from `retry-after` (seconds or a date) and `ratelimit-reset` (epoch seconds). */
export function pauseAskedFor(headers: Headers, now: number): number {
  const retryAfter = headers.get('retry-after') ?? '';
  const stated = [
    /^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - now,
    Number.parseFloat(headers.get('ratelimit-reset') ?? '') * 1000 - now,
  ].filter(Number.isFinite);
  if (stated.length === 0) return UNSTATED_PAUSE_MS;
  return Math.min(Math.max(...stated, SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS);
}
