import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { Health } from '../base/health.ts';
import type { Collection } from '../collection/collection.ts';
import type { Post } from '../collection/post.ts';
import type { Settings } from '../config/settings.ts';
import type { Budget } from '../models/budget.ts';
import type { Model } from '../models/model.ts';
import { loadCatalogue } from './catalogue/load.ts';
import { watchNames } from './catalogue/names.ts';
import type { Classifier, JudgingOptions, ReclassifyOptions, Tally } from './classifier.ts';
import { CATALOGUE } from './judgement.ts';
import { noClassifier } from './off.ts';
import { byTime, CatalogueJudge } from './stored/by-catalogue.ts';
import { ModelJudge } from './stored/by-model.ts';
import { Histories, PAGE } from './stored/histories.ts';
import { Retries } from './stored/retries.ts';
import { isJudgedByModel } from './stored/revision.ts';

export interface ClassifierParts {
  settings: Settings;
  redis: Redis;
  collection: Collection;
  /** With none, the catalogue judges alone. */
  model: Model | undefined;
  budget: Budget;
  logger: Logger;
}

/** The classifier that the settings choose. Throws `UserError` for a catalogue file that cannot be read. */
export function openClassifier(parts: ClassifierParts): Classifier {
  const { settings, redis, collection, model } = parts;
  if (settings.classifier.model === 'off') return { ...noClassifier, store: collection.store };
  const prefix = `${settings.namespace}wristcheck:`;
  const catalogue = loadCatalogue(settings.classifier.catalogueFile, settings.hashtag);
  const histories = new Histories(collection, catalogue);
  redis.on('ready', () => histories.forget());
  const shared = { ...parts, catalogue, histories };
  const byCatalogue = new CatalogueJudge({
    ...shared,
    unsettledKey: `${prefix}unsettled-authors`,
    hasModel: !!model,
  });
  const retries = new Retries(redis, `${prefix}classifier-retries`);
  const byModel =
    model &&
    new ModelJudge({
      ...shared,
      model,
      retries,
      health: new Health(parts),
      showPicture: settings.classifier.showPicture,
    });

  /** With a model, only its verdicts are counted: the catalogue's are a stopgap. */
  async function judge(posts: Post[], afresh: boolean, options: JudgingOptions): Promise<Tally> {
    const judged = await byCatalogue.judge(
      posts.filter(({ meta }) => afresh || !meta),
      afresh,
    );
    if (byModel) return byModel.judge(posts.toSorted(byTime), options);
    options.onProgress?.(judged);
    return { judged: judged.length, deferred: 0, problem: null };
  }

  function mayReplace(post: Post, { replaceModelVerdicts }: ReclassifyOptions): boolean {
    return !!model || !!replaceModelVerdicts || !isJudgedByModel(post);
  }

  return {
    get name(): string {
      return model?.name ?? CATALOGUE;
    },
    names: watchNames(catalogue),

    store: (posts) => byCatalogue.store(posts),
    judgeAtOnce: (ids) => byCatalogue.judgeIfNew(ids),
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
      return unjudged > 0 || (await byCatalogue.isUnsettled()) || ((await byModel?.hasWork()) ?? false);
    },

    async workOff(options = {}) {
      const onProgress = byModel ? undefined : options.onProgress;
      let judged = 0;
      while (!options.signal?.aborted) {
        const verdicts = await byCatalogue.judge(await collection.unjudged(PAGE), false);
        if (verdicts.length === 0) break;
        onProgress?.(verdicts);
        judged += verdicts.length;
      }
      judged += await byCatalogue.settle({ ...options, onProgress });
      return byModel?.workOff(options) ?? { judged, deferred: 0, problem: null };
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
