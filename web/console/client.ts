import { DAY_SECONDS } from '../../lib/base/durations.ts';
import { CONSOLE_HEADER, readJson, SIGNED_OUT_COOKIE } from './responses.ts';

/** The browser's way to the gateway: through our server, which turns the cookie into a credential. */
export const RELAY = '/console/api';

/** Longer than our server waits for the gateway. A change has no deadline, since giving up would not stop it. */
const READ_TIMEOUT_MS = 8000;

export async function request<Answer>(path: string, method = 'GET', body?: object): Promise<Answer> {
  const response = await fetch(RELAY + path, {
    method,
    headers: { [CONSOLE_HEADER]: '1' },
    body: body && JSON.stringify(body),
    signal: method === 'GET' ? AbortSignal.timeout(READ_TIMEOUT_MS) : null,
  }).catch(() => {
    throw new Error('The server cannot be reached.');
  });
  // The same address shows the sign-in form once the session has gone.
  if (response.status === 401) location.reload();
  return readJson(response);
}

/** It must outlast the session. */
const MARK_SECONDS = 365 * DAY_SECONDS;

/** Takes effect in this browser at once. The server is told now if it can be reached, or else at the next visit. */
export async function signOut(): Promise<void> {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
  document.cookie = `${SIGNED_OUT_COOKIE}=1; Path=/console; Max-Age=${MARK_SECONDS}; SameSite=Strict`;
  saveChat([]);
  const request = { method: 'POST', headers: { [CONSOLE_HEADER]: '1' } };
  const answer = await fetch('/console/sign-out', request).catch(() => null);
  if (answer?.ok) location.replace('/console');
}

/** Tells this browser's public pages to show their links to the console. It grants nothing. */
export function markOperator(isOperator: boolean): void {
  try {
    if (isOperator) localStorage.setItem('operator', '1');
    else localStorage.removeItem('operator');
  } catch {
    // A browser that refuses storage goes without those links.
  }
}

export interface SentMessage {
  runId: string;
  message: string;
}

const STORAGE_KEY = 'wristcheck-chat';
const KEPT = 20;

/** This tab's messages. The replies are read again from their runs, so a reload loses none in progress. */
export function loadChat(): SentMessage[] {
  try {
    return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? '[]');
  } catch {
    return [];
  }
}

export function saveChat(said: SentMessage[]): void {
  try {
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify(said.slice(-KEPT)));
  } catch {
    // A browser that refuses storage keeps the chat until the page closes.
  }
}
