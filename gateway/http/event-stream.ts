import type { Response } from 'express';
import { LIMITS } from '../limits.ts';
import { ApiError } from './api-error.ts';

const KEEPALIVE_MS = 10_000;

const streams = new Set<Response>();

/** Takes one of this process's places for a stream. Call it before starting a turn, so that a refusal has changed nothing. */
export function reserveStream(response: Response): void {
  if (response.closed || streams.has(response)) return;
  if (streams.size >= LIMITS.openStreams) {
    const message = `${LIMITS.openStreams} streams are open, which is the limit. Close one, or ask without streaming.`;
    throw new ApiError(429, 'too_many_streams', message, { retryAfterSeconds: 5 });
  }
  streams.add(response.on('close', () => streams.delete(response)));
}

/** Sends the headers of an SSE answer and keeps it open. The signal aborts when the client leaves. */
export function openEventStream(response: Response): AbortSignal {
  if (response.closed) return AbortSignal.abort();
  reserveStream(response);
  response.writeHead(200, {
    'Content-Type': 'text/event-stream',
    'Cache-Control': 'no-cache, no-transform',
    // nginx holds a stream back without this.
    'X-Accel-Buffering': 'no',
  });
  response.flushHeaders();

  const left = new AbortController();
  const keepalive = setInterval(() => response.writableEnded || response.write(': ping\n\n'), KEEPALIVE_MS);
  response.on('close', () => {
    clearInterval(keepalive);
    left.abort();
  });
  return left.signal;
}

export function writeEvent(response: Response, data: object | '[DONE]', name?: string): void {
  if (name) response.write(`event: ${name}\n`);
  response.write(`data: ${typeof data === 'string' ? data : JSON.stringify(data)}\n\n`);
}
