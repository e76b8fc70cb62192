import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { permissionsOf } from '../../agent/operators/callers.ts';
import { credential, endSession, holderOf, SESSION_SECONDS, startSession } from '../http/access.ts';
import { ApiError } from '../http/api-error.ts';
import { clientOf, RateLimiter } from '../http/rate-limit.ts';
import { defineRoute, type Route } from '../http/route.ts';
import { LIMITS, name } from '../limits.ts';

const SLOWED_MS = 1000;

/** The one route through which the public gallery lets strangers try a key, so tries are counted here. */
export function createSignIn(): Route {
  const perBrowser = new RateLimiter(LIMITS.wrongKeysPerMinute, 'wrong keys');
  const inAll = new RateLimiter(LIMITS.wrongKeysPerMinuteInAll, 'wrong keys');

  return defineRoute(
    {
      method: 'post',
      path: '/api/v1/session',
      permission: 'open',
      summary: "Trade a key for a session's token",
      body: z.object({
        key: z.string().default(''),
        client: name.default('').describe("The browser's address."),
      }),
      status: 201,
      answer: z.object({ token: z.string(), expires_in: z.int() }),
    },
    async ({ request, body: { key, client } }, deps) => {
      // Anyone can claim the operator's address, so a claim is counted under whoever makes it.
      const browser = JSON.stringify([
        clientOf(request, deps.settings.http.trustedProxies),
        request.get('origin'),
        client,
      ]);
      await perBrowser.consume(browser);
      // Refusing here would let strangers lock the right key out.
      await inAll.consume('').catch(() => sleep(SLOWED_MS));
      const caller = await holderOf(key, deps);
      if (!caller) throw new ApiError(401, 'invalid_api_key', 'That is not the API key.');
      await Promise.all([perBrowser.refund(browser), inAll.refund('')]);
      return { token: await startSession(caller, deps), expires_in: SESSION_SECONDS };
    },
  );
}

export const whoAmI = defineRoute(
  {
    method: 'get',
    path: '/api/v1/session',
    permission: 'read',
    summary: 'Say whose key or session this is, and what they may do',
    worksWithoutRedis: true,
    answer: z.object({ name: z.string(), role: z.string(), permissions: z.array(z.string()) }),
  },
  ({ caller }) => ({ name: caller.name, role: caller.role, permissions: [...permissionsOf(caller)] }),
);

export const signOut = defineRoute(
  {
    method: 'delete',
    path: '/api/v1/session',
    permission: 'read',
    summary: 'End the session that makes this request',
  },
  async ({ request }, deps) => {
    const token = credential(request, 'session');
    if (token) await endSession(token, deps);
    return undefined;
  },
);
