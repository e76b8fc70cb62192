import { messageOf } from '../base/errors.ts';
import { sleepUnlessAborted } from '../base/sleep.ts';
import type { JetstreamEvent, JetstreamFilter } from './jetstream-protocol.ts';
import { JetstreamSocket, type SocketOptions } from './jetstream-socket.ts';

export type { JetstreamEvent, JetstreamFilter };

const BATCH_EVERY_MS = 100;
const RETRY_MS = 1000;
/** With this many events waiting, the socket stops reading until the handler has caught up. */
const MAX_WAITING = 5000;

interface JetstreamOptions extends SocketOptions {
  /**
   * Gets the events in order, one batch at a time; an event can come twice. A batch that throws is given
   * again. Save `cursor` once the batch is safe. The batch is empty when only the cursor has moved.
   */
  onEvents(events: JetstreamEvent[], cursor: number): Promise<void>;
}

/** A subscription that lasts: it starts at once, reconnects from its cursor, and loses no event to a slow handler. */
export class Jetstream extends JetstreamSocket {
  readonly #options: JetstreamOptions;
  readonly #stopped = new AbortController();
  readonly #delivering: Promise<void>;
  #waiting: JetstreamEvent[] = [];

  constructor(options: JetstreamOptions) {
    super(options, (event) => {
      if (this.#waiting.push(event) >= MAX_WAITING) this.setPaused(true);
    });
    this.#options = options;
    this.#delivering = this.#deliver();
  }

  async stop(): Promise<void> {
    this.close();
    this.#stopped.abort();
    await this.#delivering;
  }

  async #deliver(): Promise<void> {
    let delivered = this.#options.cursor;
    while (await sleepUnlessAborted(BATCH_EVERY_MS, this.#stopped.signal)) {
      const events = this.#waiting;
      const { cursor } = this;
      if (cursor === undefined || (events.length === 0 && cursor === delivered)) continue;
      this.#waiting = [];
      this.setPaused(false);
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
        if (!reported) this.#options.logger.warn(`Jetstream events are waiting: ${messageOf(error)}`);
        reported = true;
      }
    } while (await sleepUnlessAborted(RETRY_MS, this.#stopped.signal));
  }
}
