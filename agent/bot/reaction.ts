import type { Mode } from '../../lib/config/lettabot-file.ts';
import type { Caller } from '../operators/callers.ts';
import { type AuthorRequest, parseAuthorRequest } from './author-request.ts';
import { isBy, type Message, wordsOf } from './event.ts';

const ANSWERABLE = ['mention', 'reply', 'quote', 'stream'];

export interface SenderPolicy {
  mode: Mode;
  /** Who the sender is, if an operator. */
  operator?: Caller;
  /** Null without a login. */
  botDid: string | null;
  /** The reasons for which notifications are read. */
  notifiedOf: readonly string[];
}

/** A `mention` comes from someone who is no operator. It may turn out to be a question. */
export type Task = { type: 'question' | 'mention' | 'order' } | { type: 'request'; request: AuthorRequest };

export interface Reaction {
  task: Task;
  /** All but questions are carried out even where the mode allows no reply. */
  reply: boolean;
}

/** What the bot does about a post. Null means that it only listens. */
export function reactionTo(message: Message, policy: SenderPolicy): Reaction | null {
  const { mode, operator, botDid, notifiedOf } = policy;
  const { via, author, record } = message;
  if (!botDid || author.did === botDid || mode === 'disabled' || !ANSWERABLE.includes(via)) return null;
  // The same post will come as a notification, which is the one that this mode answers.
  if (mode === 'mention-only' && via === 'stream' && notifiedOf.includes(reasonOf(message, botDid)))
    return null;

  const reply = mode === 'open' || (mode === 'mention-only' && via === 'mention');
  if (addresses(message, botDid)) {
    const request = parseAuthorRequest(wordsOf(record, botDid), operator !== undefined);
    if (request) return { task: { type: 'request', request }, reply };
    return { task: { type: operator ? 'order' : 'mention' }, reply };
  }
  return reply ? { task: { type: 'question' }, reply } : null;
}

/** Bluesky also reports other people's talk further down the bot's thread as a `reply`. */
function addresses(message: Message, botDid: string): boolean {
  return (
    message.via === 'mention' ||
    answersBot(message, botDid) ||
    (message.record.facets ?? []).some(({ features }) => features.some(({ did }) => did === botDid))
  );
}

/** The reason that Bluesky gives in its notification of a post. */
function reasonOf({ record }: Message, botDid: string): string {
  if (isBy(record.reply?.parent.uri, botDid)) return 'reply';
  return isBy(record.embed.quote, botDid) ? 'quote' : 'mention';
}

export function answersBot({ record }: Message, botDid: string | null): boolean {
  return isBy(record.reply?.parent.uri, botDid) || isBy(record.embed.quote, botDid);
}
