import type { Logger } from 'pino';
import { classifierModel } from '../../agent/brains/choose.ts';
import { UserError } from '../../lib/base/errors.ts';
import { loadCatalogue } from '../../lib/classifier/catalogue/load.ts';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import { openClassifier } from '../../lib/classifier/open.ts';
import { Timeline, type TimelinePrediction } from '../../lib/classifier/timeline.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { Budget } from '../../lib/models/budget.ts';
import type { Deps } from '../deps.ts';

export function refuseIfOff({ classifier }: Settings): void {
  if (classifier.model !== 'off') return;
  throw new UserError(
    'WATCH_CLASSIFIER_MODEL is off, so nothing is classified. Unset it, or set it to catalogue.',
  );
}

export function openTimeline(settings: Settings): Timeline {
  refuseIfOff(settings);
  return new Timeline(
    loadCatalogue(settings.classifier.catalogueFile, settings.hashtags),
    classifierModel({ settings }),
    settings.classifier.askAll,
  );
}

/** Gives a function that logs why the model failed on a post, once for each cause. */
export function fallbackWarner(logger: Logger): (verdict: TimelinePrediction) => void {
  const told = new Set<string>();
  return ({ problem }) => {
    if (!problem || told.has(problem)) return;
    told.add(problem);
    logger.warn(`${problem} The catalogue answers in its place.`);
  };
}

/** The classifier of stored posts, within the day's budget of model calls. */
export function storedClassifier(deps: Deps): Classifier {
  const { settings, redis } = deps;
  const budget = new Budget(redis, settings.namespace, settings.dailyModelCalls);
  return openClassifier({ ...deps, budget, model: classifierModel(deps) });
}
