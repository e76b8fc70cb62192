import pLimit from 'p-limit';
import { ask } from '../scripts/step.js';

const oneAtATime = pLimit(1);

/** Asks at the terminal, one question at a time, or two would take the same line for their answer. */
export function askWithin(question: string, timeoutMs: number): Promise<string | undefined> {
  return oneAtATime(() => ask(question, AbortSignal.timeout(timeoutMs)));
}
