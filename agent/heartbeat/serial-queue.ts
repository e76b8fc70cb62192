import { type JobsOptions, Queue, Worker } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { withDeadline } from '../../lib/base/deadline.ts';
import { messageOf } from '../../lib/base/errors.ts';

/** With these, the job of a replica that was killed is taken over in about ten seconds. */
const TAKEOVER = { lockDuration: 8000, lockRenewTime: 2000, stalledInterval: 1000, runRetryDelay: 1000 };
const CLOSE_MS = 1000;
const KEPT = { count: 20 };
const JOB: JobsOptions = { removeOnComplete: KEPT, removeOnFail: KEPT };

interface QueueDeps {
  redis: Redis;
  logger: Logger;
  prefix: string;
}

/** A BullMQ queue whose jobs run one at a time, on whichever replica is free. */
export class SerialQueue<Result> {
  readonly queue: Queue<null, Result>;
  #worker?: { worker: Worker<null, Result>; connection: Redis };
  readonly #stopping = new AbortController();
  readonly #name: string;
  readonly #deps: QueueDeps;
  readonly #work: (signal: AbortSignal) => Promise<Result>;

  constructor(name: string, deps: QueueDeps, work: (signal: AbortSignal) => Promise<Result>) {
    this.#name = name;
    this.#deps = deps;
    this.#work = work;
    const { redis: connection, prefix } = deps;
    const streams = { events: { maxLen: 100 } };
    this.queue = new Queue<null, Result>(name, { connection, prefix, streams, defaultJobOptions: JOB });
    this.queue.on('error', this.#logError);
  }

  /** Also needed after Redis has lost its data. */
  async limitToOne(): Promise<void> {
    await this.queue.setGlobalConcurrency(1);
  }

  startWorking(): void {
    const { redis, prefix } = this.#deps;
    const connection = redis
      .duplicate({ maxRetriesPerRequest: null, lazyConnect: false })
      .on('error', this.#logError);
    const process = (): Promise<Result> => this.#work(this.#stopping.signal);
    const worker = new Worker<null, Result>(this.#name, process, { connection, prefix, ...TAKEOVER });
    this.#worker = { worker: worker.on('error', this.#logError), connection };
    worker.on('failed', (_job, error) => {
      if (!this.#stopping.signal.aborted)
        this.#deps.logger.warn(`A ${this.#name} job failed: ${error.message}`);
    });
  }

  async stop(): Promise<void> {
    this.#stopping.abort(new Error('Wristcheck is stopping.'));
    // Jobs are safe to cut short, and one that waits for Bluesky or Redis must not hold up the stop.
    await withDeadline(CLOSE_MS, undefined, async () =>
      this.#worker?.worker.close(this.#deps.redis.status !== 'ready'),
    ).catch(this.#logError);
    this.#worker?.connection.disconnect();
    await this.queue.close();
  }

  /** The main connection reports an outage. */
  readonly #logError = (error: unknown): void => {
    this.#deps.logger.debug(`The ${this.#name} queue: ${messageOf(error)}`);
  };
}
