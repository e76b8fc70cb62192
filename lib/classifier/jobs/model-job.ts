import type { Health } from '../../base/health.ts';
import type { Collection } from '../../collection/collection.ts';
import type { Picture, Post } from '../../collection/post.ts';
import type { Budget } from '../../models/budget.ts';
import type { Model } from '../../models/model.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { ClassifyOptions, ClassifyResult } from '../classifier.ts';
import { type Evidence, gatherEvidence } from '../features/evidence.ts';
import { askModel, BUDGET_SPENT, FAILURES_IN_A_ROW, type Failure } from '../llm/ask.ts';
import { type Pictures, shortlist } from '../llm/prompt.ts';
import { ParsedPost } from '../mentions/parsed-post.ts';
import { predict } from '../predict.ts';
import { CATALOGUE, type Prediction, verdictOf } from '../prediction.ts';
import { type AuthorIndexCache, indexedPostOf } from './index-cache.ts';
import type { Retries } from './retries.ts';

interface Deps {
  model: Model;
  showPicture: boolean;
  collection: Collection;
  catalogue: Catalogue;
  cache: AuthorIndexCache;
  retries: Retries;
  budget: Budget;
  health: Health;
}

const BATCH = 50;
const MAX_COVERS = 6;

/** Has the model classify the posts whose verdicts are provisional. */
export class ModelJob {
  readonly #deps: Deps;
  /** A tool and `processBacklog` may both come for a post, and one call is enough. */
  readonly #underWay = new Map<string, Promise<unknown>>();

  constructor(deps: Deps) {
    this.#deps = deps;
  }

  async classify(posts: Post[], options: ClassifyOptions): Promise<ClassifyResult> {
    const ids = posts.map(({ id }) => id);
    const done = await this.#run(ids, options);
    const left = (await this.#deps.collection.posts(ids)).filter(({ provisional }) => provisional);
    return { ...done, deferred: left.length };
  }

  /** The whole backlog, oldest first. */
  async processBacklog(options: ClassifyOptions): Promise<ClassifyResult> {
    const { collection, retries, health } = this.#deps;
    const waiting = options.byOperator ? new Set<string>() : (await retries.read()).waiting;
    const done = await this.#run(this.#backlog(waiting), options);
    const { provisional: deferred } = await collection.backlog();
    if (deferred === 0) await Promise.all([retries.clear(), health.forgetFailures(['classifier'])]);
    return { ...done, deferred };
  }

  async hasWork(): Promise<boolean> {
    const { retries, budget } = this.#deps;
    const [{ isBackingOff, waiting }, { left }] = await Promise.all([retries.read(), budget.status()]);
    return !isBackingOff && left > 0 && !(await this.#backlog(waiting).next()).done;
  }

  /** Why posts are waiting, if something is wrong. */
  async problem(): Promise<string | null> {
    const { health, budget } = this.#deps;
    return (await budget.status()).left === 0 ? BUDGET_SPENT : (await health.of('classifier')).error;
  }

  /** Gives each post once, though it may still be provisional afterwards. */
  async *#backlog(waiting: Set<string>): AsyncGenerator<string> {
    const given = new Set(waiting);
    for (let stuck = waiting.size; ; ) {
      const posts = await this.#deps.collection.provisional(stuck + BATCH);
      const fresh = posts.filter(({ id }) => !given.has(id));
      if (fresh.length === 0 && posts.length < stuck + BATCH) return;
      stuck = posts.length - fresh.length;
      for (const { id } of fresh) {
        given.add(id);
        yield id;
      }
    }
  }

  /** One post at a time, since each answer is part of the next post's history. */
  async #run(
    ids: string[] | AsyncIterable<string>,
    options: ClassifyOptions,
  ): Promise<Omit<ClassifyResult, 'deferred'>> {
    const { retries, health } = this.#deps;
    const { isBackingOff } = await retries.read();
    if (isBackingOff && !options.byOperator) return { judged: 0, problem: await this.problem() };
    let problem: string | null = null;
    let judged = 0;
    let failures = 0;
    for await (const id of ids) {
      if (options.signal?.aborted) break;
      const outcome = await this.#classifyOne(id, options);
      if (outcome === 'skipped') continue;
      if (outcome === 'judged') {
        judged++;
        failures = 0;
        continue;
      }
      problem = outcome.problem;
      if (outcome.fault === 'budget') break;
      await health.report('classifier', problem);
      if (outcome.fault === 'answer') {
        await retries.postFailed(id);
        if (++failures < FAILURES_IN_A_ROW) continue;
      }
      await retries.modelFailed();
      break;
    }
    return { judged, problem };
  }

  async #classifyOne(id: string, options: ClassifyOptions): Promise<'judged' | 'skipped' | Failure> {
    // The call under way may stop at the budget, which does not bind an operator, so theirs waits and tries again.
    while (options.byOperator && this.#underWay.has(id)) await Promise.allSettled([this.#underWay.get(id)]);
    if (this.#underWay.has(id)) return 'skipped';
    const asking = this.#askIfDue(id, options).finally(() => this.#underWay.delete(id));
    this.#underWay.set(id, asking);
    return asking;
  }

  async #askIfDue(id: string, options: ClassifyOptions): Promise<'judged' | 'skipped' | Failure> {
    try {
      const post = await this.#deps.collection.post(id);
      return post?.provisional && !post.corrected ? await this.#ask(post, options) : 'skipped';
    } catch (error) {
      if (options.signal?.aborted) return 'skipped';
      throw error;
    }
  }

  async #ask(post: Post, { byOperator, signal, onProgress }: ClassifyOptions): Promise<'judged' | Failure> {
    const { model, showPicture, collection, catalogue, cache, retries, budget, health } = this.#deps;
    const entry = indexedPostOf(post);
    const parsed = new ParsedPost(catalogue, entry);
    const history = await cache.historyOf(post);
    const guess = predict(parsed, history);
    const outcome = guess.taught
      ? { prediction: guess }
      : await askModel(health.timing('classifier', model), {
          post: entry,
          parsed,
          history,
          guess,
          signal,
          houseRules: await collection.note('house_rules'),
          pictures: showPicture
            ? await this.#pictures(post, gatherEvidence(parsed, history), guess)
            : undefined,
          mayCall: byOperator ? undefined : () => budget.reserveCall(),
        });
    if ('fault' in outcome) return outcome;
    const judged = [
      { id: post.id, verdict: verdictOf(outcome.prediction, guess.taught ? CATALOGUE : model.name) },
    ];
    await collection.recordVerdicts(judged);
    await Promise.all([retries.succeeded(post.id), health.report('classifier', null)]);
    onProgress?.(judged);
    return 'judged';
  }

  /** The post's picture and, if its words name no watch, the covers of the author's likeliest watches. */
  async #pictures({ pictures }: Post, evidence: Evidence, guess: Prediction): Promise<Pictures | undefined> {
    const { collection } = this.#deps;
    const own = addressOf(pictures[0]);
    if (!own) return undefined;
    const covers = new Map<string, string>();
    for (const { id } of evidence.main ? [] : shortlist(evidence, guess).slice(0, MAX_COVERS)) {
      const firstPost = await collection.post(id);
      const [watch] = await collection.watchesById(firstPost?.watchIds ?? []);
      const cover = addressOf(watch?.cover.picture);
      if (cover) covers.set(id, cover);
    }
    return { own, covers };
  }
}

/** The provider fetches it, so the sample's own pictures are of no use. */
function addressOf(picture: Picture | undefined): string | undefined {
  return picture && /^https?:/.test(picture.thumb) ? picture.thumb : undefined;
}
