import { CONSOLE_HEADER, readAnswer } from './answer.ts';

/** The browser's way to the gateway: through our server, which turns the cookie into a credential. */
export const RELAY = '/console/api';

/** Longer than our server waits for the gateway. A change has no deadline, since giving up would not stop it. */
const READ_PATIENCE_MS = 8000;

export async function ask<Answer>(path: string, method = 'GET', body?: object): Promise<Answer> {
  const response = await fetch(RELAY + path, {
    method,
    headers: { [CONSOLE_HEADER]: '1' },
    body: body && JSON.stringify(body),
    signal: method === 'GET' ? AbortSignal.timeout(READ_PATIENCE_MS) : null,
  }).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  // The same address shows the sign-in form once the session has gone.
  if (response.status === 401) location.reload();
  return readAnswer(response);
}
