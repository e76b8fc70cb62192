import { Health, type JobHealth } from '../base/health.ts';
import { type Running, whileLeased } from '../base/lease.ts';
import { batches } from '../collection/store.ts';
import { Follower, type StreamState } from './follower.ts';
import { HashtagSearch } from './hashtag-search.ts';
import { Intake, type Taken } from './intake.ts';
import { ingestKeys } from './keys.ts';
import type { IngestParts } from './parts.ts';
import { Recheck } from './recheck.ts';
import { Staging, stagedId } from './staging.ts';

const STORED_AT_ONCE = 500;

export interface SearchResult {
  /** Every staged post, oldest first. */
  ids: string[];
  /** Unread posts are left for a later beat. */
  more: boolean;
  /** Why the search stopped early. What it found before that is staged. */
  error?: string;
}

export interface StoreResult {
  /** The collection's id, once the post has one. */
  id: string;
  outcome: Taken['outcome'] | 'unknown';
}

export interface IngestStatus {
  /** When a search last ended well, or Jetstream was last heard. */
  lastSuccessAt: string | null;
  error: string | null;
  search: JobHealth & { enabled: boolean; newestAt: string | null; catchingUp: boolean; staged: number };
  jetstream: {
    enabled: boolean;
    host: string | null;
    lastEventAt: string | null;
    waiting: number;
    error: string | null;
  };
  recheck: JobHealth;
}

/** Everything between a source of posts and the collection. It calls no model, and every step is safe to repeat. */
export class Ingest {
  readonly #parts: IngestParts;
  readonly #intake: Intake;
  readonly #staging: Staging;
  readonly #search: HashtagSearch;
  readonly #health: Health;
  readonly #follows: boolean;
  readonly #searches: boolean;

  constructor(parts: Omit<IngestParts, 'keys'>) {
    const { namespace, sample, bluesky } = parts.settings;
    this.#parts = { ...parts, keys: ingestKeys(namespace) };
    this.#intake = new Intake(this.#parts);
    this.#staging = new Staging(this.#parts);
    this.#search = new HashtagSearch(this.#parts, this.#intake, this.#staging);
    this.#health = new Health(this.#parts);
    this.#follows = !sample && bluesky.jetstreamUrls.length > 0;
    // Bluesky mostly refuses an anonymous search, so it is tried only when nothing else would collect.
    this.#searches = bluesky.login !== undefined || !this.#follows;
  }

  /** One line for start-up. */
  describe(): string {
    const { sample, hashtag, handles, bluesky } = this.#parts.settings;
    if (sample) return 'the sample: invented posts, offline. Set HASHTAG_TO_WATCH to collect real ones';
    const what = `#${hashtag}${handles.length > 0 ? ` by ${handles.join(', ')}` : ''}`;
    if (!this.#searches)
      return `${what}, live from Jetstream. Set BLUESKY_IDENT and BLUESKY_PASS to add search`;
    const search = `by search ${bluesky.login ? `as ${bluesky.login.identifier}` : 'with no login'}`;
    return this.#follows
      ? `${what}, live from Jetstream and ${search}`
      : `${what}, ${search}. Jetstream is off`;
  }

  /** Stages the hashtag's new posts. No ids means that there is nothing to store. */
  async search(): Promise<SearchResult> {
    const error = this.#searches ? await this.#health.attempt('search', () => this.#search.run()) : undefined;
    const [ids, mark] = await Promise.all([this.staged(), this.#search.mark()]);
    return { ids, more: Boolean(mark?.gaps.length), ...(error && { error }) };
  }

  async staged(): Promise<string[]> {
    return [...new Set((await this.#staging.views()).map(({ uri }) => stagedId(uri)))];
  }

  /** Stores staged posts, each with a first verdict. */
  async store(ids: string[]): Promise<StoreResult[]> {
    const unmatched = new Set(ids);
    const views = (await this.#staging.views()).filter(({ uri }) => unmatched.has(stagedId(uri)));
    const results: StoreResult[] = [];
    for (const batch of batches(views, STORED_AT_ONCE)) {
      // Jetstream may have stored one meanwhile, and a newer view of it.
      const standing = await this.#parts.collection.standing(batch.map(({ uri }) => uri));
      const taken = await this.#intake.take(batch.filter(({ uri }) => !standing.has(uri)));
      await this.#staging.drop(batch.map(({ uri }) => uri));
      for (const { uri } of batch) unmatched.delete(stagedId(uri));
      for (const { id } of standing.values()) results.push({ id, outcome: 'unchanged' });
      for (const { uri, id, outcome } of taken) results.push({ id: id ?? stagedId(uri), outcome });
    }
    const stored = new Set((await this.#parts.collection.posts([...unmatched])).map(({ id }) => id));
    for (const id of unmatched) results.push({ id, outcome: stored.has(id) ? 'unchanged' : 'unknown' });
    return results;
  }

  /** Stores whatever is still staged. */
  async sweep(): Promise<StoreResult[]> {
    return this.store(await this.staged());
  }

  /** Fetches posts by AT URI, and stores those that belong. */
  collect(uris: string[]): Promise<Taken[]> {
    return this.#intake.collect(uris);
  }

  /** One beat's share of the rolling re-check. A failure shows in `status()`. */
  async recheck(): Promise<void> {
    await this.#health.attempt('recheck', () => new Recheck(this.#parts, this.#intake).run());
  }

  /** Collects from Jetstream until stopped, on one replica at a time. */
  follow(): Running {
    if (!this.#follows) return { stop: async () => {} };
    const start = (): Running => new Follower(this.#parts, this.#intake, this.#staging, this.#health);
    return whileLeased(this.#parts, this.#parts.keys.jetstreamLease, start);
  }

  /** Reads only Redis. */
  async status(): Promise<IngestStatus> {
    const { redis, keys, settings } = this.#parts;
    const [search, recheck, live, mark, staged, waiting, [state, cursor]] = await Promise.all([
      this.#health.of('search'),
      this.#health.of('recheck'),
      this.#health.of('jetstream'),
      this.#search.mark(),
      redis.hlen(keys.stagedPosts),
      redis.hlen(keys.awaitedPosts),
      redis.mget(keys.jetstreamState, keys.jetstreamCursor),
    ]);
    const { host, failure }: StreamState = state ? JSON.parse(state) : { host: null, failure: null };
    const lastEventAt = dateOf(Number(cursor) / 1000);
    const searchError = this.#searches ? search.error : null;
    const liveError = failure ?? (this.#follows && waiting > 0 ? live.error : null);
    // A few accounts can be silent for days, so there an open connection is success.
    const heardAt = host && settings.handles.length > 0 ? dateOf(Date.now()) : lastEventAt;
    const successes = [search.lastSuccessAt, live.lastSuccessAt, liveError && !failure ? null : heardAt];
    return {
      lastSuccessAt: successes.filter(Boolean).sort().at(-1) ?? null,
      error: searchError ?? liveError ?? recheck.error,
      search: {
        enabled: this.#searches,
        lastSuccessAt: search.lastSuccessAt,
        error: searchError,
        newestAt: dateOf(mark?.newest),
        catchingUp: Boolean(mark?.gaps.length),
        staged,
      },
      jetstream: { enabled: this.#follows, host, lastEventAt, waiting, error: liveError },
      recheck,
    };
  }
}

function dateOf(ms: number | undefined): string | null {
  return ms ? new Date(ms).toISOString() : null;
}
