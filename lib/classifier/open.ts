import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { Health } from '../base/health.ts';
import type { PostVerdict } from '../collection/classification.ts';
import type { Collection } from '../collection/collection.ts';
import type { Post } from '../collection/post.ts';
import { byTime } from '../collection/record.ts';
import type { Settings } from '../config/settings.ts';
import type { Budget } from '../models/budget.ts';
import type { Model } from '../models/model.ts';
import { loadCatalogue } from './catalogue/load.ts';
import {
  type Classifier,
  type ClassifyOptions,
  type ClassifyResult,
  noClassifier,
  type ReclassifyOptions,
} from './classifier.ts';
import { CatalogueJob } from './jobs/catalogue-job.ts';
import { AuthorIndexCache, PAGE } from './jobs/index-cache.ts';
import { ModelJob } from './jobs/model-job.ts';
import { Retries } from './jobs/retries.ts';
import { isByModel } from './jobs/revision.ts';
import { modelPolicy } from './llm/ask.ts';
import { watchNames } from './names.ts';
import { CATALOGUE } from './prediction.ts';

export interface ClassifierDeps {
  settings: Settings;
  redis: Redis;
  collection: Collection;
  /** With none, the catalogue classifies alone. */
  model: Model | undefined;
  budget: Budget;
  logger: Logger;
}

/** Counts and reports the catalogue's verdicts that wait for no model. */
class Progress {
  judged = 0;
  readonly #options: ClassifyOptions;

  constructor(options: ClassifyOptions) {
    this.#options = options;
  }

  readonly add = (verdicts: PostVerdict[]): void => {
    const final = verdicts.filter(({ verdict }) => !verdict.provisional);
    this.judged += final.length;
    this.#options.onProgress?.(final);
  };

  resultWith(byModel: ClassifyResult = { judged: 0, deferred: 0, problem: null }): ClassifyResult {
    return { ...byModel, judged: this.judged + byModel.judged };
  }
}

/** The classifier that the settings choose. Throws `UserError` for a catalogue file that cannot be read. */
export function openClassifier(deps: ClassifierDeps): Classifier {
  const { settings, redis, collection, model } = deps;
  if (settings.classifier.model === 'off') return { ...noClassifier, store: collection.store };
  const prefix = `${settings.namespace}wristcheck:`;
  const catalogue = loadCatalogue(settings.classifier.catalogueFile, settings.hashtags);
  const cache = new AuthorIndexCache(collection, catalogue);
  redis.on('ready', () => cache.forget());
  const shared = { ...deps, catalogue, cache };
  const catalogueJob = (askAll: boolean): CatalogueJob =>
    new CatalogueJob({
      ...shared,
      staleKey: `${prefix}unsettled-authors`,
      needsModel: model && modelPolicy({ ...settings.classifier, askAll }),
    });
  const byCatalogue = catalogueJob(settings.classifier.askAll);
  /** Whoever has one post reclassified doubts it, so the model is asked. */
  const alwaysAsking = catalogueJob(true);
  const retries = new Retries(redis, `${prefix}classifier-retries`);
  const byModel =
    model &&
    new ModelJob({
      ...shared,
      model,
      retries,
      health: new Health(deps),
      showPicture: settings.classifier.showPicture,
    });

  /** An owner may have added one since the start. */
  async function passOverHashtags(): Promise<void> {
    for (const { name } of await collection.hashtagList()) catalogue.passOver(name);
  }

  async function classify(ids: string[], afresh: boolean, options: ClassifyOptions): Promise<ClassifyResult> {
    const [posts] = await Promise.all([collection.posts([...new Set(ids)]), passOverHashtags()]);
    const progress = new Progress(options);
    const due = posts.filter(({ meta }) => afresh || !meta);
    progress.add(await (afresh ? alwaysAsking : byCatalogue).classify(due, afresh));
    return progress.resultWith(await byModel?.classify(posts.toSorted(byTime), options));
  }

  function mayReplace(post: Post, { replaceModelVerdicts }: ReclassifyOptions): boolean {
    return !!model || !!replaceModelVerdicts || !isByModel(post);
  }

  return {
    get name(): string {
      return model?.name ?? CATALOGUE;
    },
    names: watchNames(catalogue),

    store: (posts) => passOverHashtags().then(() => byCatalogue.store(posts)),
    classifyAtOnce: (ids) => byCatalogue.classifyIfNew(ids),
    classify: (ids, options = {}) => classify(ids, false, options),
    reclassify: (ids, options = {}) => classify(ids, true, options),

    async reclassifyAll(options = {}) {
      await passOverHashtags();
      const progress = new Progress(options);
      const rereads = (post: Post): boolean => mayReplace(post, options);
      const count = await byCatalogue.walkAll({
        ...options,
        onProgress: progress.add,
        rereads,
        afresh: true,
      });
      return { judged: progress.judged, queued: count - progress.judged };
    },

    async preview(which, options) {
      const rereads = (post: Post): boolean =>
        which === 'all' ? mayReplace(post, options) : !post.meta || (post.provisional && !!model);
      await byCatalogue.walkAll({ ...options, rereads, afresh: true, dryRun: true });
    },

    async hasWork() {
      const { unclassified } = await collection.backlog();
      return (
        unclassified > 0 || (await byCatalogue.hasStaleAuthors()) || ((await byModel?.hasWork()) ?? false)
      );
    },

    async processBacklog(options = {}) {
      const progress = new Progress(options);
      while (!options.signal?.aborted) {
        const judged = await byCatalogue.classify(await collection.unclassified(PAGE), false);
        if (judged.length === 0) break;
        progress.add(judged);
      }
      await byCatalogue.reclassifyStale({ ...options, onProgress: progress.add });
      return progress.resultWith(await byModel?.processBacklog(options));
    },

    async status() {
      const { unclassified, provisional } = await collection.backlog();
      // Without a model, verdicts that once waited for one are simply the verdicts.
      const waiting = byModel ? provisional : 0;
      const error = waiting > 0 ? ((await byModel?.problem()) ?? null) : null;
      return { name: this.name, unclassified, provisional: waiting, error };
    },
  };
}
