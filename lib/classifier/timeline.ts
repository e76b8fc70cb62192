import type { Model, Usage } from '../models/model.ts';
import type { Catalogue } from './catalogue/catalogue.ts';
import { Shelf } from './history/shelf.ts';
import { CATALOGUE, type Judgement } from './judgement.ts';
import { askModel, FAILURES_IN_A_ROW } from './model/ask.ts';
import { question, systemPrompt } from './model/question.ts';
import { Passage, type PostText } from './reading/passage.ts';
import { resolve } from './resolve.ts';

export interface TimelinePost extends PostText {
  id: string;
  /** Without one, the post has no history. */
  author?: string | undefined;
}

export interface TimelineVerdict extends Judgement {
  source: string;
  usage: Usage | null;
  /** Why the catalogue answered in the model's place. */
  problem?: string;
}

/** Judges posts that are not stored, in the order given, each against those before it. */
export class Timeline {
  readonly #catalogue: Catalogue;
  readonly #model: Model | undefined;
  readonly #shelves = new Map<string, Shelf>();
  #place = 0;
  #failures: string[] = [];

  constructor(catalogue: Catalogue, model?: Model) {
    this.#catalogue = catalogue;
    this.#model = model;
  }

  get name(): string {
    return this.#model?.name ?? CATALOGUE;
  }

  async judge(post: TimelinePost): Promise<TimelineVerdict> {
    const catalogue = this.#catalogue;
    const shelf = (post.author && this.#shelves.get(post.author)) || new Shelf(catalogue);
    const entry = { id: post.id, text: post.text, alt: post.alt, at: this.#place++ };
    const passage = new Passage(catalogue, entry);
    const past = shelf.before(entry);
    const guess = resolve(passage, past);
    let verdict: TimelineVerdict = { source: CATALOGUE, usage: null, ...guess };

    if (this.#model && this.#failures.length >= FAILURES_IN_A_ROW) {
      verdict.problem = this.#failures.at(-1);
    } else if (this.#model) {
      const prompt = { system: systemPrompt(null), question: question(entry, passage, past, guess) };
      const { usage, ...outcome } = await askModel(this.#model, { ...prompt, catalogue, past, guess });
      // Bad answers are what an evaluation is there to count, so only a model that is down ends the asking.
      this.#failures =
        'fault' in outcome && outcome.fault === 'model' ? [...this.#failures, outcome.problem] : [];
      verdict =
        'fault' in outcome
          ? { ...verdict, usage, problem: outcome.problem }
          : { ...outcome.judgement, source: this.#model.name, usage };
    }
    if (post.author) {
      shelf.put(entry, verdict, passage);
      this.#shelves.set(post.author, shelf);
    }
    return verdict;
  }
}
