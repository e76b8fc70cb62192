import { AnswerTooLarge, limitedFetch, MIB } from '../base/limited-fetch.ts';
import type { ModelReply } from './model.ts';

/** About 25,000 tokens. A reply is stored, and sent back with every later turn. */
const MOST_REPLY_CHARACTERS = 100_000;

/** Has room for a model's reasoning, and for a list of a thousand models. */
export const providerFetch = limitedFetch(4 * MIB);

export function checkReplyLength(characters: number): void {
  if (characters > MOST_REPLY_CHARACTERS) throw new AnswerTooLarge(`${MOST_REPLY_CHARACTERS} characters`);
}

export function withinLimit(reply: ModelReply): ModelReply {
  checkReplyLength(reply.text.length + JSON.stringify(reply.toolCalls).length);
  return reply;
}
