import type { Model, Usage } from '../models/model.ts';
import type { Catalogue } from './catalogue/catalogue.ts';
import { AuthorIndex } from './history/author-index.ts';
import { askModel, FAILURES_IN_A_ROW, modelPolicy, type NeedsModel } from './llm/ask.ts';
import { ParsedPost, type PostText } from './mentions/parsed-post.ts';
import { predict } from './predict.ts';
import { CATALOGUE, type Prediction } from './prediction.ts';

export interface TimelinePost extends PostText {
  id: string;
  /** Without one, the post has no history. */
  author?: string | undefined;
}

export interface TimelinePrediction extends Prediction {
  source: string;
  usage: Usage | null;
  /** Why the catalogue answered in the model's place. */
  problem?: string;
}

/** Classifies posts that are not stored, in the order given, each against those before it. */
export class Timeline {
  readonly #catalogue: Catalogue;
  readonly #model: Model | undefined;
  readonly #needsModel: NeedsModel;
  readonly #indexes = new Map<string, AuthorIndex>();
  #place = 0;
  #failures: string[] = [];

  constructor(catalogue: Catalogue, model?: Model, askAll = false) {
    // A file has no pictures.
    this.#needsModel = modelPolicy({ askAll, showPicture: false });
    this.#catalogue = catalogue;
    this.#model = model;
  }

  get name(): string {
    return this.#model?.name ?? CATALOGUE;
  }

  async classify(post: TimelinePost): Promise<TimelinePrediction> {
    const catalogue = this.#catalogue;
    const index = (post.author && this.#indexes.get(post.author)) || new AuthorIndex(catalogue);
    const entry = { id: post.id, text: post.text, alt: post.alt, at: this.#place++ };
    const parsed = new ParsedPost(catalogue, entry);
    const history = index.before(entry);
    const guess = predict(parsed, history);
    let prediction: TimelinePrediction = { source: CATALOGUE, usage: null, ...guess };

    const model = this.#needsModel(guess) ? this.#model : undefined;
    if (model && this.#failures.length >= FAILURES_IN_A_ROW) {
      prediction.problem = this.#failures.at(-1);
    } else if (model) {
      const { usage, ...outcome } = await askModel(model, { post, parsed, history, guess });
      // Bad answers are what an evaluation is there to count, so only a model that is down ends the asking.
      this.#failures =
        'fault' in outcome && outcome.fault === 'model' ? [...this.#failures, outcome.problem] : [];
      prediction =
        'fault' in outcome
          ? { ...prediction, usage, problem: outcome.problem }
          : { ...outcome.prediction, source: model.name, usage };
    }
    if (post.author) {
      index.put(entry, prediction, parsed);
      this.#indexes.set(post.author, index);
    }
    return prediction;
  }
}
