import type { ServerResponse } from 'node:http';
import type { Handler } from './handler.ts';

const CONSOLE = /^\/console(?:[/?]|$)/;
/** When rendering fails, Next sends an empty page for its runtime to fill. */
const EMPTY_SHELL = '<html id="__next_error__"';
// Unchecked pattern: React escapes every `<` in text, attributes and its own data, so no user's words can match.
const RUNTIME = /<script(?! data-own)[^>]*>.*?<\/script>|<link rel="preload" as="script"[^>]*>/gs;

/**
 * Takes Next's scripts, and the copy of the page that they would read, out of the public pages. Those pages
 * have no client component, and the App Router has no setting to say so. The console keeps them.
 */
export function withoutRuntime(pages: Handler): Handler {
  return (request, response) => {
    if (!CONSOLE.test(request.url ?? '')) {
      rewriteHtml(response, (html) => (html.includes(EMPTY_SHELL) ? html : html.replace(RUNTIME, '')));
    }
    return pages(request, response);
  };
}

/** Holds a streamed page back until it is whole. Every other answer passes as it is written. */
function rewriteHtml(response: ServerResponse, rewrite: (html: string) => string): void {
  const { write, end } = response;
  const held: Buffer[] = [];
  const isStreamedHtml = (): boolean =>
    `${response.getHeader('Content-Type')}`.startsWith('text/html') && !response.hasHeader('Content-Length');

  response.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
    if (!isStreamedHtml()) return Reflect.apply(write, response, [chunk, ...rest]);
    held.push(Buffer.from(chunk));
    return true;
  };
  response.end = (...last: unknown[]): ServerResponse => {
    if (held.length > 0) Reflect.apply(write, response, [rewrite(Buffer.concat(held.splice(0)).toString())]);
    return Reflect.apply(end, response, last);
  };
}
