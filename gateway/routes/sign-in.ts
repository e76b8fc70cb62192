import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { isKey } from '../http/access.ts';
import { RateLimiter } from '../http/rate-limiter.ts';
import { Refusal } from '../http/refusal.ts';
import { defineRoute, type Route } from '../http/route.ts';
import { LIMITS } from '../limits.ts';
import { SESSION_SECONDS, startSession } from '../sessions.ts';
import { name } from '../wire/fields.ts';

const SLOWED_MS = 1000;

/** The one route through which the public gallery lets strangers try a key, so tries are counted here. */
export function createSignIn(): Route {
  const perBrowser = new RateLimiter(LIMITS.wrongKeysPerMinute, 'wrong keys');
  const inAll = new RateLimiter(LIMITS.wrongKeysPerMinuteInAll, 'wrong keys');

  return defineRoute(
    {
      method: 'post',
      path: '/api/v1/session',
      summary: "Trade the key for a session's token",
      open: true,
      body: z.object({
        key: z.string().default(''),
        client: name.default('').describe("The browser's address."),
      }),
      status: 201,
      answer: z.object({ token: z.string(), expires_in: z.int() }),
    },
    async ({ request, body: { key, client } }, services) => {
      // Anyone can claim the operator's address, so a claim is counted under whoever makes it.
      const browser = JSON.stringify([request.ip, request.get('origin'), client]);
      await perBrowser.take(browser);
      // Refusing here would let strangers lock the right key out.
      await inAll.take('').catch(() => sleep(SLOWED_MS));
      if (!isKey(key, services.apiKey)) throw new Refusal(401, 'invalid_api_key', 'That is not the API key.');
      await Promise.all([perBrowser.giveBack(browser), inAll.giveBack('')]);
      return { token: await startSession(services), expires_in: SESSION_SECONDS };
    },
  );
}
