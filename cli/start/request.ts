import type { IncomingMessage } from 'node:http';

const HOST_AND_PORT = /^([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:\d{1,5})?$/i;

/** The origin that the visitor asked for, or undefined if the request names none that is well formed. */
export function originOf(request: IncomingMessage, trustedProxies: number): string | undefined {
  const [forwardedHost] = trustedProxies > 0 ? headerList(request, 'x-forwarded-host') : [];
  const host = forwardedHost ?? request.headers.host ?? '';
  // Believed from anyone: all that it can do is turn our links from http to https.
  const [protocol] = headerList(request, 'x-forwarded-proto');
  const origin = `${protocol === 'https' ? 'https' : 'http'}://${host}`;
  return HOST_AND_PORT.test(host) && URL.canParse(origin) ? new URL(origin).origin : undefined;
}

function headerList({ headers }: IncomingMessage, name: string): string[] {
  const header = headers[name];
  return header ? `${header}`.split(',').map((item) => item.trim()) : [];
}

/** Holds the longest message that the console can send. */
export const MAX_BODY_BYTES = 256 * 1024;

/**
 * Call this as the request arrives. A body of unstated length is counted on its way into the request's buffer,
 * where it stays unread, since Next insists on reading it itself. What comes past the limit is thrown away.
 */
export async function bodyFits(request: IncomingMessage): Promise<boolean> {
  const { headers } = request;
  if (!headers['transfer-encoding']) return Number(headers['content-length'] ?? 0) <= MAX_BODY_BYTES;
  const push = request.push.bind(request);
  let bytes = 0;
  return new Promise((resolve) => {
    request.push = (chunk: Buffer | null): boolean => {
      bytes += chunk?.length ?? 0;
      const fits = bytes <= MAX_BODY_BYTES;
      if (fits || !chunk) push(chunk);
      if (!fits || !chunk) resolve(fits);
      return true;
    };
  });
}
