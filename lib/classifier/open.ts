import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { Health } from '../base/health.ts';
import type { Collection } from '../collection/collection.ts';
import type { Post } from '../collection/post.ts';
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
import { byTime, CatalogueJob } from './jobs/catalogue-job.ts';
import { AuthorIndexCache, PAGE } from './jobs/index-cache.ts';
import { ModelJob } from './jobs/model-job.ts';
import { Retries } from './jobs/retries.ts';
import { isByModel } from './jobs/revision.ts';
import { watchNames } from './names.ts';
import { CATALOGUE } from './prediction.ts';

export interface ClassifierDeps {
  settings: Settings;
  redis: Redis;
  collection: Collection;
  /** With none, the catalogue judges alone. */
  model: Model | undefined;
  budget: Budget;
  logger: Logger;
}

/** The classifier that the settings choose. Throws `UserError` for a catalogue file that cannot be read. */
export function openClassifier(deps: ClassifierDeps): Classifier {
  const { settings, redis, collection, model } = deps;
  if (settings.classifier.model === 'off') return { ...noClassifier, store: collection.store };
  const prefix = `${settings.namespace}wristcheck:`;
  const catalogue = loadCatalogue(settings.classifier.catalogueFile, settings.hashtag);
  const cache = new AuthorIndexCache(collection, catalogue);
  redis.on('ready', () => cache.forget());
  const shared = { ...deps, catalogue, cache };
  const byCatalogue = new CatalogueJob({
    ...shared,
    staleKey: `${prefix}unsettled-authors`,
    hasModel: !!model,
  });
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

  /** With a model, only its verdicts are counted: the catalogue's are a stopgap. */
  async function judge(posts: Post[], afresh: boolean, options: ClassifyOptions): Promise<ClassifyResult> {
    const judged = await byCatalogue.classify(
      posts.filter(({ meta }) => afresh || !meta),
      afresh,
    );
    if (byModel) return byModel.classify(posts.toSorted(byTime), options);
    options.onProgress?.(judged);
    return { judged: judged.length, deferred: 0, problem: null };
  }

  function mayReplace(post: Post, { replaceModelVerdicts }: ReclassifyOptions): boolean {
    return !!model || !!replaceModelVerdicts || !isByModel(post);
  }

  return {
    get name(): string {
      return model?.name ?? CATALOGUE;
    },
    names: watchNames(catalogue),

    store: (posts) => byCatalogue.store(posts),
    classifyAtOnce: (ids) => byCatalogue.classifyIfNew(ids),
    classify: async (ids, options = {}) => judge(await collection.posts([...new Set(ids)]), false, options),
    reclassify: async (ids, options = {}) => judge(await collection.posts([...new Set(ids)]), true, options),

    async reclassifyAll(options = {}) {
      const onProgress = byModel ? undefined : options.onProgress;
      const rereads = (post: Post): boolean => mayReplace(post, options);
      const count = await byCatalogue.walkAll({ ...options, onProgress, rereads, afresh: true });
      return byModel ? { judged: 0, queued: count } : { judged: count, queued: 0 };
    },

    async preview(which, options) {
      const rereads = (post: Post): boolean =>
        which === 'all' ? mayReplace(post, options) : !post.meta || (post.provisional && !!model);
      await byCatalogue.walkAll({ ...options, rereads, afresh: true, dryRun: true });
    },

    async hasWork() {
      const { unjudged } = await collection.backlog();
      return unjudged > 0 || (await byCatalogue.hasStaleAuthors()) || ((await byModel?.hasWork()) ?? false);
    },

    async processBacklog(options = {}) {
      const onProgress = byModel ? undefined : options.onProgress;
      let judged = 0;
      while (!options.signal?.aborted) {
        const verdicts = await byCatalogue.classify(await collection.unjudged(PAGE), false);
        if (verdicts.length === 0) break;
        onProgress?.(verdicts);
        judged += verdicts.length;
      }
      judged += await byCatalogue.reclassifyStale({ ...options, onProgress });
      return byModel?.processBacklog(options) ?? { judged, deferred: 0, problem: null };
    },

    async status() {
      const { unjudged, provisional } = await collection.backlog();
      // Without a model, verdicts that once waited for one are simply the verdicts.
      const waiting = byModel ? provisional : 0;
      const error = waiting > 0 ? ((await byModel?.problem()) ?? null) : null;
      return { name: this.name, unjudged, provisional: waiting, error };
    },
  };
}
