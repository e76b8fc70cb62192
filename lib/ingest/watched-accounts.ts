import { messageOf } from '../base/errors.ts';
import type { PostView } from '../bluesky/post-view.ts';
import type { IngestDeps } from './deps.ts';

const ASK_AGAIN_MS = 60_000;

type Deps = Omit<IngestDeps, 'storeClassified'>;

/** The accounts behind HANDLES_TO_WATCH. A handle is resolved once, so an account is followed through a rename. */
export class WatchedAccounts {
  readonly #deps: Deps;
  readonly #dids = new Map<string, string>();
  readonly #unknown = new Set<string>();
  #resolving: Promise<void> = Promise.resolve();
  #askedAt = 0;

  constructor(deps: Deps) {
    this.#deps = deps;
  }

  async resolve(): Promise<void> {
    const open = this.#deps.settings.handles.filter((handle) => !this.#dids.has(handle));
    if (open.length > 0 && Date.now() - this.#askedAt > ASK_AGAIN_MS) {
      const isFirst = this.#askedAt === 0;
      this.#askedAt = Date.now();
      const resolving = this.#resolveEach(open);
      // Only the first try is waited for: one bad handle must not delay posts every minute.
      if (isFirst) this.#resolving = resolving;
    }
    await this.#resolving;
  }

  includes({ did, handle }: PostView['author']): boolean {
    const { handles } = this.#deps.settings;
    const matches = (watched: string): boolean =>
      this.#dids.has(watched) ? this.#dids.get(watched) === did : watched === handle;
    return handles.length === 0 || handles.some(matches);
  }

  /** What Jetstream is narrowed to. Empty, which lets all through, while Bluesky has not answered for a handle. */
  get dids(): string[] {
    const answered = (handle: string): boolean => this.#dids.has(handle) || this.#unknown.has(handle);
    return this.#deps.settings.handles.every(answered) ? [...new Set(this.#dids.values())] : [];
  }

  async #resolveEach(handles: string[]): Promise<void> {
    const { redis, keys, source, collection, logger } = this.#deps;
    for (const handle of handles) {
      try {
        const did =
          (await redis.hget(keys.watchedDids, handle)) ??
          (await source.resolveHandle(handle)) ??
          (await collection.knownAuthor(handle))?.did;
        if (did) {
          this.#dids.set(handle, did);
          await redis.hset(keys.watchedDids, handle, did);
        } else if (!this.#unknown.has(handle)) {
          this.#unknown.add(handle);
          logger.warn(`No Bluesky account has the handle ${handle}. Check HANDLES_TO_WATCH.`);
        }
      } catch (error) {
        logger.warn(`${handle} could not be looked up, and will be tried again: ${messageOf(error)}`);
        return;
      }
    }
  }
}
