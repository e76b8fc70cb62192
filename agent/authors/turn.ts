import { randomUUID } from 'node:crypto';
import { UserError } from '../../lib/base/errors.ts';
import { NeedsOperator, NotTheirs, OverLimit } from '../../lib/collection/curate/author-limits.ts';
import type { InboxRequest } from '../../lib/collection/curate/inbox.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Brain } from '../brains/brain.ts';
import { Forbidden, Unclear } from '../errors.ts';
import type { Answer } from '../language/answers/inquiry.ts';
import { ask } from '../language/ask.ts';
import { type FocusStore, focusAfter } from '../language/focus.ts';
import { toneOf } from '../language/requests.ts';
import { understand } from '../language/understand.ts';
import { looksLikeId, typed, wordsOf } from '../language/words.ts';
import { escapeMarkdown } from '../replies/markdown.ts';
import { DETAILS, Wording } from '../replies/wording.ts';
import { undo } from '../tools/audit.ts';
import type { Outcome, Plan, Tool, ToolContext, ToolDeps } from '../tools/tool.ts';
import { onlyReads, toolNamed } from '../tools/toolbox.ts';
import type { ToolCommand, TurnRequest } from '../turn.ts';
import { prepare } from '../turns/calls.ts';
import { correctionNamed } from './corrections.ts';

// A mention from someone who is no operator, when it is more than a question. No model takes part, and every reply
// is in code's own words.

const PASSED_ON = "I have passed that on to the moderators' inbox.";
const WAITS: Record<NeedsOperator['reason'], string> = {
  suggested: "Thanks. Your correction waits in the moderators' inbox, and shows once one accepts it.",
  muted: "That has a muted word, so your correction waits in the moderators' inbox.",
  overruled: `A moderator has decided that, so it stays as it is for now. ${PASSED_ON}`,
};

/** Whether a message corrects, asks for or reports something. The concierge takes the rest. */
export async function needsAuthorsTurn(
  request: TurnRequest,
  deps: ToolDeps & { brain?: Brain; focusStore: FocusStore },
): Promise<boolean> {
  const focus = await deps.focusStore.read(request);
  const { command } = await understand(request, deps, focus);
  if (command) return 'tool' in command && !onlyReads(toolNamed(command.tool));
  const tone = toneOf(request.message);
  if (tone !== 'remark' || deps.brain) return tone === 'request';
  // A person may make sense of what nothing here can.
  return (await ask(request, { ...deps, wording: new Wording(deps.settings) }, focus)).isDeclined === true;
}

/** `context.collection` is the author's. */
export async function answerAuthor(context: ToolContext): Promise<Answer> {
  const { turn, settings, focus = {} } = context;
  const { command } = await understand(turn.run.request, context, focus);
  const order = command && 'tool' in command ? command : undefined;
  const isCorrection = order && (order.tool === undo.name || correctionNamed(order.tool));
  return isCorrection && settings.authorCorrections !== 'off'
    ? correct(order, context)
    : passOn(PASSED_ON, context);
}

async function correct({ tool, args }: ToolCommand, context: ToolContext): Promise<Answer> {
  // The buyer and price in "I sold the PRX to Bob for 500" have no public place.
  const command = {
    tool,
    args: args.status ? { ...args, privateNotes: undefined, append: undefined } : args,
  };
  let plan: Plan | undefined;
  try {
    const call = { id: randomUUID(), name: tool, arguments: JSON.stringify(command.args) };
    // A plan's summary is for a moderator, who may read every name.
    const prepared = await prepare(call, { ...context, wording: new Wording(context.settings) });
    plan = prepared.plan;
    const outcome = await prepared.tool.run(prepared.args, context);
    return { reply: report(prepared.tool, prepared.args, outcome, context), focus: outcome.focus };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    if (error instanceof OverLimit || error instanceof Forbidden)
      return { reply: `Nothing changed. ${error.message}` };
    if (error instanceof Unclear && error.reference)
      return {
        reply: context.wording.problem(error),
        focus: focusAfter(error, command, context.turn.run.request, context.focus),
      };
    if (error instanceof NeedsOperator && plan && tool !== undo.name) {
      const { reason } = error;
      return passOn(WAITS[reason], context, { tool, args: plan.args, summary: inFull(plan), reason });
    }
    // Any other refusal may quote a name.
    return passOn(
      `${error instanceof NotTheirs ? error.message : 'I could not do that myself.'} ${PASSED_ON}`,
      context,
    );
  }
}

/** Whoever accepts a correction sees all that it would write. */
function inFull({ summary, args }: Plan): string {
  const fields = ['brand', 'model', 'status', ...DETAILS].filter(
    (field) => args.watch && args[field] !== undefined,
  );
  const values = fields.map((field) => `**${escapeMarkdown(`${args[field] || 'none'}`)}**`);
  return values.length > 0 ? `${summary.slice(0, -1)} → ${values.join(', ')}.` : summary;
}

function report(tool: Tool, args: Plan['args'], { reply, focus }: Outcome, { wording }: ToolContext): string {
  // A tool words a reply only when it has changed nothing.
  if (reply) return reply;
  if (tool === undo) return 'Done: your last correction is taken back.';
  const [watch] = focus?.watches ?? [];
  const [post = ''] = focus?.posts ?? [];
  const done = args.status
    ? `your watch is marked as ${args.status}`
    : `your ${args.ids && !watch ? 'post' : 'watch'} is corrected`;
  return `Done: ${done}. Say "undo" to take it back. ${wording.url(watch ? paths.watch(watch) : paths.post(post))}`;
}

async function passOn(
  reply: string,
  context: ToolContext,
  correction?: InboxRequest['correction'],
): Promise<Answer> {
  const { collection, turn } = context;
  const { caller, message, uri = '' } = turn.run.request;
  const from = { did: caller.id, name: caller.name };
  try {
    await collection.addRequest({
      from,
      uri,
      text: message,
      postId: await postMeant(context, correction?.args),
      correction,
    });
    return { reply };
  } catch (error) {
    if (error instanceof OverLimit) return { reply: error.message };
    throw error;
  }
}

/** The post that a correction changes, or else one that the message links to, or stands under. It may be held. */
async function postMeant(
  { collection, turn }: ToolContext,
  args: Plan['args'] = {},
): Promise<string | undefined> {
  const { message, subject } = turn.run.request;
  const [target] = [args.watch, args.posts, args.ids].flat().filter((id) => typeof id === 'string');
  if (target) return args.watch || args.keep ? (await collection.watch(target))?.cover.postId : target;
  const linked = wordsOf(message)
    .filter(({ text }) => looksLikeId(text))
    .map((word) => typed(message, [word]));
  for (const reference of [...linked, ...(subject ? [subject] : [])]) {
    const id = await collection.identify(reference);
    if (id) return id;
  }
  return undefined;
}
