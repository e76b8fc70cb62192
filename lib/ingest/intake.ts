import { messageOf } from '../base/errors.ts';
import { POSTS_PER_CALL } from '../bluesky/client.ts';
import type { PostView } from '../bluesky/post-view.ts';
import type { IncomingPost } from '../collection/post.ts';
import { batches } from '../collection/store.ts';
import { type Admission, type AdmissionRules, admit, type RejectReason, tagsAmong } from './admit.ts';
import { guardAgainstCrashes, setAsidePosts } from './crash-guard.ts';
import { collectedHashtags, type IngestDeps } from './deps.ts';
import { WatchedAccounts } from './watched-accounts.ts';

const WITHDRAWN_MS = 10 * 60_000;

/** What became of a post. `absent`: Bluesky does not show it. `refused` with no refusal: it was removed, or its author is excluded. */
export interface IngestResult {
  uri: string;
  id?: string;
  outcome: 'stored' | 'updated' | 'restored' | 'unchanged' | 'hidden' | 'refused' | 'absent';
  refusal?: RejectReason;
  held?: true;
}

export interface IngestOptions {
  /** An operator named these posts, so they need not carry the hashtag. */
  untagged?: boolean;
  /** They were asked for before, and a cached answer will not do. */
  again?: boolean;
  /** They are stored already, and are read again too often to mark each against a crash. */
  stored?: boolean;
}

export function isChange({ outcome }: IngestResult): boolean {
  return ['stored', 'updated', 'restored', 'hidden'].includes(outcome);
}

/** Makes the collection agree with post views, from whichever source they came. */
export class Intake {
  readonly watched: WatchedAccounts;
  readonly deps: IngestDeps;

  constructor(deps: IngestDeps) {
    this.deps = deps;
    this.watched = new WatchedAccounts(deps);
  }

  /** Separates the views that would be stored for the first time from those that the collection knows. Writes nothing. */
  async partitionNewAndKnown(
    views: PostView[],
    options: IngestOptions = {},
  ): Promise<{ fresh: PostView[]; known: PostView[] }> {
    const { collection } = this.deps;
    const [rules, isWithdrawn, standing, excluded, setAside] = await Promise.all([
      this.#rules(options),
      this.#recentlyWithdrawn(),
      collection.standing(views.map(({ uri }) => uri)),
      collection.excluded([...new Set(views.map(({ author }) => author.did))]),
      setAsidePosts(this.deps),
    ]);
    const mayEnter = (view: PostView): boolean =>
      !isWithdrawn(view) && !excluded.includes(view.author.did) && !admit(view, rules, Date.now()).refusal;
    return {
      fresh: views.filter((view) => !standing.has(view.uri) && !setAside.has(view.uri) && mayEnter(view)),
      known: views.filter(({ uri }) => standing.has(uri)),
    };
  }

  /** Stores what belongs, oldest first, and hides what no longer does. */
  async ingest(views: PostView[], options: IngestOptions = {}): Promise<IngestResult[]> {
    if (views.length === 0) return [];
    const rules = await this.#rules(options);
    const sorted = views.toSorted((a, b) => a.sortAt - b.sortAt);
    const apply = (batch: PostView[]): Promise<IngestResult[]> => this.#apply(batch, rules);
    const results = await (options.stored
      ? setAsidePosts(this.deps).then((setAside) => apply(sorted.filter(({ uri }) => !setAside.has(uri))))
      : guardAgainstCrashes(this.deps, sorted, apply));
    const tried = new Set(results.map(({ uri }) => uri));
    for (const { uri } of views)
      if (!tried.has(uri)) results.push({ uri, outcome: 'refused', refusal: 'set-aside' });
    return results;
  }

  async #apply(views: PostView[], rules: AdmissionRules): Promise<IngestResult[]> {
    const { collection } = this.deps;
    const [isWithdrawn, standing] = await Promise.all([
      this.#recentlyWithdrawn(),
      collection.standing(views.map(({ uri }) => uri)),
    ]);
    const fresh: IncomingPost[] = [];
    const known: IncomingPost[] = [];
    const others: IngestResult[] = [];
    for (const view of views) {
      const { uri } = view;
      const { id, state } = standing.get(uri) ?? {};
      const admission = id ? await this.#readmit(view, id, rules) : admit(view, rules, Date.now());
      if (!admission) others.push({ uri, id, outcome: 'unchanged' });
      else if (admission.refusal) {
        if (id && state !== 'erased') await collection.hide([id], 'withheld');
        const outcome = state === 'shown' ? 'hidden' : 'refused';
        others.push({ uri, id, outcome, refusal: admission.refusal });
      } else if (isWithdrawn(view)) others.push({ uri, id, outcome: 'absent' });
      else (id ? known : fresh).push(admission.post);
    }
    return [...(await collection.store(known)), ...(await this.#storeFresh(fresh)), ...others];
  }

  /** Fetches posts and ingests them. */
  async collect(uris: string[], options: IngestOptions = {}): Promise<IngestResult[]> {
    const results: IngestResult[] = [];
    for (const batch of batches([...new Set(uris)], POSTS_PER_CALL)) {
      const views = await this.deps.source.getPosts(batch, options);
      results.push(...(await this.ingest(views, options)));
      for (const uri of batch)
        if (!views.some((view) => view.uri === uri)) results.push({ uri, outcome: 'absent' });
    }
    return results;
  }

  /** Notes that Jetstream has withdrawn a post or an account, so that an AppView that lags cannot bring it back. */
  async markWithdrawn(uriOrDid: string): Promise<void> {
    const { redis, keys } = this.deps;
    await redis.zremrangebyscore(keys.withdrawn, 0, Date.now());
    await redis.zadd(keys.withdrawn, Date.now() + WITHDRAWN_MS, uriOrDid);
  }

  async clearWithdrawn(uriOrDid: string): Promise<void> {
    await this.deps.redis.zrem(this.deps.keys.withdrawn, uriOrDid);
  }

  async #recentlyWithdrawn(): Promise<(view: PostView) => boolean> {
    const withdrawn = new Set(
      await this.deps.redis.zrangebyscore(this.deps.keys.withdrawn, Date.now(), '+inf'),
    );
    return ({ uri, author }) => withdrawn.has(uri) || withdrawn.has(author.did);
  }

  async #rules({ untagged }: IngestOptions): Promise<AdmissionRules> {
    await this.watched.resolve();
    return {
      hashtags: await collectedHashtags(this.deps),
      untagged,
      isWatched: (author) => this.watched.includes(author),
    };
  }

  /**
   * A stored post outlasts a change of settings: only its author's edit takes away its hashtag or pictures.
   * Null when the view has lost pictures that the record still has.
   */
  async #readmit(view: PostView, id: string, { hashtags }: AdmissionRules): Promise<Admission | null> {
    const { collection } = this.deps;
    const strict = admit(view, { hashtags }, Date.now());
    if (strict.refusal !== 'untagged' && strict.refusal !== 'no-pictures') return strict;
    const stored = (await collection.inspect(id))?.post;
    if (!stored) return strict;
    const edited = stored.cid !== undefined && stored.cid !== view.cid;
    const untagged = !edited || tagsAmong(stored, hashtags).length === 0;
    const admission = admit(view, { hashtags, untagged }, Date.now());
    return admission.refusal === 'no-pictures' && !edited ? null : admission;
  }

  async #storeFresh(posts: IncomingPost[]): Promise<IngestResult[]> {
    if (posts.length === 0) return [];
    const { collection, storeClassified, logger } = this.deps;
    return storeClassified(posts).catch(async (error) => {
      // Storing twice changes nothing, so it does not matter how far the first try came.
      const results = await collection.store(posts);
      logger.warn(`New posts were stored, and wait for a verdict: ${messageOf(error)}`);
      return results;
    });
  }
}
