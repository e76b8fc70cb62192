import { randomUUID } from 'node:crypto';
import { UserError } from '../../lib/base/errors.ts';
import { isExact } from '../commands/exactness.ts';
import { type Command, parseCommand } from '../commands/grammar.ts';
import { helpText } from '../commands/help.ts';
import { escapeMarkdown } from '../replies/markdown.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { Services } from '../services.ts';
import type { ToolContext } from '../tools/tool.ts';
import { permittedTools } from '../tools/toolbox.ts';
import type { ToolCommand } from '../turn.ts';
import { answerInChat } from './approvals.ts';
import { answerCalls, contextOf } from './calls.ts';
import { BrainDown, converse } from './converse.ts';

/** Decides who answers a message: code for an exact command, the brain for the rest, and code again if it is down. */
export async function takeTurn(turn: LiveTurn, services: Services): Promise<void> {
  const context = contextOf(turn, services, turn.caller.name);
  const { brain, classifier, collection } = services;
  const { request } = turn.run;
  if (request.command) return runCommand(request.command, context);

  // Only a person's words are read as a command, or an agent could say "approve".
  if (request.relay || request.caller.role === 'heartbeat') {
    if (!brain) throw new UserError('No model is set, so no agent can take this turn.');
    return converse(brain, context);
  }

  const command = parseCommand(request.message, classifier.names);
  if (command && ('word' in command || (await isExact(command, request, collection)))) {
    const outage = services.health.outage();
    await obey(command, context);
    turn.listChanges();
    return reportOutage(await outage, turn);
  }
  if (!brain) return answerWithoutBrain(command, context);
  try {
    await converse(brain, context);
    if (turn.isSilent) turn.say('The model gave no answer. Try again, or say `help` for the commands.');
  } catch (error) {
    if (!(error instanceof BrainDown)) throw error;
    reportOutage(error.message, turn);
    await answerWithoutBrain(command, context);
  }
}

async function answerWithoutBrain(command: Command | null, context: ToolContext): Promise<void> {
  const { turn, concierge } = context;
  const answer = await concierge?.(turn.run.request);
  if (answer) return turn.say(answer);
  if (command) return obey(command, context);
  turn.say(
    turn.caller.role === 'public'
      ? 'I did not understand that. Say "help" to see what I can answer.'
      : 'I did not understand that, and changed nothing. Say `help` for the commands.',
  );
}

async function obey(command: Command, context: ToolContext): Promise<void> {
  if ('tool' in command) return runCommand(command, context);
  const { turn, brain } = context;
  if (command.word !== 'help') {
    return answerInChat(turn, { approve: command.word === 'approve', reason: command.reason }, context);
  }
  const tools = permittedTools(context).map((tool) => tool.name);
  turn.say(helpText(tools, brain !== undefined));
}

async function runCommand({ tool, args }: ToolCommand, context: ToolContext): Promise<void> {
  const { turn, brain, catchUp } = context;
  // Whatever came with the message, no model has read it.
  turn.readPosts = false;
  void turn.emit({ type: 'step', usage: null });
  const call = { id: `call_${randomUUID()}`, name: tool, arguments: JSON.stringify(args) };
  for (const { outcome } of await answerCalls([call], context)) {
    turn.say(outcome.reply ?? '');
    if (brain) await catchUp.add(turn.run, turn.run.request.message, outcome.data);
  }
}

/** The cause may name a host or a key, so the public is not told. */
function reportOutage(cause: string | null, turn: LiveTurn): void {
  if (cause === null || turn.caller.role !== 'operator') return;
  turn.say(`The brain is down, so only commands work for now. ${escapeMarkdown(cause)}`);
}
