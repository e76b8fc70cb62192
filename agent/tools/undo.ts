import { z } from 'zod';
import { escapeMarkdown } from '../replies/markdown.ts';
import { changed } from './outcomes.ts';
import { defineTool } from './tool.ts';

export const undo = defineTool<{ entry?: string; last?: string }>({
  name: 'undo',
  description: 'Reverses the last change in the audit log that has not been reversed, or a chosen one.',
  schema: z.object({
    entry: z
      .string()
      .trim()
      .max(100)
      .optional()
      .describe("An audit entry's id. Leave out for the last change."),
  }),
  permission: 'change',
  async plan({ entry }, { collection, turn }) {
    const change = entry
      ? (await collection.undoable()).find(({ id }) => id === entry)
      : (await collection.undoable(1))[0];
    const guard = turn.readPosts && change?.action === 'note' ? 'rule-change' : undefined;
    const summary = `Undo: ${escapeMarkdown(change?.summary ?? '')}.`;
    // A person's "undo" is one change. A model that has read posts must not reverse hundreds unasked.
    const changes = change ? Math.max(1, turn.readPosts ? change.changes.length : 1) : 0;
    return { args: entry ? { entry } : { last: change?.id }, summary, changes, guard };
  },
  async run({ entry, last }, context) {
    const { collection, wording, actor } = context;
    const target = entry ? { entry } : last && { last };
    const result = target && (await collection.undo(actor, target));
    if (!result) return { data: { undone: null }, reply: 'There is nothing to undo.' };
    const { summary } = result.undone;
    const changes = [`Undid: ${escapeMarkdown(summary)}.`, ...wording.changes(result.changes)];
    return { data: { undone: summary, ...changed(result.changes, context).data }, changes };
  },
});
