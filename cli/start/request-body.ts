import type { IncomingMessage } from 'node:http';

/** Holds the longest message that the console can send. */
export const MOST_BODY_BYTES = 256 * 1024;

/**
 * Call this as the request arrives. A body of unstated length is counted on its way into the request's buffer,
 * where it stays unread, since Next insists on reading it itself. What comes past the limit is thrown away.
 */
export async function bodyFits(request: IncomingMessage): Promise<boolean> {
  const { headers } = request;
  if (!headers['transfer-encoding']) return Number(headers['content-length'] ?? 0) <= MOST_BODY_BYTES;
  const push = request.push.bind(request);
  let bytes = 0;
  return new Promise((resolve) => {
    request.push = (chunk: Buffer | null): boolean => {
      bytes += chunk?.length ?? 0;
      const fits = bytes <= MOST_BODY_BYTES;
      if (fits || !chunk) push(chunk);
      if (!fits || !chunk) resolve(fits);
      return true;
    };
  });
}
