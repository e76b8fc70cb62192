import { z } from 'zod';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Guard } from '../../lib/config/variables.ts';
import type { ToolCall } from '../../lib/models/model.ts';
import { UnclearPost } from '../errors.ts';
import { Wording } from '../replies/wording.ts';
import type { LiveTurn } from '../runs/live-turn.ts';
import type { Services } from '../services.ts';
import type { Outcome, Plan, Tool, ToolContext } from '../tools/tool.ts';
import { permittedTool } from '../tools/toolbox.ts';

const MOST_CHANGES_UNASKED = 5;

export interface Answered {
  call: ToolCall;
  ok: boolean;
  outcome: Outcome;
}

type Prepared = { call: ToolCall } & ({ tool: Tool; args: Plan['args']; plan?: Plan } | { refusal: unknown });

export function contextOf(turn: LiveTurn, services: Services, actor: string): ToolContext {
  const { settings, classifier } = services;
  const wording =
    turn.run.request.channel === 'bluesky' ? new Wording(settings, classifier.names) : services.wording;
  return { ...services, wording, turn, actor };
}

/**
 * Answers one step's calls, in order: each is refused, parked for a person, or run.
 * All are planned first, so that six changes at once wait together and five of them do not slip through.
 */
export async function answerCalls(calls: ToolCall[], context: ToolContext): Promise<Answered[]> {
  const { turn } = context;
  const prepared: Prepared[] = [];
  for (const call of calls) {
    void turn.emit({ type: 'tool_call', ...call });
    prepared.push(await prepare(call, context).catch((refusal: unknown) => ({ call, refusal })));
  }
  const planned = prepared.reduce((sum, each) => sum + (('plan' in each && each.plan?.changes) || 0), 0);
  const isBulk = planned > 0 && (await turn.tally('changes', planned)) > MOST_CHANGES_UNASKED;

  const answers: Answered[] = [];
  for (const each of prepared) {
    turn.signal.throwIfAborted();
    const answered = await turn
      .inTime(() => answer(each, isBulk, context))
      .then(
        (outcome) => ({ call: each.call, ok: true, outcome }),
        (error: unknown) => ({ call: each.call, ok: false, outcome: explain(error, context) }),
      );
    const { id, name } = each.call;
    const content = contentOf(answered);
    if (content.includes('"untrusted":')) turn.readPosts = true;
    await turn.emit({ type: 'tool_result', id, name, ok: answered.ok, content });
    answers.push(answered);
  }
  return answers;
}

export function contentOf({ outcome }: Answered): string {
  return JSON.stringify(outcome.data);
}

export async function runTool(tool: Tool, args: Plan['args'], context: ToolContext): Promise<Outcome> {
  const outcome = await tool.run(args, context);
  if (tool.readsPosts) context.turn.readPosts = true;
  await context.turn.noteChanges(outcome.changes ?? []);
  return outcome;
}

export function explain(error: unknown, { logger, turn, wording }: ToolContext): Outcome {
  if (error instanceof UserError) {
    const candidates =
      error instanceof UnclearPost ? error.candidates.map((post) => wording.facts(post)) : undefined;
    return { data: { error: error.message, candidates }, reply: wording.problem(error) };
  }
  if (!turn.signal.aborted) logger.error({ err: error, run: turn.run.id }, 'A tool failed');
  const reply = turn.caller.role === 'public' ? 'That failed.' : `That failed: ${messageOf(error)}`;
  return { data: { error: reply }, reply };
}

async function prepare(call: ToolCall, context: ToolContext): Promise<Prepared> {
  const tool = permittedTool(call.name, context);
  const args = parseArguments(tool, call.arguments);
  // The heartbeat changes nothing that a person chose, and has nobody to ask.
  const plan = context.turn.caller.role === 'operator' ? await tool.plan?.(args, context) : undefined;
  return { call, tool, plan, args: plan?.args ?? args };
}

function parseArguments({ schema, name }: Tool, json: string): Plan['args'] {
  let given: unknown;
  try {
    // Models write null for what they leave out.
    given = JSON.parse(json.trim() || '{}', (_field, value) => value ?? undefined) ?? {};
  } catch {
    throw new UserError(`The arguments of ${name} are not valid JSON.`);
  }
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  throw new UserError(
    `${name} cannot take that: ${z
      .prettifyError(parsed.error)
      .replace(/(?:\n {0,2})?[✖→]/g, '')
      .trim()}`,
  );
}

async function answer(prepared: Prepared, isBulk: boolean, context: ToolContext): Promise<Outcome> {
  if ('refusal' in prepared) throw prepared.refusal;
  const { tool, args, plan } = prepared;
  const guards: (Guard | undefined)[] = [plan?.guard, isBulk && plan?.changes ? 'bulk-change' : undefined];
  if (!plan || !context.settings.approvals.required.some((guard) => guards.includes(guard))) {
    return runTool(tool, args, context);
  }
  context.turn.park({ tool: tool.name, args, summary: plan.summary });
  return { data: { done: false, status: 'Waiting for a person to approve. Do not call it again.' } };
}
