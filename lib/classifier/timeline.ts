import type { Model, Usage } from '../models/model.ts';
import type { Catalogue } from './catalogue/catalogue.ts';
import { AuthorIndex } from './history/author-index.ts';
import { askModel, FAILURES_IN_A_ROW, modelPolicy, type NeedsModel, type Request } from './llm/ask.ts';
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
    const prediction = await this.#withModel({ post, parsed, history, guess });
    if (post.author) {
      index.put(entry, prediction, parsed);
      this.#indexes.set(post.author, index);
    }
    return prediction;
  }

  /** The model's answer if one is needed and comes, and otherwise the catalogue's. */
  async #withModel(request: Request): Promise<TimelinePrediction> {
    const model = this.#model;
    const byCatalogue = { source: CATALOGUE, usage: null, ...request.guess };
    if (!model || !this.#needsModel(request.guess)) return byCatalogue;
    if (this.#failures.length >= FAILURES_IN_A_ROW) return { ...byCatalogue, problem: this.#failures.at(-1) };

    const { usage, ...outcome } = await askModel(model, request);
    // Bad answers are what an evaluation is there to count, so only a model that is down ends the asking.
    if ('fault' in outcome && outcome.fault === 'model') this.#failures.push(outcome.problem);
    else this.#failures = [];
    if ('fault' in outcome) return { ...byCatalogue, usage, problem: outcome.problem };
    return { ...outcome.prediction, source: model.name, usage };
  }
}
