import { RunConflict } from '../errors.ts';
import { changeList } from '../replies/endings.ts';
import { escapeMarkdown } from '../replies/markdown.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { ParkedCall } from '../runs/record.ts';
import type { Answer } from '../runs/runs.ts';
import type { Services } from '../services.ts';
import { toolNamed } from '../tools/toolbox.ts';
import { contextOf, explain, runTool } from './calls.ts';

/** Does what was parked, or drops it. The calls were checked when they were parked, and no model has a say. */
export async function takeAnswer(
  turn: LiveTurn,
  calls: ParkedCall[],
  { approve, reason, by }: Answer,
  services: Services,
): Promise<void> {
  const asker = turn.caller.name;
  const context = contextOf(turn, services, by === asker ? by : `${asker}, approved by ${by}`);
  const results: unknown[] = [];
  if (!approve) {
    turn.say(`Denied${reason ? ` (${escapeMarkdown(reason)})` : ''}. This was not done:`);
    turn.say(changeList(calls.map((call) => call.summary)));
  }
  for (const { tool: name, args } of approve ? calls : []) {
    turn.signal.throwIfAborted();
    const id = `approved-${results.length + 1}`;
    void turn.emit({ type: 'tool_call', id, name, arguments: JSON.stringify(args) });
    const { ok, outcome } = await runTool(toolNamed(name), args, context).then(
      (done) => ({ ok: true, outcome: done }),
      (error: unknown) => ({ ok: false, outcome: explain(error, context) }),
    );
    void turn.emit({ type: 'tool_result', id, name, ok, content: JSON.stringify(outcome.data) });
    turn.say(outcome.reply ?? '');
    results.push(outcome.data);
  }
  if (services.brain) await services.catchUp.add(turn.run, approve ? 'approve' : 'deny', { reason, results });
}

/** "approve" or "deny", said in a chat. */
export async function answerInChat(
  turn: LiveTurn,
  answer: Omit<Answer, 'by'>,
  { runs }: Services,
): Promise<void> {
  if (turn.caller.role !== 'operator') return turn.say('Only an operator can approve or deny.');
  const [newest, next] = await runs.waitingIn(turn.run);
  if (!newest)
    return turn.say('Nothing waits for approval here. It may have been answered, or have expired.');
  try {
    turn.say((await runs.settle(newest.id, { ...answer, by: turn.caller.name })).reply);
  } catch (error) {
    if (!(error instanceof RunConflict)) throw error;
    turn.say(error.message);
  }
  if (next?.approval)
    turn.say(`An earlier request still waits for **approve** or **deny**:\n\n${next.approval.summary}`);
}
