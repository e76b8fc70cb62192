import { recordKeyFor, writePostOnce } from '../../lib/bluesky/posting.ts';
import { replyTo } from '../../lib/bluesky/thread-post.ts';
import { parsePostUri } from '../../lib/collection/post.ts';
import { publicHelp } from '../language/help.ts';
import { Wording } from '../replies/wording.ts';
import type { TurnRequest } from '../turn.ts';
import { applyAuthorRequest, NOT_YOURS } from './author-request.ts';
import { type Cap, reserveReply } from './caps.ts';
import type { ChannelDeps } from './deps.ts';
import { type Message, nameOf, wordsOf } from './event.ts';
import { recordOverheard } from './overheard.ts';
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

  const isQuestion =
    reaction.task.type === 'mention' &&
    !(await deps.agent.needsAuthorsTurn(turnFor(deps, message, 'mention', policy)));
  const task: Task = isQuestion ? { type: 'question' } : reaction.task;
  if (isQuestion && !reaction.reply) return recordOverheard(deps, message).then(() => 'done');

  const thread = await readThreadContext(deps, message, policy.botDid);
  const wantsReply = reaction.reply && !thread.replyDisabled && (await mayReply(deps, item));
  const cap = wantsReply ? await reserveReply(deps, message, policy, thread.isBot) : null;
  if (cap) deps.logger.warn(`No reply to ${message.uri}: ${CAP_WARNINGS[cap]}.`);
  const replies = wantsReply && !cap;

  if (item.answer === undefined && (replies || task.type !== 'question')) {
    deps.signal.throwIfAborted();
    item.answer = await runTask(deps, message, task, thread, policy);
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

function turnFor(
  { agentName }: ReplyDeps,
  { uri, author, record }: Message,
  type: Task['type'],
  { botDid, operator }: SenderPolicy,
): TurnRequest {
  const role = type === 'question' ? 'public' : 'author';
  return {
    agent: agentName,
    caller: (type === 'order' && operator) || { id: author.did, role, name: nameOf(author), did: author.did },
    channel: 'bluesky',
    chat: author.did,
    message: wordsOf(record, botDid),
    uri,
    idempotencyKey: `bluesky:${agentName}:${uri}`,
  };
}

async function runTask(
  deps: ReplyDeps,
  message: Message,
  task: Task,
  { subject, isSubjectAbove, quoted }: Partial<ThreadContext>,
  policy: SenderPolicy,
): Promise<string> {
  const { agent, collection, settings } = deps;
  if (task.type === 'request') {
    const answer = await applyAuthorRequest(collection, task.request, message.author, subject);
    // To ask for the removal of another's post is to report it.
    if (answer !== NOT_YOURS || policy.operator) return answer;
    return `${answer} ${await runTask(deps, message, { type: 'mention' }, { subject }, policy)}`;
  }

  // A model with an operator's tools might take a stranger's words for orders, however they are marked.
  const request = {
    ...turnFor(deps, message, task.type, policy),
    subject,
    isSubjectAbove,
    ...(task.type === 'question' && { quoted }),
  };
  const words = request.message;
  if (!words || (task.type === 'question' && /^(?:help|what can you do)\W*$/i.test(words)))
    return publicHelp(new Wording(settings).watches, settings.authorCorrections !== 'off');
  const { run, reply } = await agent.runs.outcome((await agent.runs.start(request)).id);
  if (task.type === 'order') return reply;
  if (task.type === 'mention')
    return run.status === 'completed' ? reply : 'That failed. Please try again later.';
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
