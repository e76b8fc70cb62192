import { type NextRequest, NextResponse } from 'next/server';
import { endSession, refusal, SESSION_COOKIE } from '../../../console/gateway.ts';
import { CONSOLE_HEADER, SIGNED_OUT_COOKIE } from '../../../console/responses.ts';

/** The browser loses its token whatever the gateway answers. */
export async function POST({ cookies, headers }: NextRequest): Promise<Response> {
  if (!headers.has(CONSOLE_HEADER)) return refusal(403, 'Only the console itself may sign out.');
  const session = cookies.get(SESSION_COOKIE.name)?.value;
  if (session) await endSession(session);
  const response = new NextResponse(null, { status: 204 });
  for (const name of [SESSION_COOKIE.name, SIGNED_OUT_COOKIE])
    response.cookies.delete({ name, path: SESSION_COOKIE.path });
  return response;
}
