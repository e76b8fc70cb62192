import { messageOf, UserError } from '../base/errors.ts';
import { foldTag } from '../base/hashtags.ts';
import { type Running, whileLeased } from '../base/lease.ts';
import { every, sleepUnlessAborted } from '../base/sleep.ts';
import { requireDid } from '../bluesky/post-link.ts';
import { BlueskyError } from '../bluesky/xrpc.ts';
import { authorPosts, type BackfillReport, backfill } from './backfill.ts';
import { collectedHashtags, type IngestDeps } from './deps.ts';

const POLL_MS = 250;
const LONGEST_RETRY_MS = 60_000;

type Phase = 'offered' | 'declined' | 'running' | 'done' | 'failed';

interface Progress {
  read: number;
  stored: number;
  /** Why the last try failed. */
  error?: string;
}

/** The import of one account's older posts. */
export interface AccountImport extends Progress {
  handle: string;
  phase: Phase;
}

/** Imports accounts' older posts in the background. Its state is in Redis, so any replica goes on with it. */
export class HistoryImport {
  readonly #deps: IngestDeps;
  /** By handle. Two hashes, so that a page's progress cannot overwrite a person's "stop". */
  readonly #phases: string;
  readonly #progress: string;

  constructor(deps: IngestDeps) {
    this.#deps = deps;
    this.#phases = deps.keys.historyImport(foldTag(deps.settings.hashtags[0]));
    this.#progress = `${this.#phases}:progress`;
  }

  /** Offers each watched account that is new to the collection. Call it before anything is collected. */
  async offer(): Promise<void> {
    const { redis, settings, collection } = this.#deps;
    for (const handle of settings.sample ? [] : settings.handles) {
      const phase: Phase = (await collection.knownAuthor(handle)) ? 'declined' : 'offered';
      await redis.hsetnx(this.#phases, handle, phase);
    }
  }

  /** Every account that is offered or was imported, but for those that are no longer watched. */
  async accounts(): Promise<AccountImport[]> {
    const { redis } = this.#deps;
    const [phases, progress] = await Promise.all([
      redis.hgetall(this.#phases),
      redis.hgetall(this.#progress),
    ]);
    return Object.entries(phases)
      .filter(([handle, phase]) => phase !== 'declined' && this.#isWatched(handle))
      .map(([handle, phase]) => ({
        handle,
        phase,
        read: 0,
        stored: 0,
        ...JSON.parse(progress[handle] ?? '{}'),
      }));
  }

  /** Starts on one account, or on all that are watched. Gives the handles that were not running already. */
  async start(only?: string): Promise<string[]> {
    const { redis, settings } = this.#deps;
    if (settings.sample) throw new UserError('The sample takes no real posts. Set HASHTAG_TO_WATCH.');
    const handles = only ? [only.replace(/^@/, '').toLowerCase()] : settings.handles;
    if (handles.length === 0)
      throw new UserError('Say whose posts to import: "import the history of ann.bsky.social".');
    if (!handles.every((handle) => this.#isWatched(handle)))
      throw new UserError(`${only} is not in HANDLES_TO_WATCH, so none of their posts would be kept.`);
    const phases = await redis.hgetall(this.#phases);
    const idle = handles.filter((handle) => phases[handle] !== 'running');
    if (only && idle[0]) await this.#didOf(idle[0]);
    for (const handle of idle) {
      await redis.hdel(this.#progress, handle);
      await this.#setPhase(handle, 'running');
    }
    return idle;
  }

  /** Stops what runs, and withdraws what is offered or has failed. Gives those accounts as they were. */
  async stop(): Promise<AccountImport[]> {
    const open = (await this.accounts()).filter(({ phase }) => phase !== 'done');
    for (const { handle } of open) await this.#setPhase(handle, 'declined');
    return open;
  }

  /** Does the work until stopped, on one replica at a time. `afterAccount` is called as each one ends. */
  run(afterAccount: () => Promise<unknown>): Running {
    const { keys, settings, logger } = this.#deps;
    if (settings.sample) return { stop: async () => {} };
    return whileLeased(this.#deps, keys.historyImportLease, () => {
      const stopped = new AbortController();
      const next = async (): Promise<void> => {
        const account = (await this.accounts()).find(({ phase }) => phase === 'running');
        if (!account) return;
        await this.#importWithRetries(account, stopped.signal);
        await afterAccount();
      };
      void every(POLL_MS, stopped.signal, () =>
        next().catch((err) => logger.debug({ err }, 'The import is waiting for Redis.')),
      );
      // A call to a slow AppView is not waited for: the place is saved after each page.
      return { stop: async () => stopped.abort() };
    });
  }

  async #importWithRetries({ handle, read, stored }: AccountImport, signal: AbortSignal): Promise<void> {
    const { redis, source, logger } = this.#deps;
    let progress: Progress = { read, stored };
    let failures = 0;
    const save = (error?: string): Promise<unknown> =>
      redis.hset(this.#progress, handle, JSON.stringify({ ...progress, error }));
    const isWanted = async (): Promise<boolean> =>
      !signal.aborted && (await redis.hget(this.#phases, handle)) === 'running';
    const onProgress = async (report: BackfillReport): Promise<void> => {
      [progress, failures] = [{ read: report.read, stored: report.stored }, 0];
      await save();
      if (!(await isWanted())) throw new Error('The import was stopped.');
    };

    logger.info(`Importing the older posts of ${handle}.`);
    while (await isWanted()) {
      try {
        const posts = authorPosts(source, await this.#didOf(handle), await collectedHashtags(this.#deps), 0);
        await backfill(this.#deps, posts, { onProgress });
        logger.info(
          `Imported the older posts of ${handle}: ${progress.stored} stored, of ${progress.read} read.`,
        );
        return await this.#setPhase(handle, 'done');
      } catch (thrown) {
        if (!(await isWanted())) return;
        const error = (thrown instanceof UserError && thrown.cause) || thrown;
        if (failures === 0) logger.warn(`Importing the older posts of ${handle} failed. ${messageOf(error)}`);
        await save(messageOf(error));
        if (isPermanent(error)) return await this.#setPhase(handle, 'failed');
        await sleepUnlessAborted(Math.min(1000 * 2 ** failures++, LONGEST_RETRY_MS), signal);
      }
    }
  }

  /** A watched account is followed through a rename. */
  async #didOf(handle: string): Promise<string> {
    const { redis, keys, source } = this.#deps;
    return (await redis.hget(keys.watchedDids, handle)) ?? requireDid(source, handle);
  }

  #isWatched(handle: string): boolean {
    const { handles } = this.#deps.settings;
    return handles.length === 0 || handles.includes(handle);
  }

  async #setPhase(handle: string, phase: Phase): Promise<void> {
    await this.#deps.redis.hset(this.#phases, handle, phase);
  }
}

/** No such account, a closed one, or a missing login. */
function isPermanent(error: unknown): boolean {
  return error instanceof BlueskyError ? error.status === 400 : error instanceof UserError;
}
