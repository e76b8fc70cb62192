import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import WebSocket from 'ws';
import { MIB } from '../base/limited-fetch.ts';
import {
  type JetstreamEvent,
  type JetstreamFilter,
  MAX_FRAME_BYTES,
  parseEvent,
  type Subscription,
  subscription,
} from './jetstream-protocol.ts';

const IDLE_MS = 15_000;
const HANDSHAKE_MS = 10_000;
const LONGEST_BACKOFF_MS = 5000;
/** Each host stamps events with its own clock, so a new connection starts a little early. */
const REWIND_US = 3_000_000;
/** A quiet stream's cursor trails the start of its silence by this much, in case earlier hosts were dead too. */
const QUIET_TRAIL_MS = 15 * 60_000;
/** Pings show that a host lives, but not that its own feed does. So one that only pings is left after this long. */
const ONLY_PINGS_MS = 3600_000;
/** A replay is assumed to run at least this many times faster than the events happened. */
const REPLAY_SPEED = 20;
const SKIP_PAUSE_MS = 100;
const SMALLEST_SKIP_US = 1000;

export interface SocketOptions {
  /** Tried in turn, when one fails or goes silent. */
  urls: string[];
  filter: JetstreamFilter;
  /** Microseconds: the last cursor that was saved. */
  cursor?: number;
  /** Microseconds: where a stream with no cursor starts. Without this too, it starts now. */
  since?: number;
  logger: Logger;
  /** How long a busy stream may be silent before the next host is tried. */
  idleMs?: number;
}

/** Keeps one connection open to one of several hosts, and knows where to resume. */
export class JetstreamSocket {
  cursor: number | undefined;
  /** The host in use, or null between connections. */
  host: string | null = null;
  /** What went wrong last, until an event comes again. */
  failure: string | null = null;
  readonly #options: SocketOptions;
  readonly #onEvent: (event: JetstreamEvent) => void;
  #filter: JetstreamFilter;
  #socket: WebSocket | null = null;
  /** The connection that is being prepared. */
  #pending: Promise<Subscription> | null = null;
  #timer: NodeJS.Timeout | undefined;
  /** Microseconds. Nothing before this is asked for: the first try, or the far side of an oversized frame. */
  #earliest: number | undefined;
  #skipping: { stepUs: number; seenAt: number } | null = null;
  #hostNumber = 0;
  #failures = 0;
  #silences = 0;

  constructor(options: SocketOptions, onEvent: (event: JetstreamEvent) => void) {
    this.#options = options;
    this.#onEvent = onEvent;
    this.#filter = options.filter;
    this.cursor = options.cursor;
    this.#earliest = options.cursor === undefined ? options.since : options.cursor - REWIND_US;
    this.#connect();
  }

  setFilter(filter: JetstreamFilter): void {
    if (isDeepStrictEqual(filter, this.#filter)) return;
    this.#filter = filter;
    if (!this.#socket && !this.#pending) return;
    this.close();
    this.#connect();
  }

  /** Stops reading, or goes on. */
  protected setPaused(paused: boolean): void {
    this.#socket?.[paused ? 'pause' : 'resume']();
  }

  protected close(): void {
    clearTimeout(this.#timer);
    const socket = this.#socket;
    this.#socket = this.#pending = this.host = null;
    socket?.removeAllListeners().on('error', () => {});
    socket?.terminate();
  }

  #connect(): void {
    const { urls } = this.#options;
    const from = this.#earliest && Math.max(this.#earliest, (this.cursor ?? 0) - REWIND_US);
    this.#earliest ??= Date.now() * 1000;
    const pending = subscription(urls[this.#hostNumber % urls.length] ?? '', this.#filter, from);
    this.#pending = pending;
    void pending.then((prepared) => this.#pending === pending && this.#open(prepared, from));
  }

  #open({ url, hello, decompress }: Subscription, cursor: number | undefined): void {
    let from = cursor;
    const socket = new WebSocket(url, {
      handshakeTimeout: HANDSHAKE_MS,
      perMessageDeflate: !decompress,
      maxPayload: MAX_FRAME_BYTES,
    });
    const startedAt = Date.now();
    let lastEventAt = startedAt;
    this.#socket = socket;
    this.#pending = null;

    socket.on('upgrade', ({ headers }) => {
      // To a host whose clock is behind ours, the cursor means "live", and its new events would look old.
      const hostNow = Date.parse(headers.date ?? '') || Date.now();
      if (from && from / 1000 > hostNow + 1000) from = undefined;
    });
    socket.on('open', () => {
      if (hello) socket.send(hello);
      // A narrowed stream may have no event to prove itself with.
      if (this.#filter.wantedDids.length > 0) this.#onRecovery(url.host);
      this.host = url.host;
      this.cursor ??= this.#earliest;
      this.#timer = setTimeout(() => this.#onSilence(url.host, lastEventAt), this.#allowedSilence());
    });
    socket.on('ping', () => {
      if (this.#filter.wantedDids.length > 0 && Date.now() - lastEventAt < ONLY_PINGS_MS)
        this.#timer?.refresh();
    });
    socket.on('message', (frame: Buffer, isBinary) => {
      const event = parseEvent(isBinary && decompress ? decompress(frame) : frame.toString());
      if (!event) return;
      lastEventAt = Date.now();
      this.#timer?.refresh();
      this.#silences = 0;
      this.#onRecovery(url.host);
      // A host that replays an event and hangs up is still failing.
      if (Date.now() - startedAt > LONGEST_BACKOFF_MS) this.#failures = 0;
      // A host may replay from the start of the file that holds the cursor, hours too early.
      if (from && event.time_us < from) return;
      this.#skipping = null;
      // A cursor in the future would mean "live", and skip whatever happens while we are away.
      this.cursor = Math.min(Math.max(this.cursor ?? 0, event.time_us), Date.now() * 1000);
      this.#onEvent(event);
    });
    socket.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH') this.#skipFrame(url.host);
      else this.#onFailure(url.host, error.message || 'no connection');
    });
    socket.on('close', () => this.#onFailure(url.host, 'it closed the connection'));
  }

  /** A few accounts can rightly be silent for days, and a replay of them is silent while the host seeks. */
  #allowedSilence(): number {
    const idleMs = this.#options.idleMs ?? IDLE_MS;
    if (this.#filter.wantedDids.length === 0) return idleMs;
    const replayMs = Math.max(0, Date.now() - (this.cursor ?? 0) / 1000) / REPLAY_SPEED;
    return idleMs * 2 ** Math.min(this.#silences + 1, 4) + Math.min(replayMs, 2 * 3600_000);
  }

  #onSilence(host: string, since: number): void {
    if (this.#socket?.isPaused) {
      this.#timer?.refresh();
      return;
    }
    if (this.#filter.wantedDids.length === 0) this.#report(host, 'it went silent');
    else this.cursor = Math.max(this.cursor ?? 0, (since - QUIET_TRAIL_MS) * 1000);
    this.#silences++;
    this.#failures = 0;
    this.#moveOn(0);
  }

  #onFailure(host: string, cause: string): void {
    this.#report(host, cause);
    const rounds = Math.floor(this.#failures++ / this.#options.urls.length);
    this.#moveOn(Math.min(250 * 2 ** rounds, LONGEST_BACKOFF_MS));
  }

  /**
   * A host that sends an oversized frame anyway would replay it at every try. Its time is unknown, but lies between
   * the cursor and when it was first seen. So each try starts later: by a doubling step, and half-way at most.
   */
  #skipFrame(host: string): void {
    const cause = `it sent an event over the limit of ${MAX_FRAME_BYTES / MIB} MiB`;
    const { stepUs, seenAt } = this.#skipping ?? { stepUs: SMALLEST_SKIP_US, seenAt: Date.now() * 1000 };
    const cursor = this.cursor ?? seenAt;
    if (seenAt - cursor > SMALLEST_SKIP_US) {
      this.#skipping = { stepUs: stepUs * 2, seenAt };
      this.cursor = this.#earliest = Math.floor(cursor + Math.min(stepUs, (seenAt - cursor) / 2));
      this.#report(host, cause);
      this.#moveOn(SKIP_PAUSE_MS);
    } else {
      this.#skipping = null;
      this.cursor = this.#earliest = seenAt + SMALLEST_SKIP_US;
      this.#onFailure(host, cause);
    }
  }

  #report(host: string, cause: string): void {
    const level = this.failure ? 'debug' : 'warn';
    this.failure = `Jetstream at ${host} failed: ${cause}.`;
    this.#options.logger[level](`${this.failure} Reconnecting, from where it stopped.`);
  }

  #onRecovery(host: string): void {
    if (this.failure) this.#options.logger.info(`Jetstream works again, at ${host}.`);
    this.failure = null;
  }

  #moveOn(delayMs: number): void {
    this.close();
    this.#hostNumber++;
    this.#timer = setTimeout(() => this.#connect(), delayMs);
  }
}
