import type { Settings } from '../../config/settings.ts';
import { addUsage, type Model, ModelError, type Usage } from '../../models/model.ts';
import { gatherEvidence } from '../features/evidence.ts';
import type { History } from '../history/history.ts';
import type { ParsedPost, PostText } from '../mentions/parsed-post.ts';
import { withOwnWatches } from '../predict.ts';
import { type Prediction, SURE_FROM } from '../prediction.ts';
import { ANSWER_FORMAT, BadAnswer, readAnswer } from './answer.ts';
import { type Pictures, question, systemPrompt } from './prompt.ts';

export interface Request {
  post: PostText;
  parsed: ParsedPost;
  history: History;
  /** The catalogue's prediction. */
  guess: Prediction;
  houseRules?: string | null;
  pictures?: Pictures | undefined;
  signal?: AbortSignal | undefined;
  /** Asked before each call. False means that the budget is spent. */
  mayCall?: (() => Promise<boolean>) | undefined;
}

/** `answer`: this post failed, and others may do. `model`: none will for now. */
export type Failure = { fault: 'answer' | 'model' | 'budget'; problem: string };

export type Outcome = ({ prediction: Prediction } | Failure) & { usage: Usage | null };

/** After so many failures with no success between, the fault is taken to be the model's and not the posts'. */
export const FAILURES_IN_A_ROW = 5;

export const BUDGET_SPENT =
  "Today's model calls are spent (DAILY_MODEL_CALLS). The count restarts at midnight UTC.";

export type NeedsModel = (guess: Prediction) => boolean;

/** Which posts a model is asked about. A picture may show the watch that the words do not name. */
export function modelPolicy({
  askAll,
  showPicture,
}: Pick<Settings['classifier'], 'askAll' | 'showPicture'>): NeedsModel {
  return ({ taught, confidence, kind }) =>
    !taught && (askAll || confidence < SURE_FROM || (showPicture && kind === 'other'));
}

/** Asks once, and once more if the answer is no good. Throws only the signal's reason. */
export async function askModel(model: Model, request: Request): Promise<Outcome> {
  const { post, guess, signal, mayCall } = request;
  const evidence = gatherEvidence(request.parsed, request.history);
  const system = systemPrompt(request.houseRules ?? null);
  let message = question(post, evidence, guess, request.pictures);
  let usage: Usage | null = null;
  for (let isRetry = false; ; isRetry = true) {
    if (mayCall && !(await mayCall())) return { fault: 'budget', problem: BUDGET_SPENT, usage };
    try {
      const reply = await model.complete({
        system,
        messages: [{ role: 'user', ...message }],
        schema: ANSWER_FORMAT,
        signal,
      });
      usage = addUsage(usage, reply.usage);
      const { kind, brand, model: name, references_post_id, confidence } = guess;
      const catalogue = { kind, brand, model: name, references_post_id, confidence };
      return {
        prediction: { ...withOwnWatches(evidence, readAnswer(reply.text, evidence, guess)), catalogue },
        usage,
      };
    } catch (error) {
      if (error instanceof BadAnswer) {
        if (isRetry)
          return { fault: 'answer', problem: `${model.name} gave no valid answer: ${error.message}.`, usage };
        // One message, since Letta takes no more, and without the bad answer, which may be of any length.
        message.text += `\n\nYour last answer was refused: ${error.message}. Answer again.`;
      } else if (!(error instanceof ModelError)) {
        throw error;
      } else if (error.fault === 'rejected' && message.pictureUrls && !isRetry) {
        // The model may not see, or a picture may be gone.
        message = question(post, evidence, guess, undefined);
      } else {
        return { fault: error.fault === 'rejected' ? 'answer' : 'model', problem: error.message, usage };
      }
    }
  }
}
