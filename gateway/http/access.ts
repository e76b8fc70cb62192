import { createHash, timingSafeEqual } from 'node:crypto';
import type { Request } from 'express';
import type { Caller } from '../../agent/turn.ts';
import type { GatewayContext } from '../context.ts';
import { isSession } from '../sessions.ts';
import { RateLimiter } from './rate-limiter.ts';
import { Refusal } from './refusal.ts';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Compares digests, so that neither the key's length nor its content shows in the time taken. */
export function isKey(given: string, apiKey: string): boolean {
  return timingSafeEqual(digest(given), digest(apiKey));
}

export function credential(request: Request, scheme: 'bearer' | 'session'): string | undefined {
  const [, givenScheme, value] = /^(\S+) +(\S.*)$/.exec(request.get('authorization') ?? '') ?? [];
  return givenScheme?.toLowerCase() === scheme ? value : undefined;
}

export type Authenticate = (request: Request) => Promise<Caller>;

/** Says who is calling and counts the request against their rate, or throws the refusal. */
export function authenticator(context: GatewayContext): Authenticate {
  const { rateLimitPerMinute } = context.settings.http;
  const allowance = rateLimitPerMinute > 0 ? new RateLimiter(rateLimitPerMinute, 'requests') : undefined;

  return async (request) => {
    // A session has a scheme of its own, or the public console would let anyone try keys as cookies.
    const session = credential(request, 'session');
    if (session) {
      await checkSession(session, context);
      // Only once it is known good: the gallery relays strangers' cookies from the operator's address.
      await allowance?.take(session);
      return { role: 'operator', name: 'console' };
    }
    const keys = [credential(request, 'bearer'), request.get('x-api-key')].filter((key) => key !== undefined);
    const hasKey = keys.some((key) => isKey(key, context.apiKey));
    // Counted apart: a stranger may share the address, through a proxy or a page in the operator's browser.
    await allowance?.take(`${hasKey ? 'key' : 'stranger'} ${request.ip}`);
    if (!hasKey) throw keyRefusal(keys);
    return { role: 'operator', name: 'api' };
  };
}

async function checkSession(session: string, context: GatewayContext): Promise<void> {
  if (await isSession(session, context)) return;
  throw new Refusal(401, 'invalid_session', 'This session has ended. Sign in again.');
}

function keyRefusal(keys: string[]): Refusal {
  const cause = keys.length > 0 ? 'The API key is wrong.' : 'No API key was sent.';
  const cure =
    'Send the one in LETTABOT_API_KEY or DATA_DIR/lettabot-api.json, as "Authorization: Bearer KEY" or "X-Api-Key: KEY".';
  return new Refusal(401, 'invalid_api_key', `${cause} ${cure}`);
}
