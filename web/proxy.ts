import { type NextRequest, NextResponse } from 'next/server';
import { messageOf } from '../lib/base/errors.ts';
import { locate } from './http/locate.ts';
import { RETRY_AFTER } from './http/refusal.ts';
import { contentSecurityPolicy, NONCE_HEADER } from './http/security-policy.ts';

/** Pages only: files and the Bluesky feed are answered without this step. */
export const config = { matcher: '/((?!_next/|sample/|icon\\.svg$).*)' };

export async function proxy(request: NextRequest): Promise<NextResponse> {
  const { pathname, search } = request.nextUrl;
  const nonce = crypto.randomUUID();
  const policy = contentSecurityPolicy(nonce);
  const forwarded = new Headers(request.headers);
  forwarded.set(NONCE_HEADER, nonce);
  // Next reads the nonce for its own scripts from the request's policy.
  forwarded.set('Content-Security-Policy', policy);
  const headers = {
    'Content-Security-Policy': policy,
    'X-Content-Type-Options': 'nosniff',
    // Not Next's `no-store`, which would stop the Back button from returning to the reader's place at once.
    'Cache-Control': 'private, no-cache',
  };
  const page = { request: { headers: forwarded }, headers };

  try {
    const location = await locate(request.nextUrl);
    if (location === 'here') return NextResponse.next(page);
    if (location === 'refused') return NextResponse.rewrite(request.nextUrl, { ...page, status: 400 });
    if (location === 'missing') return NextResponse.rewrite(new URL('/_not-found', request.url), page);
    return NextResponse.redirect(new URL(location.movedTo + search, request.url), { status: 308, headers });
  } catch (error) {
    console.error(`The gallery could not answer ${pathname}: ${messageOf(error)}`);
    const outage = { ...page, status: 503, headers: { ...headers, ...RETRY_AFTER } };
    return NextResponse.rewrite(new URL('/unavailable', request.url), outage);
  }
}
