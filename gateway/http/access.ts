import { createHash, createHmac, randomBytes, timingSafeEqual } from 'node:crypto';
import type { Request, Response } from 'express';
import { type Caller, FIRST_OWNER } from '../../agent/operators/callers.ts';
import { isNamed, looksLikeKey } from '../../agent/operators/operators.ts';
import { withDeadline } from '../../lib/base/deadline.ts';
import { DAY_SECONDS } from '../../lib/base/durations.ts';
import { type GatewayDeps, gatewayKeys } from '../deps.ts';
import { ApiError, redisIsDown } from './api-error.ts';
import { clientOf, RateLimiter } from './rate-limit.ts';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Compares digests, so that neither the key's length nor its content shows in the time taken. */
function isKey(given: string, apiKey: string): boolean {
  return timingSafeEqual(digest(given), digest(apiKey));
}

/** Whose key it is. The first key needs no Redis, so its holder can still ask what is wrong. */
export async function holderOf(key: string, deps: GatewayDeps): Promise<Caller | undefined> {
  if (isKey(key, deps.apiKey)) return FIRST_OWNER;
  return looksLikeKey(key) ? askRedis(deps, () => deps.agent.operators.withKey(key)) : undefined;
}

export function credential(request: Request, scheme: 'bearer' | 'session'): string | undefined {
  const [, givenScheme, value] = /^(\S+) +(\S.*)$/.exec(request.get('authorization') ?? '') ?? [];
  return givenScheme?.toLowerCase() === scheme ? value : undefined;
}

export type Authenticate = (request: Request) => Promise<Caller>;

/** Says who is calling and counts the request against their rate, or throws the refusal. */
export function authenticator(deps: GatewayDeps): Authenticate {
  const { rateLimitPerMinute, trustedProxies } = deps.settings.http;
  const limiter = rateLimitPerMinute > 0 ? new RateLimiter(rateLimitPerMinute, 'requests') : undefined;

  return async (request) => {
    // A session has a scheme of its own, or the public console would let anyone try keys as cookies.
    const session = credential(request, 'session');
    if (session) {
      const caller = await askRedis(deps, () => signedIn(session, deps));
      if (!caller) throw new ApiError(401, 'invalid_session', 'This session has ended. Sign in again.');
      // Only once it is known good: the gallery relays strangers' cookies from the operator's address.
      await limiter?.consume(session);
      return caller;
    }
    const keys = [credential(request, 'bearer'), request.get('x-api-key')].filter((key) => key !== undefined);
    const caller = (await Promise.all(keys.map((key) => holderOf(key, deps)))).find(Boolean);
    // Counted apart: a stranger may share the address, through a proxy or a page in the operator's browser.
    await limiter?.consume(`${caller?.id ?? 'stranger'} ${clientOf(request, trustedProxies)}`);
    if (!caller) throw keyError(keys);
    return caller;
  };
}

/** A stream outlasts the check that let it in. */
export function closeOnRevoke(response: Response, caller: Caller, { agent }: GatewayDeps): void {
  if (!isNamed(caller) || response.closed) return;
  const check = async (): Promise<void> => {
    if (await agent.operators.isRevoked(caller).catch(() => false)) response.destroy();
  };
  const timer = setInterval(check, REVOKE_CHECK_MS);
  response.on('close', () => clearInterval(timer));
}

function keyError(keys: string[]): ApiError {
  const cause = keys.length > 0 ? 'The API key is wrong.' : 'No API key was sent.';
  const cure =
    'Send your own, or the one in LETTABOT_API_KEY or DATA_DIR/lettabot-api.json, as "Authorization: Bearer KEY" or "X-Api-Key: KEY".';
  return new ApiError(401, 'invalid_api_key', `${cause} ${cure}`);
}

export const SESSION_SECONDS = 7 * DAY_SECONDS;
const TIMEOUT_MS = 3000;
const REVOKE_CHECK_MS = 500;

/** Every request of the console starts with one of these, so it learns of a hung Redis before it changes anything. */
async function askRedis<Reply>({ agent }: GatewayDeps, ask: () => Promise<Reply>): Promise<Reply> {
  if (agent.redisHealth.fault?.kind === 'silent') throw redisIsDown();
  return withDeadline(TIMEOUT_MS, undefined, ask, redisIsDown());
}

/** Redis holds only a keyed digest: a copy of the database signs nobody in, and a new key ends every session. */
function keyOf(token: string, { apiKey, settings }: GatewayDeps): string {
  return gatewayKeys(settings.namespace).consoleSession(
    createHmac('sha256', apiKey).update(token).digest('hex'),
  );
}

export async function startSession({ id }: Caller, deps: GatewayDeps): Promise<string> {
  const token = randomBytes(32).toString('base64url');
  await askRedis(deps, () => deps.redis.set(keyOf(token, deps), id, 'EX', SESSION_SECONDS));
  return token;
}

/** A session holds its caller's id. In format 1 it held a date, and was always the first key's. */
async function signedIn(token: string, deps: GatewayDeps): Promise<Caller | undefined> {
  const id = await deps.redis.get(keyOf(token, deps));
  if (id === null) return undefined;
  return isNamed({ id }) ? deps.agent.operators.withId(id) : { ...FIRST_OWNER, name: 'console' };
}

export async function endSession(token: string, deps: GatewayDeps): Promise<void> {
  await askRedis(deps, () => deps.redis.del(keyOf(token, deps)));
}
