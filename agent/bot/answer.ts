import { recordKeyFor, writePostOnce } from '../../lib/bluesky/posting.ts';
import { replyTo } from '../../lib/bluesky/thread-post.ts';
import { parsePostUri } from '../../lib/collection/post.ts';
import { publicHelp } from '../language/help.ts';
import { Wording } from '../replies/wording.ts';
import type { TurnRequest } from '../turn.ts';
import { applyAuthorRequest } from './author-request.ts';
import { type Cap, reserveReply } from './caps.ts';
import type { ChannelDeps } from './deps.ts';
import { type Message, nameOf, wordsOf } from './event.ts';
import type { MentionQueue, QueueItem } from './queue.ts';
import { reactionTo, type SenderPolicy, type Task } from './reaction.ts';
import { echoes, replyFacets, replyText } from './reply-text.ts';
import { readThreadContext, type ThreadContext } from './thread-context.ts';

/** A post that has waited this long may have been deleted since. */
const STALE_MS = 60_000;

const CAP_WARNINGS: Record<Cap, string> = {
  loop: 'the exchange has gone on too long',
  author: 'its author has had the most replies for an hour',
  hour: 'the bot has posted the most for an hour, so it waits',
};

export interface ReplyDeps extends ChannelDeps {
  queue: MentionQueue;
  policyFor(author: Message['author']): Promise<SenderPolicy>;
  /** Aborted when this process no longer runs the channel as it is set now. */
  signal: AbortSignal;
}

/**
 * Does what an item asks, and posts the one reply. Any step may be repeated, after a crash or by another
 * replica: the turn and the reply both have keys that follow from the post.
 */
export async function answerPost(deps: ReplyDeps, item: QueueItem): Promise<'done' | 'later'> {
  const { message } = item;
  const policy = await deps.policyFor(message.author);
  const reaction = reactionTo(message, policy);
  if (!reaction || (await wasDeleted(deps, item))) return 'done';

  const thread = await readThreadContext(deps, message, policy.botDid);
  const wantsReply = reaction.reply && !thread.replyDisabled && (await mayReply(deps, item));
  const cap = wantsReply ? await reserveReply(deps, message, policy, thread.isBot) : null;
  if (cap) deps.logger.warn(`No reply to ${message.uri}: ${CAP_WARNINGS[cap]}.`);
  const replies = wantsReply && !cap;

  if (item.answer === undefined && (replies || reaction.task.type !== 'question')) {
    deps.signal.throwIfAborted();
    item.answer = await runTask(deps, message, reaction.task, thread, policy);
    await deps.queue.save(item);
    if (!replies) deps.logger.info({ answer: item.answer }, `Acted on ${message.uri}, with no reply.`);
  }
  if (replies) await postReply(deps, item);
  return cap === 'hour' ? 'later' : 'done';
}

async function wasDeleted({ bluesky }: ReplyDeps, { message, receivedAt }: QueueItem): Promise<boolean> {
  const address = parsePostUri(message.uri);
  if (!address || Date.now() - receivedAt < STALE_MS) return false;
  return (await bluesky.postExists(address.did, address.rkey)) === false;
}

async function mayReply({ controls }: ReplyDeps, item: QueueItem): Promise<boolean> {
  const { disabled, stops } = await controls.read();
  return !disabled && stops === item.stops;
}

async function runTask(
  { agent, agentName, collection, settings }: ReplyDeps,
  { uri, author, record }: Message,
  task: Task,
  { subject, quoted }: ThreadContext,
  { botDid, operator }: SenderPolicy,
): Promise<string> {
  if (task.type === 'request') return applyAuthorRequest(collection, task.request, author, subject);

  const words = wordsOf(record, botDid);
  if (!words || (task.type === 'question' && /^(?:help|what can you do)\W*$/i.test(words)))
    return publicHelp(new Wording(settings).watches);
  const request: TurnRequest = {
    agent: agentName,
    caller: (task.type === 'order' && operator) || {
      id: author.did,
      role: 'public',
      name: nameOf(author),
      did: author.did,
    },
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
  return agent.answerInPublic(request);
}

async function postReply(deps: ReplyDeps, item: QueueItem): Promise<void> {
  const { message, answer = '' } = item;
  const { author, record, uri } = message;
  const galleryUrl = new Wording(deps.settings).url('');
  const text = replyText(answer, galleryUrl);
  const facets = await replyFacets(text, galleryUrl, author);
  if (!(await mayReply(deps, item))) return;
  deps.signal.throwIfAborted();
  await writePostOnce(deps.bluesky, recordKeyFor(uri, record.createdAt), {
    text,
    facets,
    reply: replyTo(message),
  });
  deps.logger.info(`Replied to ${uri}.`);
}
