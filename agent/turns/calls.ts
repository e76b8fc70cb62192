import { z } from 'zod';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Guard } from '../../lib/config/variables.ts';
import type { ToolCall } from '../../lib/models/model.ts';
import { Forbidden, REVOKED, Unclear } from '../errors.ts';
import { demand, isHeartbeat, may, type Permission } from '../operators/callers.ts';
import { postFacts, watchFacts } from '../replies/facts.ts';
import type { Outcome, Plan, Tool, ToolContext } from '../tools/tool.ts';
import { permittedTool, toolNamed } from '../tools/toolbox.ts';
import type { ToolCommand, ToolResult } from '../turn.ts';

const MAX_CHANGES_UNASKED = 5;

interface CallResult {
  result: ToolResult;
  outcome: Outcome;
  error?: unknown;
}

interface PlannedCall {
  call: ToolCall;
  tool: Tool;
  args: Plan['args'];
  plan?: Plan;
  permissions: Permission[];
}

type Prepared = PlannedCall | { call: ToolCall; refusal: unknown };

/**
 * Answers one step's calls, in order: each is refused, left to wait for approval, or run.
 * All are planned first, so that six changes at once wait together and five of them do not slip through.
 */
export async function runCalls(calls: ToolCall[], context: ToolContext): Promise<CallResult[]> {
  const { turn } = context;
  const prepared: Prepared[] = [];
  for (const call of calls) {
    void turn.emit({ type: 'tool_call', ...call });
    prepared.push(await prepare(call, context).catch((refusal: unknown) => ({ call, refusal })));
  }
  const planned = prepared.reduce((sum, each) => sum + (('plan' in each && each.plan?.changes) || 0), 0);
  // In the console a person has ticked each post.
  const { command, channel } = turn.run.request;
  const isTicked = command !== undefined && channel !== 'mcp';
  const isBulk = planned > 0 && !isTicked && (await turn.tally('changes', planned)) > MAX_CHANGES_UNASKED;

  const results: CallResult[] = [];
  for (const each of prepared) {
    turn.signal.throwIfAborted();
    results.push(
      await report(
        each.call,
        turn.inTime(() => runOrWait(each, isBulk, context)),
        context,
      ),
    );
  }
  return results;
}

/** The call was planned before it waited and permitted again at its approval, and no model has a say. */
export function runApproved(
  { tool: name, args }: ToolCommand,
  id: string,
  context: ToolContext,
): Promise<CallResult> {
  void context.turn.emit({ type: 'tool_call', id, name, arguments: JSON.stringify(args) });
  return report({ id, name }, runTool(toolNamed(name), args, context), context);
}

async function report(
  { id, name }: Pick<ToolCall, 'id' | 'name'>,
  running: Promise<Outcome>,
  context: ToolContext,
): Promise<CallResult> {
  const { ok, outcome, error } = await running.then(
    (done) => ({ ok: true, outcome: done, error: undefined }),
    (error: unknown) => ({ ok: false, outcome: explain(error, context), error }),
  );
  const result = { id, name, ok, content: JSON.stringify(outcome.data) };
  if (result.content.includes('"untrusted":')) context.turn.readPosts = true;
  await context.turn.emit({ type: 'tool_result', ...result });
  return { result, outcome, error };
}

async function runTool(tool: Tool, args: Plan['args'], context: ToolContext): Promise<Outcome> {
  const outcome = await tool.run(args, context);
  if (tool.readsPosts) context.turn.readPosts = true;
  await context.turn.noteChanges(outcome.changes ?? []);
  return outcome;
}

function explain(error: unknown, { logger, turn, wording }: ToolContext): Outcome {
  if (error instanceof UserError) {
    const { posts = [], watches = [] } = error instanceof Unclear ? error.candidates : {};
    const candidates = [
      ...posts.map((post) => postFacts(post, wording)),
      ...watches.map((watch) => watchFacts(watch, wording)),
    ];
    return {
      data: {
        error: wording.cause(error),
        forbidden: error instanceof Forbidden || undefined,
        candidates: candidates[0] && candidates,
      },
      reply: wording.problem(error),
    };
  }
  if (!turn.signal.aborted) logger.error({ err: error, run: turn.run.id }, 'A tool failed');
  const reply = may(turn.caller, 'inspect') ? `That failed: ${messageOf(error)}` : 'That failed.';
  return { data: { error: reply }, reply };
}

/** Checks a call's permission and arguments, and works out what it would do. */
export async function prepare(call: ToolCall, context: ToolContext): Promise<PlannedCall> {
  const { caller } = context.turn;
  // A turn may have been queued, or thinking, when its operator was revoked.
  if (await context.operators.isRevoked(caller)) throw new Forbidden(REVOKED);
  const tool = permittedTool(call.name, context);
  const args = parseArguments(tool, call.arguments);
  const isPrivate = tool.privateFields?.some((field) => args[field] !== undefined);
  const known: Permission[] = isPrivate ? [tool.permission, 'private'] : [tool.permission];
  demand(caller, ...known);
  // The heartbeat changes nothing that a person chose, and has nobody to ask.
  const plan = isHeartbeat(caller) ? undefined : await tool.plan?.(args, context);
  const permissions = [...known, ...(plan?.permissions ?? [])];
  demand(caller, ...permissions);
  return { call, tool, plan, permissions, args: plan?.args ?? args };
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
  const faults = z
    .prettifyError(parsed.error)
    .replace(/(?:\n {0,2})?[✖→]/g, '')
    .trim();
  const fields = Object.keys(schema.shape).join(', ');
  const isMisnamed = parsed.error.issues.some(
    ({ code }) => code === 'unrecognized_keys' || code === 'invalid_type',
  );
  const valid = fields ? `Its fields are ${fields}.` : 'It takes no arguments.';
  throw new UserError(`${name} cannot take that: ${faults}${isMisnamed ? `. ${valid}` : ''}`);
}

async function runOrWait(prepared: Prepared, isBulk: boolean, context: ToolContext): Promise<Outcome> {
  if ('refusal' in prepared) throw prepared.refusal;
  const { tool, args, plan, permissions } = prepared;
  const guards: (Guard | undefined)[] = [plan?.guard, isBulk && plan?.changes ? 'bulk-change' : undefined];
  const isGuarded = context.settings.approvals.required.some((guard) => guards.includes(guard));
  if (!plan || !(isGuarded || plan.waitsSeconds)) {
    return runTool(tool, args, context);
  }
  context.turn.waitForApproval({
    id: prepared.call.id,
    tool: tool.name,
    args,
    permissions,
    summary: plan.summary,
    waitsSeconds: plan.waitsSeconds,
  });
  return {
    data: {
      done: false,
      status:
        'Waiting for a person to approve. Do not call it again. End your answer: you will be told when it is done.',
    },
  };
}
