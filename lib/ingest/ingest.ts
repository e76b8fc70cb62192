import { sayTags } from '../base/hashtags.ts';
import { Health, type JobHealth } from '../base/health.ts';
import { type Running, whileLeased } from '../base/lease.ts';
import type { PostView } from '../bluesky/post-view.ts';
import { parsePostUri } from '../collection/post.ts';
import { batches } from '../collection/store.ts';
import type { IngestDeps } from './deps.ts';
import { collectedHashtags, ingestKeys } from './deps.ts';
import { HistoryImport } from './history-import.ts';
import { type IngestResult, Intake } from './intake.ts';
import { LiveIngest, type StreamState } from './live.ts';
import { recheck } from './recheck.ts';
import { searchHashtags, searchProgress } from './search.ts';

const STORED_AT_ONCE = 500;

interface SearchResult {
  /** Every staged post, oldest first. */
  ids: string[];
  /** Unread posts are left for a later beat. */
  more: boolean;
  /** Why the search stopped early. What it found before that is staged. */
  error?: string;
}

interface StoreResult {
  /** The collection's id, once the post has one. */
  id: string;
  outcome: IngestResult['outcome'] | 'unknown';
}

export interface IngestStatus extends JobHealth {
  hashtags: string[];
  search: JobHealth & { enabled: boolean; newestAt: string | null; catchingUp: boolean; staged: number };
  jetstream: { enabled: boolean; waiting: number } & Record<'host' | 'lastEventAt' | 'error', string | null>;
  recheck: JobHealth;
}

/** Everything between a source of posts and the collection. It calls no model, and every step is safe to repeat. */
export class Ingest {
  readonly history: HistoryImport;
  readonly #deps: IngestDeps;
  readonly #intake: Intake;
  readonly #health: Health;
  readonly #follows: boolean;
  readonly #searches: boolean;

  constructor(deps: Omit<IngestDeps, 'keys'>) {
    const { namespace, sample, bluesky } = deps.settings;
    this.#deps = { ...deps, keys: ingestKeys(namespace) };
    this.#intake = new Intake(this.#deps);
    this.history = new HistoryImport(this.#deps);
    this.#health = new Health(deps);
    this.#follows = !sample && bluesky.jetstreamUrls.length > 0;
    // Bluesky mostly refuses an anonymous search, so it is tried only when nothing else would collect.
    this.#searches = bluesky.login !== undefined || !this.#follows;
  }

  /** One line for start-up. */
  async describe(): Promise<string> {
    const { sample, handles, bluesky } = this.#deps.settings;
    if (sample) return 'the sample: invented posts, offline. Set HASHTAG_TO_WATCH to collect real ones';
    const what = `${sayTags(await collectedHashtags(this.#deps))}${handles.length > 0 ? ` by ${handles.join(', ')}` : ''}`;
    if (!this.#searches)
      return `${what}, live from Jetstream. Set BLUESKY_IDENT and BLUESKY_PASS to add search`;
    const search = `by search ${bluesky.login ? `as ${bluesky.login.identifier}` : 'with no login'}`;
    return this.#follows
      ? `${what}, live from Jetstream and ${search}`
      : `${what}, ${search}. Jetstream is off`;
  }

  /** Stages the hashtags' new posts. No ids means that there is nothing to store. */
  async search(): Promise<SearchResult> {
    const error = this.#searches
      ? await this.#health.attempt('search', () => searchHashtags(this.#intake))
      : undefined;
    // A post that will be held is not worth waking a model for.
    const held = await this.#deps.collection.wouldBeHeld(await this.#stagedViews());
    if (held.length > 0) await this.store(held.map(stagedId));
    const [ids, { catchingUp }] = await Promise.all([this.staged(), searchProgress(this.#deps)]);
    return { ids, more: catchingUp, ...(error && { error }) };
  }

  /** Oldest first. */
  async #stagedViews(): Promise<PostView[]> {
    const rows = await this.#deps.redis.hvals(this.#deps.keys.stagedPosts);
    return rows.map((row): PostView => JSON.parse(row)).sort((a, b) => a.sortAt - b.sortAt);
  }

  /** Posts that search has found and nobody has stored yet. A model handles their ids, never their content. */
  async staged(): Promise<string[]> {
    return [...new Set((await this.#stagedViews()).map(({ uri }) => stagedId(uri)))];
  }

  /** Stores staged posts, each with a first prediction. */
  async store(ids: string[]): Promise<StoreResult[]> {
    const unmatched = new Set(ids);
    const views = (await this.#stagedViews()).filter(({ uri }) => unmatched.has(stagedId(uri)));
    const results: StoreResult[] = [];
    for (const batch of batches(views, STORED_AT_ONCE)) {
      // Jetstream may have stored one meanwhile, and a newer view of it.
      const standing = await this.#deps.collection.standing(batch.map(({ uri }) => uri));
      const ingested = await this.#intake.ingest(batch.filter(({ uri }) => !standing.has(uri)));
      await this.#deps.redis.hdel(this.#deps.keys.stagedPosts, ...batch.map(({ uri }) => uri));
      for (const { uri } of batch) unmatched.delete(stagedId(uri));
      for (const { id } of standing.values()) results.push({ id, outcome: 'unchanged' });
      for (const { uri, id, outcome } of ingested) results.push({ id: id ?? stagedId(uri), outcome });
    }
    const stored = new Set((await this.#deps.collection.posts([...unmatched])).map(({ id }) => id));
    for (const id of unmatched) results.push({ id, outcome: stored.has(id) ? 'unchanged' : 'unknown' });
    return results;
  }

  /** Stores whatever is still staged. */
  async storeStaged(): Promise<StoreResult[]> {
    return this.store(await this.staged());
  }

  /** Fetches posts by AT URI, and stores those that belong. */
  collect(uris: string[]): Promise<IngestResult[]> {
    return this.#intake.collect(uris);
  }

  /** Null if no account has the handle. */
  resolveHandle(handle: string): Promise<string | null> {
    return this.#deps.source.resolveHandle(handle);
  }

  /** One beat's share of the rolling re-check. A failure shows in `status()`. */
  async recheck(): Promise<void> {
    await this.#health.attempt('recheck', () => recheck(this.#intake));
  }

  /** Collects from Jetstream until stopped, on one replica at a time. */
  follow(): Running {
    if (!this.#follows) return { stop: async () => {} };
    const start = (): Running => new LiveIngest(this.#intake, this.#health);
    return whileLeased(this.#deps, this.#deps.keys.jetstreamLease, start);
  }

  /** Reads only Redis. */
  async status(): Promise<IngestStatus> {
    const { redis, keys, settings } = this.#deps;
    const [search, recheck, live, { newest, catchingUp }, staged, waiting, [state, cursor]] =
      await Promise.all([
        this.#health.of('search'),
        this.#health.of('recheck'),
        this.#health.of('jetstream'),
        searchProgress(this.#deps),
        redis.hlen(keys.stagedPosts),
        redis.hlen(keys.pendingPosts),
        redis.mget(keys.jetstreamState, keys.jetstreamCursor),
      ]);
    const { host, failure }: StreamState = state ? JSON.parse(state) : { host: null, failure: null };
    const lastEventAt = dateOf(Number(cursor) / 1000);
    const newestAt = dateOf(newest);
    const searchError = this.#searches ? search.error : null;
    const liveError = failure ?? (this.#follows && waiting > 0 ? live.error : null);
    // A few accounts can be silent for days, so there an open connection is success.
    const heardAt = host && settings.handles.length > 0 ? dateOf(Date.now()) : lastEventAt;
    const successes = [search.lastSuccessAt, live.lastSuccessAt, liveError && !failure ? null : heardAt];
    return {
      hashtags: await collectedHashtags(this.#deps),
      lastSuccessAt: successes.filter(Boolean).sort().at(-1) ?? null,
      error: searchError ?? liveError ?? recheck.error,
      search: { ...search, enabled: this.#searches, error: searchError, newestAt, catchingUp, staged },
      jetstream: { enabled: this.#follows, host, lastEventAt, waiting, error: liveError },
      recheck,
    };
  }
}

/** A staged post has no id in the collection yet, so it goes by its record key. */
function stagedId(uri: string): string {
  return parsePostUri(uri)?.rkey ?? uri;
}

function dateOf(ms: number | undefined): string | null {
  return ms ? new Date(ms).toISOString() : null;
}
