import type { Health } from '../../base/health.ts';
import type { Collection } from '../../collection/collection.ts';
import type { Post } from '../../collection/post.ts';
import type { Budget } from '../../models/budget.ts';
import type { Model } from '../../models/model.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { JudgingOptions, Tally } from '../classifier.ts';
import { CATALOGUE, verdictOf } from '../judgement.ts';
import { askModel, BUDGET_SPENT, FAILURES_IN_A_ROW, type Failure } from '../model/ask.ts';
import { question, systemPrompt } from '../model/question.ts';
import { Passage } from '../reading/passage.ts';
import { resolve } from '../resolve.ts';
import { entryOf, type Histories } from './histories.ts';
import type { Retries } from './retries.ts';

interface Parts {
  model: Model;
  showPicture: boolean;
  collection: Collection;
  catalogue: Catalogue;
  histories: Histories;
  retries: Retries;
  budget: Budget;
  health: Health;
}

const BATCH = 50;

/** Has the model judge the posts whose verdicts are provisional. */
export class ModelJudge {
  readonly #parts: Parts;
  /** A tool and the sweep may both come for a post, and one call is enough. */
  readonly #underWay = new Map<string, Promise<unknown>>();

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  async judge(posts: Post[], options: JudgingOptions): Promise<Tally> {
    const ids = posts.map(({ id }) => id);
    const done = await this.#run(ids, options);
    const left = (await this.#parts.collection.posts(ids)).filter(({ provisional }) => provisional);
    return { ...done, deferred: left.length };
  }

  /** The whole backlog, oldest first. */
  async workOff(options: JudgingOptions): Promise<Tally> {
    const { collection, retries, health } = this.#parts;
    const waiting = options.byOperator ? new Set<string>() : (await retries.read()).waiting;
    const done = await this.#run(this.#backlog(waiting), options);
    const { provisional: deferred } = await collection.backlog();
    if (deferred === 0) await Promise.all([retries.clear(), health.forgetFailures(['classifier'])]);
    return { ...done, deferred };
  }

  async hasWork(): Promise<boolean> {
    const { retries, budget } = this.#parts;
    const [{ isModelResting, waiting }, { left }] = await Promise.all([retries.read(), budget.status()]);
    return !isModelResting && left > 0 && !(await this.#backlog(waiting).next()).done;
  }

  /** Why posts are waiting, if something is wrong. */
  async problem(): Promise<string | null> {
    const { health, budget } = this.#parts;
    return (await budget.status()).left === 0 ? BUDGET_SPENT : (await health.of('classifier')).error;
  }

  /** Gives each post once, though it may still be provisional afterwards. */
  async *#backlog(waiting: Set<string>): AsyncGenerator<string> {
    const given = new Set(waiting);
    for (let stuck = waiting.size; ; ) {
      const posts = await this.#parts.collection.provisional(stuck + BATCH);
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
    options: JudgingOptions,
  ): Promise<Omit<Tally, 'deferred'>> {
    const { retries, health } = this.#parts;
    const { isModelResting } = await retries.read();
    if (isModelResting && !options.byOperator) return { judged: 0, problem: await this.problem() };
    let problem: string | null = null;
    let [judged, failures] = [0, 0];
    for await (const id of ids) {
      if (options.signal?.aborted) break;
      const outcome = await this.#judgeOne(id, options);
      if (outcome === 'judged') [judged, failures] = [judged + 1, 0];
      if (typeof outcome === 'string') continue;
      ({ problem } = outcome);
      if (outcome.fault === 'budget') break;
      await health.report('classifier', problem);
      if (outcome.fault === 'answer') await retries.postFailed(id);
      if (outcome.fault === 'answer' && ++failures < FAILURES_IN_A_ROW) continue;
      await retries.modelFailed();
      break;
    }
    return { judged, problem };
  }

  async #judgeOne(id: string, options: JudgingOptions): Promise<'judged' | 'passed' | Failure> {
    // The sweep may come away empty for want of budget, which does not bind an operator.
    while (options.byOperator && this.#underWay.has(id)) await Promise.allSettled([this.#underWay.get(id)]);
    if (this.#underWay.has(id)) return 'passed';
    const judging = this.#askIfDue(id, options).finally(() => this.#underWay.delete(id));
    this.#underWay.set(id, judging);
    return judging;
  }

  async #askIfDue(id: string, options: JudgingOptions): Promise<'judged' | 'passed' | Failure> {
    try {
      const post = await this.#parts.collection.post(id);
      return post?.provisional && !post.corrected ? await this.#ask(post, options) : 'passed';
    } catch (error) {
      if (options.signal?.aborted) return 'passed';
      throw error;
    }
  }

  async #ask(post: Post, { byOperator, signal, onProgress }: JudgingOptions): Promise<'judged' | Failure> {
    const { model, showPicture, collection, catalogue, histories, retries, budget, health } = this.#parts;
    const entry = entryOf(post);
    const passage = new Passage(catalogue, entry);
    const past = await histories.pastOf(post);
    const guess = resolve(passage, past);
    const outcome = guess.taught
      ? { judgement: guess }
      : await askModel(health.timing('classifier', model), {
          ...{ catalogue, past, guess, signal },
          system: systemPrompt(await collection.note('house_rules')),
          question: question(entry, passage, past, guess),
          pictureUrl: showPicture ? firstPicture(post) : undefined,
          mayCall: byOperator ? undefined : () => budget.reserveCall(),
        });
    if ('fault' in outcome) return outcome;
    const judged = [
      { id: post.id, verdict: verdictOf(outcome.judgement, guess.taught ? CATALOGUE : model.name) },
    ];
    await collection.recordVerdicts(judged);
    await Promise.all([retries.succeeded(post.id), health.report('classifier', null)]);
    onProgress?.(judged);
    return 'judged';
  }
}

/** The provider fetches it, so the sample's own drawings are of no use. */
function firstPicture({ pictures }: Post): string | undefined {
  const url = pictures[0]?.thumb;
  return url && /^https?:/.test(url) ? url : undefined;
}
