import { hash } from 'node:crypto';
import type { IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { constants, createGzip, gzipSync } from 'node:zlib';
import fresh from 'fresh';
import Negotiator from 'negotiator';

const GZIP_OPTIONS = { level: constants.Z_BEST_SPEED };
/** Smaller than this, a body travels in one packet either way. */
const GZIP_FROM_BYTES = 1024;
/** A client that takes nothing for this long gives up its stream. */
const STALL_MS = 60_000;

const HEADERS = {
  'X-Content-Type-Options': 'nosniff',
  // Not `no-store`, which would stop the Back button from returning to the reader's place at once.
  'Cache-Control': 'no-cache',
  Vary: 'Accept-Encoding',
};
const GZIPPED = { 'Content-Encoding': 'gzip' };

const takesGzip = (request: IncomingMessage): boolean =>
  new Negotiator(request).encoding(['gzip']) === 'gzip';

/** A finished response, which can be sent any number of times. */
export class Rendered {
  readonly body: Buffer;
  /** Of the bytes, so that one author's feed stays unchanged while others post. Weak, as they may be compressed. */
  readonly #etag: string;
  #gzipped?: Buffer;
  readonly #headers: OutgoingHttpHeaders;

  constructor(
    readonly status: number,
    headers: OutgoingHttpHeaders,
    body: string | Buffer = '',
  ) {
    this.#headers = headers;
    this.body = Buffer.from(body);
    this.#etag = `W/"${hash('sha1', this.body, 'base64url')}"`;
  }

  send(response: ServerResponse): void {
    const headers = { ...HEADERS, ...this.#headers, ...(this.status === 200 && { ETag: this.#etag }) };
    // Without its `Cache-Control`: fetch() adds `no-cache` to every conditional request.
    const known = { 'if-none-match': response.req.headers['if-none-match'] };
    if (this.status === 200 && fresh(known, { etag: this.#etag })) {
      return void response.writeHead(304, headers).end();
    }
    const compressible =
      this.body.length >= GZIP_FROM_BYTES && this.#headers['Content-Type'] !== 'image/jpeg';
    const gzip = compressible && takesGzip(response.req);
    if (gzip) this.#gzipped ??= gzipSync(this.body, GZIP_OPTIONS);
    const body = (gzip && this.#gzipped) || this.body;
    response
      .writeHead(this.status, { ...headers, 'Content-Length': body.length, ...(gzip && GZIPPED) })
      .end(body);
  }
}

/** A failure after the first piece breaks the connection, so that no client takes a part for the whole. */
export async function sendStream(
  response: ServerResponse,
  headers: OutgoingHttpHeaders,
  pieces: AsyncGenerator<string>,
): Promise<void> {
  // Until the first piece is in hand, a failure can still have its status.
  const first = await pieces.next();
  const gzip = takesGzip(response.req);
  response.writeHead(200, { ...HEADERS, ...headers, ...(gzip && GZIPPED) });
  if (response.req.method === 'HEAD') return void response.end();
  response.setTimeout(STALL_MS);
  async function* all(): AsyncGenerator<string> {
    yield first.value;
    yield* pieces;
  }
  await (gzip ? pipeline(all, createGzip(GZIP_OPTIONS), response) : pipeline(all, response));
}
