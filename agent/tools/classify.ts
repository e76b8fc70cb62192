import { z } from 'zod';
import type { ClassifyOptions } from '../../lib/classifier/classifier.ts';
import { countModelVerdicts } from '../../lib/classifier/jobs/revision.ts';
import { CATALOGUE } from '../../lib/classifier/prediction.ts';
import { may } from '../operators/callers.ts';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { findEachPost, idsOf, postIds } from './references.ts';
import { changed, defineTool, named, type Outcome, type ToolContext } from './tool.ts';

/** More is reclassifying in bulk, which a model may charge for. */
const MAX_BY_A_MODERATOR = 5;
const HOW_TO_REPLACE = 'To replace those too, say `reclassify all, including model verdicts`.';

export const classifyWatch = defineTool({
  name: 'classifyWatch',
  description:
    "Has the classifier judge which watch stored posts show. An operator's correction stays. Never needed after a correction.",
  schema: z.strictObject({
    ids: postIds.optional().describe('Leave out to judge every post that waits.'),
    again: z.boolean().optional().describe('Judge these posts afresh, though they have a verdict.'),
  }),
  permission: 'ingest',
  needsWatches: true,
  async plan({ ids, again }, context) {
    const waiting = { summary: 'Classify the posts that wait.', changes: 0 };
    if (!ids) return { args: { ids }, ...waiting };
    const posts = await findEachPost(ids, context);
    if (!again) return { args: { ids: idsOf(posts) }, ...waiting };
    const summary = `Reclassify ${named(posts, context)}.`;
    return {
      args: { ids: idsOf(posts), again },
      summary,
      changes: posts.length,
      permissions: posts.length > MAX_BY_A_MODERATOR ? ['administer'] : [],
    };
  },
  async run({ ids, again }, context) {
    const { classifier, turn } = context;
    const byOperator = may(turn.caller, 'moderate');
    if (ids && again && byOperator) return reclassify(ids, { byOperator, signal: turn.signal }, context);
    // The backlog is nobody's request, whoever sets it going, so it stays within the budget.
    const options = { signal: turn.signal };
    return {
      data: await (ids
        ? classifier.classify(ids, { ...options, byOperator })
        : classifier.processBacklog(options)),
    };
  },
});

async function reclassify(ids: string[], options: ClassifyOptions, context: ToolContext): Promise<Outcome> {
  const { classifier, collection, wording, actor } = context;
  const before = await collection.posts(ids);
  const { problem } = await classifier.reclassify(ids, options);
  const after = new Map((await collection.posts(ids)).map((post) => [post.id, post]));
  const changes = before.map((post) => ({ id: post.id, before: post, after: after.get(post.id) ?? null }));
  const verdicts = changes.map(
    ({ id, before, after }) =>
      `${id} from ${wording.plainClassification(before.meta)} to ${wording.plainClassification(after?.meta)}`,
  );
  await collection.recordAction(actor, 'reclassify', `Reclassified ${verdicts.join('; ')}`);

  const notes = [
    before.some((post) => post.corrected) && 'An override stays in effect until you say `clear override`.',
    problem && escapeMarkdown(problem),
  ];
  return { ...changed(changes, context), reply: notes.filter(Boolean).join(' ') };
}

export const reclassifyAll = defineTool({
  name: 'reclassifyAll',
  description: 'Has every post judged afresh. Overrides stay in effect. With a model this can cost a lot.',
  schema: z.strictObject({
    replaceModelVerdicts: z
      .boolean()
      .optional()
      .describe("With no model set, replace a model's verdicts too. Only if the operator says so."),
  }),
  permission: 'administer',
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
    if (queued > 0) await heartbeat.classifySoon();
    const rest = kept > 0 ? ` Kept a model's verdict on ${counted(kept, 'post')}.` : '';
    return { data: { judged, queued, kept }, changes: [`${summary}.${rest}`] };
  },
});

export const rebuildCanonical = defineTool({
  name: 'rebuildCanonical',
  description:
    'Derives the list of unique watches and the counts afresh. Use it only when asked: corrections keep them current.',
  schema: z.strictObject({}),
  permission: 'administer',
  needsWatches: true,
  async run(_args, { collection }) {
    const { watches, changed } = await collection.rebuildCanonical();
    const verdict = changed ? 'It had drifted, and is right again.' : 'It was up to date.';
    return {
      data: { watches, changed },
      reply: `Rebuilt the canonical list: ${counted(watches, 'watch', 'watches')}. ${verdict}`,
    };
  },
});
