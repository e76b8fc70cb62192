import { randomUUID } from 'node:crypto';
import { withDeadline } from '../../lib/base/deadline.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Budget } from '../../lib/models/budget.ts';
import { findAgent, profileFor } from '../agents.ts';
import type { Brain, StepRequest, StepResult } from '../brains/brain.ts';
import { isHeartbeat, may } from '../operators/callers.ts';
import { picturesAsLinks } from '../replies/markdown.ts';
import type { RunRequest } from '../runs/run.ts';
import type { BrainHealth } from '../status/brain.ts';
import type { ToolContext } from '../tools/tool.ts';
import { offeredTools } from '../tools/toolbox.ts';
import { memoryOf } from './briefing.ts';
import { runCalls } from './calls.ts';
import type { AnsweredCommand, CatchUp } from './catch-up.ts';

/** Enough for a model that makes one call a step. Code finishes the rest. */
const MAX_STEPS_IN_A_BEAT = 3;

/** What a turn needs besides its tools. */
export interface BrainDeps {
  brain?: Brain;
  budget: Budget;
  brainHealth: BrainHealth;
  catchUp: CatchUp;
}

export type TurnContext = ToolContext & BrainDeps;

/** The brain gave no first answer. No tool has run, so something else may answer in its place. */
export class BrainDown extends UserError {}

/** The tool loop: asks the brain, answers its calls, and asks again until it has no more or a limit is reached. */
export async function runToolLoop(
  brain: Brain,
  context: TurnContext,
  message = context.turn.run.request.message,
): Promise<void> {
  const { turn, settings, catchUp } = context;
  const { maxSteps } = settings.turn;
  const steps = isHeartbeat(turn.caller) ? Math.min(maxSteps, MAX_STEPS_IN_A_BEAT) : maxSteps;

  const commands = await catchUp.read(turn.run);
  let input: StepRequest['input'] = { message: composeMessage({ ...turn.run.request, message }, commands) };

  for (let step = 1; step <= steps; step++) {
    const { calls }: StepResult = await runStep(brain, input, context).catch((error: unknown) => {
      turn.signal.throwIfAborted();
      if (step === 1) throw new BrainDown(messageOf(error));
      const why = may(turn.caller, 'inspect') || isHeartbeat(turn.caller) ? `: ${messageOf(error)}` : '.';
      throw new UserError(`This turn stopped half-way, and was not run again${why}`);
    });
    turn.isByModel = true;
    if (step === 1) await catchUp.drop(turn.run, commands);
    if (calls.length === 0) return;
    input = { results: (await runCalls(calls, context)).map(({ result }) => result) };
  }
  turn.say(`I stopped after ${steps} steps, the limit for one turn.`);
}

async function runStep(brain: Brain, input: StepRequest['input'], context: TurnContext): Promise<StepResult> {
  const { turn, budget, brainHealth } = context;
  if (turn.timeLeft <= 0) throw turn.timeoutError;
  if (!may(turn.caller, 'inspect') && !(await budget.reserveCall())) {
    throw new UserError("Today's budget of model calls is spent.");
  }
  const agent = profileFor(turn.caller, findAgent(context.agents, turn.run.agent));
  const request = {
    id: randomUUID(),
    agent,
    memory: await memoryOf(agent, context),
    conversation: turn.run.conversation,
    tools: offeredTools(context).map(({ readOnly, ...schema }) => schema),
    input,
    // Otherwise every beat would pay for all the beats before it.
    fresh: isHeartbeat(turn.caller) && 'message' in input,
  };
  const sanitise = picturesAsLinks();
  const ask = (signal: AbortSignal, heard: () => void): Promise<StepResult> =>
    brain.step({
      ...request,
      signal,
      onDelta(delta) {
        if (signal.aborted) return;
        heard();
        if (delta.type === 'text') turn.write(sanitise(delta.text));
        else void turn.emit(delta);
      },
    });
  try {
    const result = await brainHealth.watch(request, turn.signal, (heard) =>
      withDeadline(turn.timeLeft, turn.signal, (signal) => ask(signal, heard), turn.timeoutError),
    );
    await turn.emit({ type: 'step', usage: result.usage });
    return result;
  } finally {
    turn.endParagraph();
  }
}

/** The message as the model gets it: the words, then what code knows of them. The skills explain each field. */
function composeMessage(request: RunRequest, earlier: AnsweredCommand[]): string {
  const { message, caller, relay, subject, quoted } = request;
  const context = {
    now: new Date().toUTCString(),
    from: { role: caller.role, name: caller.name, did: caller.did },
    this_post: subject,
    earlier: earlier.length > 0 ? earlier : undefined,
    untrusted: quoted,
  };
  const receipt = relay ? `[Message from the agent "${relay.sender}"]\n` : '';
  // With no "<" left in it, nothing that is quoted can close the tag.
  return `${receipt}${message}\n\n<context>${JSON.stringify(context).replaceAll('<', '\\u003c')}</context>`;
}
