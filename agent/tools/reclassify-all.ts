import { z } from 'zod';
import { CATALOGUE } from '../../lib/classifier/judgement.ts';
import { countModelVerdicts } from '../../lib/classifier/stored/revision.ts';
import { counted } from '../replies/markdown.ts';
import { defineTool } from './tool.ts';

const HOW_TO_REPLACE = 'To replace those too, say `reclassify all, including model verdicts`.';

export const reclassifyAll = defineTool({
  name: 'reclassifyAll',
  description: 'Has every post judged afresh. Overrides stay in effect. With a model this can cost a lot.',
  schema: z.object({
    replaceModelVerdicts: z
      .boolean()
      .optional()
      .describe("With no model set, replace a model's verdicts too. Only if the operator says so."),
  }),
  permission: 'change',
  needsWatches: true,
  async plan(args, { collection, classifier }) {
    const { shown } = await collection.stats();
    const byModel = classifier.name === CATALOGUE ? await countModelVerdicts(collection) : 0;
    const all = `Reclassify all ${counted(shown, 'post')}`;
    const verdicts = `a model's verdict on ${counted(byModel, 'post')}`;
    const withoutModel = args.replaceModelVerdicts
      ? `${all} by the catalogue, which replaces ${verdicts}. This cannot be undone.`
      : `Reclassify ${counted(shown - byModel, 'post')} by the catalogue. No model is set, so ${verdicts} stays. ${HOW_TO_REPLACE}`;
    return { args, summary: byModel > 0 ? withoutModel : `${all}.`, changes: 1, guard: 'reclassify-all' };
  },
  async run({ replaceModelVerdicts }, { classifier, collection, heartbeat, actor, turn }) {
    const options = { byOperator: true, signal: turn.signal, replaceModelVerdicts };
    const { judged, queued } = await classifier.reclassifyAll(options);
    const kept = classifier.name === CATALOGUE ? await countModelVerdicts(collection) : 0;
    const summary =
      queued > 0
        ? `Queued ${counted(queued, 'post')} for the model, which judges them within the daily budget`
        : `Reclassified ${counted(judged, 'post')}`;
    await collection.recordAction(actor, 'reclassify-all', summary);
    if (queued > 0) await heartbeat.judgeSoon();
    const rest = kept > 0 ? ` Kept a model's verdict on ${counted(kept, 'post')}.` : '';
    return { data: { judged, queued, kept }, changes: [`${summary}.${rest}`] };
  },
});
