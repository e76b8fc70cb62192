import { CONSOLE_HEADER, SIGNED_OUT_COOKIE } from './answer.ts';
import { forgetChat } from './chat/history.ts';

/** It must outlast the session. */
const MARK_SECONDS = 365 * 86_400;

/** Takes effect in this browser at once. The server is told now if it can be reached, or else at the next visit. */
export async function signOut(): Promise<void> {
  // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API needs HTTPS.
  document.cookie = `${SIGNED_OUT_COOKIE}=1; Path=/console; Max-Age=${MARK_SECONDS}; SameSite=Strict`;
  forgetChat();
  const request = { method: 'POST', headers: { [CONSOLE_HEADER]: '1' } };
  const answer = await fetch('/console/sign-out', request).catch(() => null);
  if (answer?.ok) location.replace('/console');
}
