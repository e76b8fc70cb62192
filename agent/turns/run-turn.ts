import { randomUUID } from 'node:crypto';
import { UserError } from '../../lib/base/errors.ts';
import { isExact } from '../commands/exactness.ts';
import { type Command, parseCommand } from '../commands/grammar.ts';
import { helpText } from '../commands/help.ts';
import { RunConflict } from '../errors.ts';
import { changeList, escapeMarkdown } from '../replies/markdown.ts';
import { Wording } from '../replies/wording.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { ParkedCall, RunOrigin } from '../runs/run.ts';
import type { ApprovalDecision } from '../runs/runs.ts';
import { classifyWatch } from '../tools/classify.ts';
import { checkNow } from '../tools/ingest.ts';
import type { ToolDeps } from '../tools/tool.ts';
import { permittedTools } from '../tools/toolbox.ts';
import type { ToolCommand, TurnRequest } from '../turn.ts';
import { runApproved, runCalls } from './calls.ts';
import { type BrainDeps, BrainDown, runToolLoop, type TurnContext } from './tool-loop.ts';

/** These wait for a model or for Bluesky, so no other command may wait for them. */
const SLOW_TOOLS: string[] = [checkNow.name, classifyWatch.name];

export interface TurnDeps extends ToolDeps, BrainDeps {
  /** Answers a question about the collection with no model, or gives null when it does not understand. */
  concierge(request: TurnRequest): Promise<string | null>;
}

function contextOf(turn: LiveTurn, deps: TurnDeps, actor: string): TurnContext & TurnDeps {
  const wording = new Wording(
    deps.settings,
    turn.run.request.channel === 'bluesky' ? deps.classifier.names : undefined,
  );
  return { ...deps, wording, turn, actor };
}

/** Decides who answers a message: code for an exact command, the brain for the rest, and code again if it is down. */
export async function runTurn(turn: LiveTurn, deps: TurnDeps): Promise<void> {
  const context = contextOf(turn, deps, turn.caller.name);
  const { brain, classifier, collection } = deps;
  const { request } = turn.run;
  if (request.command) return runCommand(request.command, context);

  // Only a person's words are read as a command, or an agent could say "approve".
  if (request.relay || request.caller.role === 'heartbeat') {
    if (!brain) throw new UserError('No model is set, so no agent can take this turn.');
    return runToolLoop(brain, context);
  }

  const command = parseCommand(request.message, classifier.names);
  if (command && ('word' in command || (await isExact(command, request, collection)))) {
    const outage = deps.health.outage();
    await obey(command, context);
    turn.listChanges();
    return reportOutage(await outage, turn);
  }
  if (!brain) return answerWithoutBrain(command, context);
  try {
    await runToolLoop(brain, context);
    if (turn.isSilent) turn.say('The model gave no answer. Try again, or say `help` for the commands.');
  } catch (error) {
    if (!(error instanceof BrainDown)) throw error;
    reportOutage(error.message, turn);
    await answerWithoutBrain(command, context);
  }
}

async function answerWithoutBrain(command: Command | null, context: TurnContext & TurnDeps): Promise<void> {
  const { turn, concierge } = context;
  const answer = await concierge(turn.run.request);
  if (answer) return turn.say(answer);
  if (command) return obey(command, context);
  turn.say(
    turn.caller.role === 'public'
      ? 'I did not understand that. Say "help" to see what I can answer.'
      : 'I did not understand that, and changed nothing. Say `help` for the commands.',
  );
}

async function obey(command: Command, context: TurnContext): Promise<void> {
  if ('tool' in command) return runCommand(command, context);
  const { turn, brain } = context;
  if (command.word !== 'help') {
    return answerInChat(turn, { approve: command.word === 'approve', reason: command.reason }, context);
  }
  const tools = permittedTools(context).map((tool) => tool.name);
  turn.say(helpText(tools, brain !== undefined));
}

async function runCommand({ tool, args }: ToolCommand, context: TurnContext): Promise<void> {
  const { turn, brain, catchUp } = context;
  // Whatever came with the message, no model has read it. But an MCP client's own may have read anything.
  turn.readPosts = turn.run.request.channel === 'mcp';
  void turn.emit({ type: 'step', usage: null });
  const call = { id: `call_${randomUUID()}`, name: tool, arguments: JSON.stringify(args) };
  for (const { outcome } of await runCalls([call], context)) {
    turn.say(outcome.reply ?? '');
    if (brain) await catchUp.add(turn.run, turn.run.request.message, outcome.data);
  }
}

/** The cause may name a host or a key, so the public is not told. */
function reportOutage(cause: string | null, turn: LiveTurn): void {
  if (cause === null || turn.caller.role !== 'operator') return;
  turn.say(`The brain is down, so only commands work for now. ${escapeMarkdown(cause)}`);
}

/** Where a run waits for its turn. A conversation's commands keep their order, but pass the model's turns. */
export async function queueOf({ id, conversation, request }: RunOrigin, deps: TurnDeps): Promise<string> {
  const { brain, classifier, collection } = deps;
  if (request.relay || request.caller.role === 'heartbeat') return conversation;
  const command = request.command ?? parseCommand(request.message, classifier.names);
  if (!command) return conversation;
  if ('tool' in command) {
    if (brain && !request.command && !(await isExact(command, request, collection))) return conversation;
    if (SLOW_TOOLS.includes(command.tool)) return `once:${id}`;
  }
  return `commands:${conversation}`;
}

/** Does what was parked, or drops it. */
export async function applyApproval(
  turn: LiveTurn,
  calls: ParkedCall[],
  { approve, reason, by }: ApprovalDecision,
  deps: TurnDeps,
): Promise<void> {
  const asker = turn.caller.name;
  const context = contextOf(turn, deps, by === asker ? by : `${asker}, approved by ${by}`);
  const results: unknown[] = [];
  if (!approve) {
    turn.say(`Denied${reason ? ` (${escapeMarkdown(reason)})` : ''}. This was not done:`);
    turn.say(changeList(calls.map((call) => call.summary)));
  }
  for (const call of approve ? calls : []) {
    turn.signal.throwIfAborted();
    const { outcome } = await runApproved(call, `approved-${results.length + 1}`, context);
    turn.say(outcome.reply ?? '');
    results.push(outcome.data);
  }
  if (deps.brain) await deps.catchUp.add(turn.run, approve ? 'approve' : 'deny', { reason, results });
}

/** "approve" or "deny", said in a chat. */
async function answerInChat(
  turn: LiveTurn,
  answer: Omit<ApprovalDecision, 'by'>,
  { runs }: ToolDeps,
): Promise<void> {
  if (turn.caller.role !== 'operator') return turn.say('Only an operator can approve or deny.');
  const [newest, next] = await runs.waitingIn(turn.run);
  if (!newest)
    return turn.say('Nothing waits for approval here. It may have been answered, or have expired.');
  try {
    turn.say((await runs.resolveApproval(newest.id, { ...answer, by: turn.caller.name })).reply);
  } catch (error) {
    if (!(error instanceof RunConflict)) throw error;
    turn.say(error.message);
  }
  if (next?.approval)
    turn.say(`An earlier request still waits for **approve** or **deny**:\n\n${next.approval.summary}`);
}
