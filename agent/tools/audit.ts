import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import type { AuditEntry } from '../../lib/collection/collection.ts';
import { NOT_UNDOABLE } from '../../lib/collection/curate/undo.ts';
import { may } from '../operators/callers.ts';
import { asSeenBy, permissionsToUndo } from '../operators/changes.ts';
import { bullets, escapeMarkdown, shorten } from '../replies/markdown.ts';
import type { Wording } from '../replies/wording.ts';
import { paging } from './references.ts';
import { changed, defineTool, mayQuote } from './tool.ts';

const DETAIL_CHARACTERS = 80;
const CHANGES_IN_DATA = 5;
/** So much of an entry's id is enough for `undo`. */
const SHORT_ID = 8;

export const auditLog = defineTool({
  name: 'auditLog',
  description: 'Lists the latest changes: who made each, when, what it altered, and its entry id for undo.',
  schema: z.strictObject(paging(10, 50)),
  permission: 'inspect',
  async run({ offset, limit }, context) {
    const latest = await context.collection.audit(offset + limit + 1);
    const entries = latest.slice(offset, offset + limit).map((entry) => asSeenBy(context.turn.caller, entry));
    const inDetail = context.wording.watches && mayQuote(context);
    const lines = entries.map((entry) =>
      describe({ ...entry, summary: summaryOf(entry, context.wording) }, inDetail),
    );
    const data = {
      next_offset: latest.length > offset + limit ? offset + limit : undefined,
      untrusted: entries.map(({ id, changes }, at) => {
        const several = inDetail && changes.length > 1 ? changes.slice(0, CHANGES_IN_DATA) : [];
        const rows = several.map(({ subject, before, after }) => `${subject}: ${before} → ${after}`);
        return [`${lines[at]} [entry ${id}]`, ...rows].join('; ');
      }),
    };
    return {
      data,
      reply:
        bullets(lines.map((line, at) => `${escapeMarkdown(line)} · ${entries[at]?.id.slice(0, SHORT_ID)}`)) ||
        'Nothing has been changed yet.',
    };
  },
});

/** A watch's name may be its author's words, and muted words tell spammers what to avoid, so neither is posted. */
function summaryOf({ action, summary }: AuditEntry, { isPublic }: Wording): string {
  if (!isPublic) return summary;
  return (
    { watch: 'Changed a watch', undo: 'Undid a change', mute: 'Muted words', unmute: 'Unmuted words' }[
      action
    ] ?? summary
  );
}

function describe({ at, actor, summary, changes }: AuditEntry, inDetail: boolean): string {
  const [only, another] = changes;
  const brief = (text: string): string => shorten(text, DETAIL_CHARACTERS) || 'nothing';
  const detail = inDetail && only && !another ? ` (${brief(only.before)} → ${brief(only.after)})` : '';
  return `${at.slice(0, 16).replace('T', ' ')} UTC, ${actor}: ${summary}${detail}`;
}

export const undo = defineTool<{ entry?: string; last?: string; own?: string }>({
  name: 'undo',
  description:
    "Reverses the last change in the audit log that has not been reversed, or a chosen one. A moderator's last change is their own.",
  schema: z.strictObject({
    entry: z
      .string()
      .trim()
      .max(100)
      .optional()
      .describe("An audit entry's id. Leave out for the last change."),
  }),
  permission: 'correct',
  async plan({ entry }, { collection, turn, wording }) {
    const { caller } = turn;
    const isAnyones = !entry && may(caller, 'administer');
    const change = (await collection.undoable(isAnyones ? 1 : undefined)).find((each) =>
      entry
        ? entry.length >= SHORT_ID && each.id.startsWith(entry.toLowerCase())
        : isAnyones || each.actorId === caller.id,
    );
    if (!change && entry) throw new UserError(NOT_UNDOABLE);
    const guard = turn.readPosts && change?.action === 'note' ? 'rule-change' : undefined;
    const summary = `Undo: ${escapeMarkdown(change ? summaryOf(change, wording) : '')}.`;
    // A person's "undo" is one change. A model that has read posts must not reverse hundreds unasked.
    const changes = change ? Math.max(1, turn.readPosts ? change.changes.length : 1) : 0;
    const latest = isAnyones ? { last: change?.id } : { own: change?.id };
    const args = entry ? { entry: change?.id } : latest;
    return { args, summary, changes, guard, permissions: change && permissionsToUndo(change, caller) };
  },
  async run({ entry, last, own }, context) {
    const { collection, wording, actor } = context;
    const target = entry ? { entry } : last && { last };
    const result = await (own ? collection.undoOwn(actor, own) : target && collection.undo(actor, target));
    if (!result)
      return {
        data: { undone: null },
        reply: `There is nothing${may(context.turn.caller, 'administer') ? '' : ' of yours'} to undo.`,
      };
    const summary = summaryOf(result.undone, wording);
    const changes = [
      `Undid: ${escapeMarkdown(summary)}.`,
      ...wording.watchChanges(result.watches),
      ...wording.changes(result.changes),
    ];
    return { data: { undone: true, untrusted: summary, ...changed(result.changes, context).data }, changes };
  },
});
