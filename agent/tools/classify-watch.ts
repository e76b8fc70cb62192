import { z } from 'zod';
import type { JudgingOptions } from '../../lib/classifier/classifier.ts';
import { escapeMarkdown } from '../replies/markdown.ts';
import { changed, named } from './outcomes.ts';
import { findEachPost, idsOf, postIds } from './references.ts';
import { defineTool, type Outcome, type ToolContext } from './tool.ts';

export const classifyWatch = defineTool({
  name: 'classifyWatch',
  description:
    "Has the classifier judge which watch stored posts show. An operator's override stays in effect.",
  schema: z.object({
    ids: postIds.optional().describe('Leave out to judge every post that waits.'),
    again: z.boolean().optional().describe('Judge these posts afresh, though they have a verdict.'),
  }),
  permission: 'ingest',
  needsWatches: true,
  async plan({ ids, again }, context) {
    const waiting = { summary: 'Classify the posts that wait.', changes: 0 };
    // A beat passes whole ids, and one post that was refused must not stop the rest.
    if (!ids || context.turn.caller.role === 'heartbeat') return { args: { ids }, ...waiting };
    const posts = await findEachPost(ids, context);
    if (!again) return { args: { ids: idsOf(posts) }, ...waiting };
    const summary = `Reclassify ${named(posts, context)}.`;
    return { args: { ids: idsOf(posts), again }, summary, changes: posts.length };
  },
  async run({ ids, again }, context) {
    const { classifier, turn } = context;
    const byOperator = turn.caller.role === 'operator';
    if (ids && again && byOperator) return judgeAgain(ids, { byOperator, signal: turn.signal }, context);
    // The backlog is nobody's request, whoever sets it going, so it stays within the budget.
    const options = { signal: turn.signal };
    return {
      data: await (ids ? classifier.classify(ids, { ...options, byOperator }) : classifier.workOff(options)),
    };
  },
});

async function judgeAgain(ids: string[], options: JudgingOptions, context: ToolContext): Promise<Outcome> {
  const { classifier, collection, wording, actor } = context;
  const before = await collection.posts(ids);
  const { problem } = await classifier.reclassify(ids, options);
  const after = new Map((await collection.posts(ids)).map((post) => [post.id, post]));
  const changes = before.map((post) => ({ id: post.id, before: post, after: after.get(post.id) ?? null }));
  const verdicts = changes.map(
    ({ id, before, after }) =>
      `${id} from ${wording.plainVerdict(before.meta)} to ${wording.plainVerdict(after?.meta)}`,
  );
  await collection.recordAction(actor, 'reclassify', `Reclassified ${verdicts.join('; ')}`);

  const notes = [
    before.some((post) => post.corrected) && 'An override stays in effect until you say `clear override`.',
    problem && escapeMarkdown(problem),
  ];
  return { ...changed(changes, context), reply: notes.filter(Boolean).join(' ') };
}
