import { classifierModel } from '../../agent/brains/choose.ts';
import { UserError } from '../../lib/base/errors.ts';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import { openClassifier } from '../../lib/classifier/open.ts';
import { ingestKeys } from '../../lib/ingest/keys.ts';
import { openBluesky } from '../../lib/ingest/open-bluesky.ts';
import type { IngestParts } from '../../lib/ingest/parts.ts';
import { Budget } from '../../lib/models/budget.ts';
import { askCodeIfAttended } from '../ask-code.ts';
import type { Context } from '../context.ts';

/** An import has nothing else to do, so it waits out any likely rate limit. */
const LONGEST_WAIT_MS = 3600_000;

/** What a command that imports posts works with. */
export function importParts(context: Context): IngestParts & { source: Bluesky; classifier: Classifier } {
  const { settings, redis } = context;
  if (settings.sample) {
    throw new UserError('No hashtag is set, and the sample takes no real posts. Set HASHTAG_TO_WATCH.');
  }
  const budget = new Budget(redis, settings.namespace, settings.dailyModelCalls);
  const classifier = openClassifier({ ...context, budget, model: classifierModel(context) });
  return {
    ...context,
    keys: ingestKeys(settings.namespace),
    source: openBluesky({ ...context, askCode: askCodeIfAttended, longestWaitMs: LONGEST_WAIT_MS }),
    classifier,
    storeJudged: classifier.store,
  };
}
