import { site } from '../site.ts';

export const SESSION_COOKIE = {
  name: 'wristcheck_session',
  path: '/console',
  httpOnly: true,
  sameSite: 'strict',
} as const;

/** Carries to the form why signing in failed. In the address, anyone's link could put words there. */
export const FAULT_COOKIE = { ...SESSION_COOKIE, name: 'wristcheck_fault', maxAge: 30 } as const;

const GATEWAY_DOWN = 'The gateway is not answering. Check that it runs, and that GATEWAY_URL leads to it.';

export const TOO_MANY_TRIES = 'Too many wrong keys. Wait a minute, then try again.';

/** Longer than the gateway waits for Redis, so that the blame falls on the right one. */
const TIMEOUT_MS = 6000;

/**
 * The server's way to the gateway. A gateway that cannot be reached answers 502, in its own error shape.
 * A `signal` replaces the deadline.
 */
export async function fetchGateway(
  path: string,
  session: string | undefined,
  init: Omit<RequestInit, 'headers'> = {},
): Promise<Response> {
  const headers = session ? { authorization: `Session ${encodeURIComponent(session)}` } : undefined;
  const signal = init.signal ?? AbortSignal.timeout(TIMEOUT_MS);
  try {
    return await fetch(site().gatewayUrl + path, { ...init, headers, signal, cache: 'no-store' });
  } catch {
    return refusal(502, GATEWAY_DOWN);
  }
}

export async function endSession(session: string): Promise<void> {
  await fetchGateway('/api/v1/session', session, { method: 'DELETE' });
}

export function refusal(status: number, message: string): Response {
  return Response.json({ error: { message } }, { status });
}
