import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';

/** A part that hangs, say on a Redis that has gone, must not keep the others running. */
const STOP_TIMEOUT_MS = 3000;

/** Stops what was started, last first. */
export class Shutdown {
  readonly #steps: (() => unknown)[] = [];
  readonly #logger: Logger;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  add(stop: () => unknown): void {
    this.#steps.push(stop);
  }

  async run(): Promise<void> {
    for (let stop = this.#steps.pop(); stop; stop = this.#steps.pop()) {
      try {
        await Promise.race([stop(), sleep(STOP_TIMEOUT_MS)]);
      } catch (err) {
        this.#logger.warn({ err }, 'A part did not stop cleanly.');
      }
    }
  }
}
