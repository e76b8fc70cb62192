import { UserError } from '../../lib/base/errors.ts';
import { may } from '../operators/callers.ts';
import { bullets, escapeMarkdown } from '../replies/markdown.ts';
import { mayAnswerInChat } from '../runs/conversations.ts';
import type { RunRecord } from '../runs/run.ts';
import type { ApprovalDecision } from '../runs/runs.ts';
import type { ToolContext } from '../tools/tool.ts';

// "approve" and "deny", said in a chat.

/** Enough of a run's id to tell it from the others that wait. */
const shortId = (id: string): string => id.replace(/^run-/, '').slice(0, 8);

/** With an id, any request that the caller may answer. Without, the newest of this chat: one that they were shown. */
export async function answerInChat(
  { id, ...answer }: Omit<ApprovalDecision, 'by'> & { id?: string },
  context: ToolContext,
): Promise<void> {
  const { turn, runs, wording } = context;
  const { caller } = turn;
  if (!may(caller, 'moderate')) return turn.say('Only an operator can approve or deny.');
  const waiting = await runs.waitingFor(caller);
  const [chosen, next] = waiting.filter((run) =>
    id
      ? shortId(run.id) === shortId(id)
      : run.agent === turn.run.agent && mayAnswerInChat(turn.run.request, run),
  );
  if (!chosen) {
    const none = id ? `No request ${shortId(id)} waits for you.` : 'Nothing waits for approval here.';
    turn.say(`${none} It may have been answered, or have expired.`);
    return turn.say(waiting[0] ? `Asked elsewhere:\n\n${listRequests(waiting, context)}` : '');
  }
  try {
    const { reply } = await runs.resolveApproval(chosen.id, { ...answer, by: caller });
    // Only a reply that was worded for Bluesky may be posted there.
    const isPostable = !wording.isPublic || chosen.request.channel === turn.run.request.channel;
    turn.say(isPostable ? reply : `${answer.approve ? 'Approved' : 'Denied'} request ${shortId(chosen.id)}.`);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    turn.say(error.message);
  }
  if (next?.approval)
    turn.say(`An earlier request still waits for **approve** or **deny**:\n\n${next.approval.summary}`);
}

/** What waits for this caller's answer, from anywhere. */
export async function listApprovals(context: ToolContext): Promise<void> {
  const { turn, runs } = context;
  turn.say(listRequests(await runs.waitingFor(turn.caller), context) || 'Nothing waits for your approval.');
}

/** A summary may hold private words or a stranger's, so a reply that is posted names only the tools. */
function listRequests(waiting: RunRecord[], { wording }: ToolContext): string {
  return bullets(
    waiting.map(({ id, request, approval }) => {
      const what = approval?.calls.map((call) => (wording.isPublic ? call.tool : call.summary)).join(' ');
      return `\`approve ${shortId(id)}\`, from ${escapeMarkdown(request.caller.name)}: ${what}`;
    }),
  );
}
