import { type Model, ModelError, type Usage } from '../../models/model.ts';
import type { Prediction } from '../prediction.ts';
import { BadAnswer, type Expectation, readAnswer } from './answer.ts';

export interface Request extends Expectation {
  system: string;
  question: string;
  pictureUrl?: string | undefined;
  signal?: AbortSignal | undefined;
  /** Asked before each call. False means that the budget is spent. */
  mayCall?: () => Promise<boolean>;
}

/** `answer`: this post failed, and others may do. `model`: none will for now. */
export type Failure = { fault: 'answer' | 'model' | 'budget'; problem: string };

export type Outcome = ({ prediction: Prediction } | Failure) & { usage: Usage | null };

/** After so many failures with no success between, the fault is taken to be the model's and not the posts'. */
export const FAILURES_IN_A_ROW = 5;

export const BUDGET_SPENT =
  "Today's model calls are spent (DAILY_MODEL_CALLS). The count restarts at midnight UTC.";

/** Asks once, and once more if the answer is no good. Throws only the signal's reason. */
export async function askModel(model: Model, inquiry: Request): Promise<Outcome> {
  const { system, question, signal, mayCall } = inquiry;
  let message = { text: question, pictureUrl: inquiry.pictureUrl };
  let usage: Usage | null = null;
  for (let isRetry = false; ; isRetry = true) {
    if (mayCall && !(await mayCall())) return { fault: 'budget', problem: BUDGET_SPENT, usage };
    try {
      const pictureUrls = message.pictureUrl ? [message.pictureUrl] : [];
      const reply = await model.complete({
        system,
        messages: [{ role: 'user', text: message.text, pictureUrls }],
        signal,
      });
      usage = addUsage(usage, reply.usage);
      return { prediction: readAnswer(reply.text, inquiry), usage };
    } catch (error) {
      if (error instanceof BadAnswer) {
        if (isRetry)
          return { fault: 'answer', problem: `${model.name} gave no valid answer: ${error.message}.`, usage };
        // One message, since Letta takes no more, and without the bad answer, which may be of any length.
        message = {
          ...message,
          text: `${question}\n\nYour last answer was refused: ${error.message}. Answer again.`,
        };
      } else if (!(error instanceof ModelError)) {
        throw error;
      } else if (error.fault === 'rejected' && message.pictureUrl && !isRetry) {
        // The model may not see, or the picture may be gone.
        message = { text: question, pictureUrl: undefined };
      } else {
        return { fault: error.fault === 'rejected' ? 'answer' : 'model', problem: error.message, usage };
      }
    }
  }
}

export function addUsage(one: Usage | null, other: Usage | null): Usage | null {
  if (!one || !other) return one ?? other;
  return {
    inputTokens: one.inputTokens + other.inputTokens,
    outputTokens: one.outputTokens + other.outputTokens,
  };
}
