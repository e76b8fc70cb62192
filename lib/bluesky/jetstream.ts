import type { Logger } from 'pino';
import { messageOf } from '../base/errors.ts';
import { sleepUnlessAborted } from '../base/sleep.ts';
import type { JetstreamEvent } from './jetstream-event.ts';
import { type JetstreamFilter, JetstreamSocket } from './jetstream-socket.ts';

export type { JetstreamEvent, JetstreamFilter };

const BATCH_EVERY_MS = 100;
const RETRY_MS = 1000;
/** With this many events waiting, the socket stops reading until the handler has caught up. */
const MOST_WAITING = 5000;

export interface JetstreamOptions {
  /** Tried in turn, when one fails or goes silent. */
  urls: string[];
  filter: JetstreamFilter;
  /** Microseconds: the last cursor that `onEvents` was given. */
  cursor?: number;
  /** Microseconds: where a stream with no cursor starts. Without this too, it starts now. */
  since?: number;
  /**
   * Gets the events in order, one batch at a time; an event can come twice. A batch that throws is given
   * again. Save `cursor` once the batch is safe. The batch is empty when only the cursor has moved.
   */
  onEvents(events: JetstreamEvent[], cursor: number): Promise<void>;
  log: Logger;
  /** How long a busy stream may be silent before the next host is tried. */
  idleMs?: number;
}

/** A subscription that lasts: it starts at once, reconnects from its cursor, and loses no event to a slow handler. */
export class Jetstream {
  readonly #options: JetstreamOptions;
  readonly #socket: JetstreamSocket;
  readonly #stopped = new AbortController();
  readonly #delivering: Promise<void>;
  #waiting: JetstreamEvent[] = [];

  constructor(options: JetstreamOptions) {
    this.#options = options;
    this.#socket = new JetstreamSocket(options, (event) => {
      if (this.#waiting.push(event) >= MOST_WAITING) this.#socket.pause();
    });
    this.#delivering = this.#deliver();
  }

  /** The host in use, or null between connections. */
  get host(): string | null {
    return this.#socket.host;
  }

  /** What went wrong last, until an event comes again. */
  get failure(): string | null {
    return this.#socket.failure;
  }

  setFilter(filter: JetstreamFilter): void {
    this.#socket.setFilter(filter);
  }

  async stop(): Promise<void> {
    this.#socket.close();
    this.#stopped.abort();
    await this.#delivering;
  }

  async #deliver(): Promise<void> {
    let delivered = this.#options.cursor;
    while (await sleepUnlessAborted(BATCH_EVERY_MS, this.#stopped.signal)) {
      const events = this.#waiting;
      const { cursor } = this.#socket;
      if (cursor === undefined || (events.length === 0 && cursor === delivered)) continue;
      this.#waiting = [];
      this.#socket.resume();
      await this.#handOver(events, cursor);
      delivered = cursor;
    }
  }

  async #handOver(events: JetstreamEvent[], cursor: number): Promise<void> {
    let reported = false;
    do {
      try {
        return await this.#options.onEvents(events, cursor);
      } catch (error) {
        if (!reported) this.#options.log.warn(`Jetstream events are waiting: ${messageOf(error)}`);
        reported = true;
      }
    } while (await sleepUnlessAborted(RETRY_MS, this.#stopped.signal));
  }
}
