import { randomUUID } from 'node:crypto';
import { UserError } from '../../lib/base/errors.ts';
import type { Actor } from '../../lib/collection/collection.ts';
import { answerAuthor } from '../authors/turn.ts';
import type { Brain } from '../brains/brain.ts';
import { ask } from '../language/ask.ts';
import { type FocusStore, focusAfter } from '../language/focus.ts';
import { helpText } from '../language/help.ts';
import type { Command } from '../language/orders.ts';
import { understand } from '../language/understand.ts';
import { isHeartbeat, limitedTo, may } from '../operators/callers.ts';
import { approvedActor } from '../operators/changes.ts';
import { changeList, escapeMarkdown } from '../replies/markdown.ts';
import { Wording } from '../replies/wording.ts';
import { mayReadRun } from '../runs/access.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { RunOrigin, WaitingCall } from '../runs/run.ts';
import type { ApprovalDecision } from '../runs/runs.ts';
import { classifyWatch } from '../tools/classify.ts';
import { checkNow } from '../tools/ingest.ts';
import { mayReadPrivately, type ToolDeps } from '../tools/tool.ts';
import { permittedTools } from '../tools/toolbox.ts';
import type { ToolCommand } from '../turn.ts';
import { answerInChat, listApprovals } from './approvals.ts';
import { runApproved, runCalls } from './calls.ts';
import { type BrainDeps, BrainDown, runToolLoop, type TurnContext } from './tool-loop.ts';

/** These wait for a model or for Bluesky, so no other command may wait for them. */
const SLOW_TOOLS: string[] = [checkNow.name, classifyWatch.name];

export interface TurnDeps extends ToolDeps, BrainDeps {
  focusStore: FocusStore;
}

type Context = TurnContext & TurnDeps;

function contextOf(turn: LiveTurn, deps: TurnDeps, actor: Actor): Context {
  const wording = new Wording(
    deps.settings,
    turn.run.request.channel === 'bluesky' ? deps.classifier.names : undefined,
  );
  const did = limitedTo(turn.caller);
  const mode = deps.settings.authorCorrections === 'apply' ? 'apply' : 'suggest';
  const collection = did ? deps.collection.asAuthor({ did, mode }) : deps.collection;
  return { ...deps, collection, wording, turn, actor };
}

/** Decides who answers a message: code for an exact command, the brain for the rest, and code again if it is down. */
export async function runTurn(turn: LiveTurn, deps: TurnDeps): Promise<void> {
  const context = contextOf(turn, deps, turn.caller);
  const { brain, focusStore } = deps;
  const { request } = turn.run;
  if (request.command) return runCommand(request.command, context);

  // Only a person's words are read as a command, or an agent could say "approve".
  if (request.relay || isHeartbeat(request.caller)) {
    if (!brain) throw new UserError('No model is set, so no agent can take this turn.');
    return runToolLoop(brain, context);
  }

  context.focus = await focusStore.read(request);
  if (limitedTo(request.caller)) {
    const { reply, focus = {} } = await answerAuthor(context);
    await focusStore.write(request, focus);
    return turn.say(reply);
  }
  const { command, isExact } = await understand(request, deps, context.focus);
  if (command && isExact) {
    const outage = deps.brainHealth.outage();
    await obey(command, context);
    turn.listChanges();
    return reportOutage(await outage, turn);
  }
  if (!brain) return answerWithoutBrain(command, context);
  try {
    await runToolLoop(brain, context);
    // From here on, "it" is whatever the model spoke of.
    await focusStore.write(request, {});
    if (turn.isSilent) turn.say('The model gave no answer. Try again, or say `help` for the commands.');
  } catch (error) {
    if (!(error instanceof BrainDown)) throw error;
    reportOutage(error.message, turn);
    await answerWithoutBrain(command, context);
  }
}

async function answerWithoutBrain(command: Command | undefined, context: Context): Promise<void> {
  if (command) return obey(command, context);
  const { turn, focusStore } = context;
  const { request } = turn.run;
  const { reply, focus = {} } = await ask(request, context, context.focus, mayReadPrivately(context));
  await focusStore.write(request, focus);
  turn.say(reply);
}

async function obey(command: Command, context: Context): Promise<void> {
  if ('tool' in command) return runCommand(command, context);
  const { turn, brain } = context;
  if (command.word === 'approvals') return listApprovals(context);
  if (command.word !== 'help') {
    const { word, ...answer } = command;
    return answerInChat({ ...answer, approve: word === 'approve' }, context);
  }
  const tools = permittedTools(context).map((tool) => tool.name);
  turn.say(helpText(turn.caller, tools, brain !== undefined));
}

async function runCommand({ tool, args }: ToolCommand, context: Context): Promise<void> {
  const { turn, brain, catchUp, focusStore } = context;
  const { request } = turn.run;
  // Whatever came with the message, no model has read it. But an MCP client's own may have read anything.
  turn.readPosts = request.channel === 'mcp';
  void turn.emit({ type: 'step', usage: null });
  const call = { id: `call_${randomUUID()}`, name: tool, arguments: JSON.stringify(args) };
  for (const { outcome, error } of await runCalls([call], context)) {
    if (!request.command)
      await focusStore.write(
        request,
        outcome.focus ?? focusAfter(error, { tool, args }, request, context.focus),
      );
    turn.say(outcome.reply ?? '');
    // The model's next reply may be to a mention.
    const said = args.privateNotes ? '(a change of private notes)' : request.message;
    if (brain) await catchUp.add(turn.run, said, outcome.data);
  }
}

/** The cause may name a host or a key, so the public is not told. */
function reportOutage(cause: string | null, turn: LiveTurn): void {
  if (cause === null || !may(turn.caller, 'inspect')) return;
  turn.say(`The brain is down, so only commands work for now. ${escapeMarkdown(cause)}`);
}

/** Where a run waits for its turn. A conversation's commands keep their order, but pass the model's turns. */
export async function queueOf({ id, conversation, request }: RunOrigin, deps: TurnDeps): Promise<string> {
  const { brain, focusStore } = deps;
  if (request.relay || isHeartbeat(request.caller)) return conversation;
  const { command, isExact } = request.command
    ? { command: request.command, isExact: true }
    : await understand(request, deps, await focusStore.read(request));
  if (!command || (brain && !isExact)) return conversation;
  if ('tool' in command && SLOW_TOOLS.includes(command.tool)) return `once:${id}`;
  return `commands:${conversation}`;
}

/** Does what waited for approval, or drops it. A model that waited for an approval then goes on. */
export async function applyApproval(
  turn: LiveTurn,
  calls: WaitingCall[],
  { approve, reason, by }: ApprovalDecision,
  deps: TurnDeps,
): Promise<void> {
  const asker = turn.caller;
  const context = contextOf(turn, deps, approvedActor(asker, by));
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
  if (!deps.brain) return;
  // Whoever may not read a conversation puts no words in it, and hears nothing of its model.
  const isTrusted = mayReadRun(by, asker);
  await deps.catchUp.add(turn.run, approve ? 'approve' : 'deny', {
    reason: isTrusted ? reason : undefined,
    results,
  });
  if (approve && isTrusted && calls.some(({ isByModel }) => isByModel))
    await goOn(deps.brain, contextOf(turn, deps, asker));
}

async function goOn(brain: Brain, context: Context): Promise<void> {
  const { turn } = context;
  turn.listChanges();
  await turn.rejoinQueue();
  // What it read before the approval is still before it.
  turn.readPosts = true;
  const message = `[Approved, and done by code. Do what is left of this request, if anything]\n${turn.run.request.message}`;
  await runToolLoop(brain, context, message).catch((error: unknown) => {
    if (!(error instanceof BrainDown)) throw error;
    reportOutage(error.message, turn);
  });
}
