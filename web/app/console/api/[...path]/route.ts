import type { NextRequest } from 'next/server';
import { RELAY } from '../../../../console/client.ts';
import { fetchGateway, refusal, SESSION_COOKIE } from '../../../../console/gateway.ts';
import { CONSOLE_HEADER, SIGNED_OUT_COOKIE } from '../../../../console/responses.ts';

/** The gallery is public and the gateway need not be, so only what the console uses gets through. */
const RELAYED = [
  /^GET \/api\/v1\/(session|status|review|held|holds|audit|inbox|authors|(posts|watches)(\/[\w.~%-]+)?)$/,
  /^GET \/v1\/runs(\/[\w-]+\/stream)?$/,
  /^POST \/api\/v1\/(chat\/async|undo|tools\/\w+|posts\/[\w.~%-]+\/override)$/,
  /^POST \/v1\/runs\/[\w-]+\/(approval|cancel)$/,
];

async function relay(request: NextRequest): Promise<Response> {
  const { method, nextUrl } = request;
  const path = nextUrl.pathname.slice(RELAY.length);
  const session = request.cookies.get(SESSION_COOKIE.name)?.value;
  if (!session || request.cookies.has(SIGNED_OUT_COOKIE)) return refusal(401, 'Sign in at /console.');
  if (!RELAYED.some((route) => route.test(`${method} ${path}`))) {
    return refusal(404, 'The console has no such route.');
  }
  // SameSite lets in other ports and subdomains of this host.
  if (method !== 'GET' && !request.headers.has(CONSOLE_HEADER)) {
    return refusal(403, 'Only the console itself may make changes here.');
  }

  const body = method === 'POST' ? await request.text() : undefined;
  // A change or a stream may take as long as the browser waits.
  const signal = method === 'POST' || path.endsWith('/stream') ? request.signal : null;
  const answer = await fetchGateway(path + nextUrl.search, session, { method, body, signal });
  return new Response(answer.body, {
    status: answer.status,
    headers: {
      'Content-Type': answer.headers.get('content-type') ?? 'application/json',
      // Neither our compression nor nginx may hold a stream back.
      'Cache-Control': 'no-store, no-transform',
      'X-Accel-Buffering': 'no',
    },
  });
}

export { relay as GET, relay as POST };
