import { hash } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import inject from 'light-my-request';
import { ORIGIN_HEADER } from '../../lib/config/site.ts';
import { RETRY_SOON } from '../http-error.ts';
import { Rendered } from './response.ts';
import { contentSecurityPolicy, NONCE_HEADER } from './security-policy.ts';

export type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export const NOT_FOUND_PAGE = '/_not-found';
export const OUTAGE_PAGE = '/unavailable';

// Unchecked pattern: React escapes every `<` in text, attributes and its own data, so no user's words can match.
const SCRIPTS = /<script([^>]*)>(.*?)<\/script>|<link rel="preload" as="script"[^>]*>/gs;

/**
 * Has Next render a public page, and keeps only the scripts that `Script` marked. Public pages have no client
 * component, and the App Router has no setting to leave out its runtime.
 */
export async function renderPage(next: Handler, url: string, base: string, status = 200): Promise<Rendered> {
  // Nothing of the reader's request goes in, so the page is the same for all.
  const nonce = crypto.randomUUID();
  const page = await inject(next, { url, headers: { [ORIGIN_HEADER]: base, [NONCE_HEADER]: nonce } });
  // What Next sends for `notFound()` or a thrown error is blank until its runtime has run.
  if (page.statusCode !== 200 && url !== NOT_FOUND_PAGE && url !== OUTAGE_PAGE) {
    if (page.statusCode < 500) return renderPage(next, NOT_FOUND_PAGE, base, 404);
    return renderPage(next, OUTAGE_PAGE, base, 500);
  }
  const hashes: string[] = [];
  const html = page.body.replace(SCRIPTS, (script, attributes = '', code) => {
    if (!attributes.includes(nonce)) return '';
    hashes.push(`'sha256-${hash('sha256', code, 'base64')}'`);
    return script.replace(` nonce="${nonce}"`, '');
  });
  const headers = {
    'Content-Type': 'text/html; charset=utf-8',
    'Content-Security-Policy': contentSecurityPolicy(hashes.join(' ') || "'none'"),
    // A CDN may keep it, and asks by its ETag each time, so that a correction shows at once.
    'Cache-Control': 'public, no-cache',
    ...(status === 503 && RETRY_SOON),
  };
  return new Rendered(status, headers, html);
}

/** The console keeps Next's runtime. So does every page in development, where it reloads after an edit. */
export function passToNext(next: Handler, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const nonce = crypto.randomUUID();
  const policy = contentSecurityPolicy(`'nonce-${nonce}' 'strict-dynamic'`, `'nonce-${nonce}'`);
  // Next reads the nonce for its own scripts from the request's policy.
  Object.assign(request.headers, { [NONCE_HEADER]: nonce, 'content-security-policy': policy });
  response.setHeader('Content-Security-Policy', policy).setHeader('X-Content-Type-Options', 'nosniff');
  return next(request, response);
}
