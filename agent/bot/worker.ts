import pLimit from 'p-limit';
import { DAY_MS } from '../../lib/base/durations.ts';
import { messageOf } from '../../lib/base/errors.ts';
import { BlueskyError } from '../../lib/bluesky/xrpc.ts';
import { authorDid } from '../../lib/collection/record.ts';
import { MAX_DEATHS, reportSetAside } from '../../lib/ingest/crash-guard.ts';
import { answerPost, type ReplyDeps } from './answer.ts';
import type { QueueItem } from './queue.ts';

const AT_ONCE = 4;
const LONGEST_RETRY_MS = 5 * 60_000;
const GIVE_UP_MS = DAY_MS;

/** Works through the queue: several authors at once, so that a slow turn holds up only its own author. */
export class QueueWorker {
  readonly #deps: ReplyDeps;
  readonly #report: (failure: unknown) => Promise<void>;
  readonly #busyAuthors = new Set<string>();
  /** Each author's item that failed before it was acted on. Their later ones wait: "undo" must not overtake. */
  readonly #failed = new Map<string, string>();
  /** Items that a process died on go one at a time, so that the next death is charged to one alone. */
  readonly #oneAtATime = pLimit(1);

  constructor(deps: ReplyDeps, report: (failure: unknown) => Promise<void>) {
    this.#deps = deps;
    this.#report = report;
  }

  /** Starts on the items that are due, without waiting for them. */
  async dispatch(): Promise<void> {
    for (const uri of await this.#deps.queue.due()) {
      const author = authorDid({ uri });
      if (this.#busyAuthors.size === AT_ONCE || this.#deps.signal.aborted) return;
      if (this.#busyAuthors.has(author) || (await this.#waitsForEarlier(author, uri))) continue;
      this.#busyAuthors.add(author);
      this.#workUnlessFatal(uri)
        .catch(this.#report)
        .finally(() => this.#busyAuthors.delete(author));
    }
  }

  async #waitsForEarlier(author: string, uri: string): Promise<boolean> {
    const failed = this.#failed.get(author);
    if (failed === undefined) return false;
    if (failed !== uri && (await this.#deps.queue.read(failed))) return true;
    this.#failed.delete(author);
    return false;
  }

  async #workUnlessFatal(uri: string): Promise<void> {
    const { queue, signal } = this.#deps;
    const work = (): Promise<void> => queue.marking(uri, signal, () => this.#work(uri));
    const deaths = await queue.deaths(uri);
    if (deaths === 0) return work();
    if (deaths < MAX_DEATHS) return this.#oneAtATime(work);
    await reportSetAside(this.#deps, uri, 'answering it. Read it, and act on it yourself if need be.');
    await queue.close(uri);
  }

  async #work(uri: string): Promise<void> {
    const { queue, logger, signal } = this.#deps;
    const item = await queue.read(uri);
    try {
      if (item && Date.now() - item.receivedAt > GIVE_UP_MS) logger.warn(`Gave up on ${uri} after a day.`);
      else if (item && (await answerPost(this.#deps, item)) === 'later') {
        return await queue.postpone(item, LONGEST_RETRY_MS);
      }
      await queue.close(uri);
      await this.#report(null);
    } catch (error) {
      if (!item || signal.aborted) return;
      await this.#retryLater(item, error);
      throw error;
    }
  }

  async #retryLater(item: QueueItem, error: unknown): Promise<void> {
    const { queue, logger } = this.#deps;
    const { uri } = item.message;
    if (error instanceof BlueskyError && error.status === 400 && item.failures >= 3) {
      logger.warn(`Gave up on ${uri}: ${messageOf(error)}`);
      return queue.close(uri);
    }
    if (item.answer === undefined) this.#failed.set(authorDid({ uri }), uri);
    await queue.postpone(
      { ...item, failures: item.failures + 1 },
      Math.min(1000 * 2 ** item.failures, LONGEST_RETRY_MS),
    );
  }
}
