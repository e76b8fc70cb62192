import type { PostVerdict } from '../collection/classification.ts';
import type { Stored } from '../collection/collection.ts';
import type { IncomingPost } from '../collection/post.ts';

export interface ClassifyOptions {
  /** An operator asked for it, so the daily budget does not apply. */
  byOperator?: boolean;
  /** Stops the work between posts. What was classified until then is kept. */
  signal?: AbortSignal;
  onProgress?: (judged: PostVerdict[]) => void;
}

export interface ReclassifyOptions extends ClassifyOptions {
  /** With no model set, the catalogue replaces a model's verdicts too. That cannot be undone. */
  replaceModelVerdicts?: boolean | undefined;
}

export interface ClassifyResult {
  /** Verdicts recorded, by the catalogue or the model. */
  judged: number;
  /** Posts that still wait for the model. They keep the catalogue's verdict, and are tried again. */
  deferred: number;
  /** Why, in a sentence for the operator. */
  problem: string | null;
}

/** What the catalogue knows of names, for `agent/language` and the tools. */
export interface WatchNames {
  /** "Brew Metric PVD Black" is Brew's "Metric PVD Black". An unknown brand is taken to be the first word. */
  split(name: string): { brand: string; model: string | null };
  /** "JLC" is Jaeger-LeCoultre. An unknown brand stays as written. */
  spell(brand: string): string;
  /** A name cut down to the catalogue's own words and a short reference, so safe to post. Null for an unknown brand. */
  publicName(brand: string, model?: string | null): string | null;
  /** A text cut into names, colours, styles and other words: "blue BB58s" has two. */
  terms(text: string): Term[];
  /** A watch's name as far as its model line, which other people's watches share: "Omega Speedmaster". */
  line(watch: { brand: string | null; model: string | null }): string;
}

export interface Term {
  /** Without case or accents, and in the singular if the catalogue knows that. */
  words: string[];
  /** The brands and model lines that it can name. */
  names: { brand: string; line: string[] | null; traits: string[]; colours: string[]; isSure: boolean }[];
  /** Navy is `blue`. */
  colour?: string;
  /** A dive watch is a `diver`. */
  trait?: string;
  /** It is a colour, a style, or a name that needs no brand beside it. */
  isKnown: boolean;
}

/**
 * Classifies stored posts. Unknown ids and posts that an operator has classified are passed over,
 * and a model's failure is reported in the result, never thrown.
 */
export interface Classifier {
  /** `catalogue`, the model's name, or `off`, with which nothing is ever classified. */
  readonly name: string;
  readonly names: WatchNames;
  /** Stores posts, and gives the new ones the catalogue's verdict, as a rule in the same write. Calls no model. */
  store(posts: IncomingPost[]): Promise<Stored[]>;
  /** Gives posts that have no verdict the catalogue's, at once and in any order. Calls no model. */
  classifyAtOnce(ids: string[]): Promise<void>;
  /** `classifyAtOnce`, then the model for those that it has not classified. */
  classify(ids: string[], options?: ClassifyOptions): Promise<ClassifyResult>;
  /** Classifies these again from scratch, and asks the model however sure the catalogue is. */
  reclassify(ids: string[], options?: ClassifyOptions): Promise<ClassifyResult>;
  /** The catalogue renews at once every verdict that is no model's. What needs a model joins the backlog. */
  reclassifyAll(options?: ReclassifyOptions): Promise<{ judged: number; queued: number }>;
  /** The catalogue's verdicts on the posts that have none, or on all. Writes nothing and calls no model. */
  preview(which: 'unclassified' | 'all', options: ReclassifyOptions): Promise<void>;
  /** Whether `processBacklog` could do anything now. Cheap, and calls no model. */
  hasWork(): Promise<boolean>;
  /** Finishes what is left: unclassified posts, histories that a backfill changed, then the model's backlog. */
  processBacklog(options?: ClassifyOptions): Promise<ClassifyResult>;
  status(): Promise<ClassifierStatus>;
}

export interface ClassifierStatus {
  name: string;
  unclassified: number;
  provisional: number;
  /** Why the model's last call failed, if it did. */
  error: string | null;
}

const NOTHING: ClassifyResult = { judged: 0, deferred: 0, problem: null };

/** `WATCH_CLASSIFIER_MODEL=off`: a gallery of anything, in which no post is classified. */
export const noClassifier: Omit<Classifier, 'store'> = {
  name: 'off',
  names: {
    split(name) {
      const [brand = '', ...model] = name.trim().split(/\s+/);
      return { brand, model: model.join(' ') || null };
    },
    spell: (brand) => brand.trim(),
    publicName: () => null,
    terms: () => [],
    line: ({ brand, model }) => [brand, model].filter(Boolean).join(' '),
  },
  classifyAtOnce: async () => undefined,
  classify: async () => NOTHING,
  reclassify: async () => NOTHING,
  reclassifyAll: async () => ({ judged: 0, queued: 0 }),
  preview: async () => undefined,
  hasWork: async () => false,
  processBacklog: async () => NOTHING,
  status: async () => ({ name: 'off', unclassified: 0, provisional: 0, error: null }),
};
