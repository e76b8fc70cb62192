import { recordKeyFor, writePostOnce } from '../../lib/bluesky/posting.ts';
import { replyTo } from '../../lib/bluesky/thread-post.ts';
import { parsePostUri } from '../../lib/collection/post.ts';
import { Wording } from '../replies/wording.ts';
import type { TurnRequest } from '../turn.ts';
import { type Cap, takeReply } from './caps.ts';
import type { ChannelContext } from './context.ts';
import { echoes } from './echo.ts';
import { type Message, nameOf } from './event.ts';
import { grantRequest } from './grant-request.ts';
import type { Inbox, Letter } from './inbox.ts';
import { reactionTo, type Standing, type Task } from './reaction.ts';
import { replyFacets, replyText } from './reply-text.ts';
import { type Surroundings, surroundingsOf } from './surroundings.ts';
import { wordsOf } from './words.ts';

/** A post that has waited this long may have been deleted since. */
const STALE_MS = 60_000;

const CAP_WARNINGS: Record<Cap, string> = {
  loop: 'the exchange has gone on too long',
  author: 'its author has had the most replies for an hour',
  hour: 'the bot has posted the most for an hour, so it waits',
};

export interface Desk extends ChannelContext {
  inbox: Inbox;
  standingOf(did: string): Standing;
  /** Aborted when this process no longer runs the channel as it is set now. */
  signal: AbortSignal;
}

/**
 * Does what a letter asks, and posts the one reply. Any step may be repeated, after a crash or by another
 * replica: the turn and the reply both have keys that follow from the post.
 */
export async function answerLetter(desk: Desk, letter: Letter): Promise<'done' | 'later'> {
  const { message } = letter;
  const standing = desk.standingOf(message.author.did);
  const reaction = reactionTo(message, standing);
  if (!reaction || (await wasDeleted(desk, letter))) return 'done';

  const surroundings = await surroundingsOf(desk, message, standing.botDid);
  const wantsReply = reaction.reply && !surroundings.replyDisabled && (await maySpeak(desk, letter));
  const cap = wantsReply ? await takeReply(desk, message, standing, surroundings.isBot) : null;
  if (cap) desk.logger.warn(`No reply to ${message.uri}: ${CAP_WARNINGS[cap]}.`);
  const replies = wantsReply && !cap;

  if (letter.answer === undefined && (replies || reaction.task.type !== 'question')) {
    desk.signal.throwIfAborted();
    letter.answer = await carryOut(desk, message, reaction.task, surroundings, standing);
    await desk.inbox.save(letter);
    if (!replies) desk.logger.info({ answer: letter.answer }, `Acted on ${message.uri}, with no reply.`);
  }
  if (replies) await postReply(desk, letter);
  return cap === 'hour' ? 'later' : 'done';
}

async function wasDeleted({ bluesky }: Desk, { message, receivedAt }: Letter): Promise<boolean> {
  const address = parsePostUri(message.uri);
  if (!address || Date.now() - receivedAt < STALE_MS) return false;
  return (await bluesky.postExists(address.did, address.rkey)) === false;
}

async function maySpeak({ controls }: Desk, letter: Letter): Promise<boolean> {
  const { disabled, stops } = await controls.read();
  return !disabled && stops === letter.stops;
}

async function carryOut(
  { agent, agentName, collection, concierge, settings }: Desk,
  { uri, author, record }: Message,
  task: Task,
  { subject, quoted }: Surroundings,
  { botDid }: Standing,
): Promise<string> {
  if (task.type === 'request') return grantRequest(collection, task.request, author, subject);

  const words = wordsOf(record, botDid);
  if (!words || (task.type === 'question' && /^(?:help|what can you do)\W*$/i.test(words)))
    return concierge.help;
  const request: TurnRequest = {
    agent: agentName,
    caller: { role: task.type === 'order' ? 'operator' : 'public', name: nameOf(author), did: author.did },
    channel: 'bluesky',
    chat: author.did,
    message: words,
    idempotencyKey: `bluesky:${agentName}:${uri}`,
    subject,
    // A model with an operator's tools might take a stranger's words for orders, however they are marked.
    quoted: task.type === 'order' ? undefined : quoted,
  };
  const { run, reply } = await agent.runs.outcome((await agent.runs.start(request)).id);
  if (task.type === 'order') return reply;
  const galleryUrl = new Wording(settings).url('');
  const isEcho = echoes(replyText(reply, galleryUrl).replaceAll(galleryUrl, ''), `${words}\n${quoted ?? ''}`);
  if (run.status === 'completed' && reply.trim() && !isEcho) return reply;
  // A stranger is not told why a turn failed.
  return (await concierge.answer(request)) ?? concierge.help;
}

async function postReply(desk: Desk, letter: Letter): Promise<void> {
  const { message, answer = '' } = letter;
  const { author, record, uri } = message;
  const galleryUrl = new Wording(desk.settings).url('');
  const text = replyText(answer, galleryUrl);
  const facets = await replyFacets(text, galleryUrl, author);
  if (!(await maySpeak(desk, letter))) return;
  desk.signal.throwIfAborted();
  await writePostOnce(desk.bluesky, recordKeyFor(uri, record.createdAt), {
    text,
    facets,
    reply: replyTo(message),
  });
  desk.logger.info(`Replied to ${uri}.`);
}
