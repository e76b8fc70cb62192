import { randomUUID } from 'node:crypto';
import { withDeadline } from '../../lib/base/deadline.ts';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { findAgent } from '../agents.ts';
import type { Brain, StepRequest, StepResult } from '../brains/brain.ts';
import { picturesAsLinks } from '../replies/markdown.ts';
import { offeredTools } from '../tools/offer.ts';
import type { ToolContext } from '../tools/tool.ts';
import { answerCalls, contentOf } from './calls.ts';
import { composeMessage } from './message.ts';

/** Search, store, classify, and a last word, with one to spare. The sweep finishes the rest. */
const MOST_STEPS_IN_A_BEAT = 5;

/** The brain gave no first answer. No tool has run, so something else may answer in its place. */
export class BrainDown extends UserError {}

/** The tool loop: asks the brain, answers its calls, and asks again until it has no more or a limit is reached. */
export async function converse(brain: Brain, context: ToolContext): Promise<void> {
  const { turn, settings, catchUp } = context;
  const { maxSteps } = settings.turn;
  const steps = turn.caller.role === 'heartbeat' ? Math.min(maxSteps, MOST_STEPS_IN_A_BEAT) : maxSteps;

  const commands = await catchUp.read(turn.run);
  let input: StepRequest['input'] = { message: composeMessage(turn.run.request, commands) };

  for (let step = 1; step <= steps; step++) {
    const { calls }: StepResult = await takeStep(brain, input, context).catch((error: unknown) => {
      turn.signal.throwIfAborted();
      if (step === 1) throw new BrainDown(messageOf(error));
      const why = turn.caller.role === 'public' ? '.' : `: ${messageOf(error)}`;
      throw new UserError(`This turn stopped half-way, and was not run again${why}`);
    });
    if (step === 1) await catchUp.drop(turn.run, commands);
    if (calls.length === 0) return;
    const answers = await answerCalls(calls, context);
    input = {
      results: answers.map((each) => ({
        id: each.call.id,
        name: each.call.name,
        ok: each.ok,
        content: contentOf(each),
      })),
    };
  }
  turn.say(`I stopped after ${steps} steps, the limit for one turn.`);
}

async function takeStep(
  brain: Brain,
  input: StepRequest['input'],
  context: ToolContext,
): Promise<StepResult> {
  const { turn, budget, health } = context;
  if (turn.timeLeft <= 0) throw turn.lateness;
  if (turn.caller.role !== 'operator' && !(await budget.reserveCall())) {
    throw new UserError("Today's budget of model calls is spent.");
  }
  const request = {
    id: randomUUID(),
    agent: findAgent(context.agents, turn.run.agent),
    memory: await context.memory.blocks(),
    conversation: turn.run.conversation,
    tools: offeredTools(context),
    input,
    // Otherwise every beat would pay for all the beats before it.
    fresh: turn.caller.role === 'heartbeat' && 'message' in input,
  };
  const defuse = picturesAsLinks();
  const ask = (signal: AbortSignal, heard: () => void): Promise<StepResult> =>
    brain.step({
      ...request,
      signal,
      onDelta(delta) {
        if (signal.aborted) return;
        heard();
        if (delta.type === 'text') turn.write(defuse(delta.text));
        else void turn.emit(delta);
      },
    });
  try {
    const result = await health.watch(request, turn.signal, (heard) =>
      withDeadline(turn.timeLeft, turn.signal, (signal) => ask(signal, heard), turn.lateness),
    );
    await turn.emit({ type: 'step', usage: result.usage });
    return result;
  } finally {
    turn.endParagraph();
  }
}
