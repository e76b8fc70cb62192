import { type NextRequest, NextResponse } from 'next/server';
import { messageOf } from '../../../../lib/base/errors.ts';
import { CLIENT_HEADER, ORIGIN_HEADER } from '../../../../lib/config/site.ts';
import {
  FAULT_COOKIE,
  fetchGateway,
  refusal,
  SESSION_COOKIE,
  TOO_MANY_TRIES,
} from '../../../console/gateway.ts';
import { readJson, SIGNED_OUT_COOKIE } from '../../../console/responses.ts';
import { pathOf, viewAt } from '../../../console/views.ts';
import { site } from '../../../site.ts';

const seeOther = (location: string): NextResponse =>
  new NextResponse(null, { status: 303, headers: { location } });

/** Browsers send `Sec-Fetch-Site` only over HTTPS and to the loopback. A program sends neither header. */
function isCrossSite({ headers }: Request): boolean {
  const relation = headers.get('sec-fetch-site');
  if (relation) return relation !== 'same-origin';
  const origin = headers.get('origin');
  const hostOf = (url?: string | null): string | undefined =>
    url && URL.canParse(url) ? new URL(url).host : undefined;
  const ours = [headers.get(ORIGIN_HEADER), site().siteUrl].flatMap((url) => hostOf(url) ?? []);
  return origin !== null && !ours.includes(hostOf(origin) ?? '');
}

/** Takes a plain form, so that no script ever handles the key. */
export async function POST(request: NextRequest): Promise<Response> {
  // Uncounted, or any page that the operator visits could spend their tries.
  if (isCrossSite(request)) return refusal(403, 'This form came from another site. Sign in at /console.');
  const form = new URLSearchParams(await request.text());
  const key = form.get('key')?.trim();
  const next = pathOf(viewAt(form.get('next') ?? '') ?? { name: 'overview' });
  const body = JSON.stringify({ key, client: request.headers.get(CLIENT_HEADER) });
  const answer = await fetchGateway('/api/v1/session', undefined, { method: 'POST', body });

  if (answer.status === 429) {
    const headers = {
      'Retry-After': answer.headers.get('retry-after') ?? '60',
      Refresh: `0; url=${next}?refused=tries`,
    };
    return new Response(TOO_MANY_TRIES, { status: 429, headers });
  }
  if ([400, 401, 413].includes(answer.status)) return seeOther(`${next}?refused=key`);
  if (!answer.ok) {
    const failed = seeOther(`${next}?refused=fault`);
    failed.cookies.set({ ...FAULT_COOKIE, value: await readJson<string>(answer).catch(messageOf) });
    return failed;
  }

  const { token, expires_in: maxAge } = await answer.json();
  const response = seeOther(next);
  // The browser's own word for the scheme, which a proxy may have hidden from us.
  const secure = [request.headers.get('origin'), request.headers.get(ORIGIN_HEADER)].some((origin) =>
    origin?.startsWith('https:'),
  );
  response.cookies.set({ ...SESSION_COOKIE, value: token, maxAge, secure });
  if (request.cookies.has(SIGNED_OUT_COOKIE))
    response.cookies.delete({ name: SIGNED_OUT_COOKIE, path: SESSION_COOKIE.path });
  return response;
}

export function GET(): Response {
  return seeOther('/console');
}
