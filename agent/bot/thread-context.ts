import { messageOf } from '../../lib/base/errors.ts';
import {
  summariseEmbed,
  type ThreadPost,
  type ThreadRecord,
  threadPosts,
} from '../../lib/bluesky/thread-post.ts';
import { parsePostUri } from '../../lib/collection/post.ts';
import type { ChannelDeps } from './deps.ts';
import { describeEvent, isBy, type Message } from './event.ts';

/** The posts around a message. */
export interface ThreadContext {
  /** The URI of the post that "this" means. */
  subject?: string;
  /** The message replies to that post or quotes it, so it can mean no other. */
  isSubjectAbove: boolean;
  /** Their words and the message's embeds, for a model to read as data. */
  quoted?: string;
  /** The thread's author does not let the bot reply. */
  replyDisabled: boolean;
  /** The author is labelled a bot, which an event on the stream does not say. */
  isBot: boolean;
}

export async function readThreadContext(
  deps: ChannelDeps,
  message: Message,
  botDid: string | null,
): Promise<ThreadContext> {
  const { uri, record } = message;
  const { quote } = record.embed;
  const [parent, root] = [record.reply?.parent.uri, record.reply?.root.uri];
  const near = [...new Set([uri, quote, parent, root])].filter(isPostUri);
  const views = await threadPosts(deps.bluesky, near);
  const viewOf = (wanted: string | undefined): ThreadPost | undefined =>
    views.find((view) => view.uri === wanted);

  const withPictures = near.filter((post) => hasPictures(post === uri ? record : viewOf(post)?.record));
  const known = await collected(deps, near, withPictures);
  // The nearest pictures are meant, even when they are not in the gallery and an earlier post of the thread is.
  const subject =
    near.find(
      (post) => known.has(post) || (withPictures.includes(post) && post !== uri && !isBy(post, botDid)),
    ) ?? near.find((post) => post !== uri && !isBy(post, botDid));

  const describe = (action: string, view: ThreadPost | undefined): string[] =>
    view ? [describeEvent({ ...view, author: { ...view.author, isBot: false }, via: 'thread', action })] : [];
  const quoted = [
    ...summariseEmbed(record.embed),
    ...describe('the quoted post', viewOf(quote)),
    ...describe('the post above', viewOf(parent)),
  ].join('\n\n');
  const own = viewOf(uri);
  return {
    subject,
    isSubjectAbove: subject !== undefined && subject === (quote ?? parent),
    quoted: quoted || undefined,
    replyDisabled: own?.viewer.replyDisabled ?? false,
    isBot: message.author.isBot || (own?.author.labels.includes('bot') ?? false),
  };
}

/** Which of the posts the collection knows. A mention can come before the search has found its subject. */
async function collected(
  { collection, ingest, logger }: ChannelDeps,
  uris: string[],
  withPictures: string[],
): Promise<Set<string>> {
  const before = await collection.standing(uris);
  const unknown = withPictures.filter((uri) => !before.has(uri));
  if (unknown.length === 0) return new Set(before.keys());
  await ingest
    .collect(unknown)
    .catch((error) => logger.warn(`A mentioned post was not collected: ${messageOf(error)}`));
  return new Set((await collection.standing(uris)).keys());
}

function isPostUri(uri: string | undefined): uri is string {
  return parsePostUri(uri ?? '') !== null;
}

function hasPictures(record: ThreadRecord | undefined): boolean {
  const type = record?.embed.media?.$type;
  return type === 'app.bsky.embed.images' || type === 'app.bsky.embed.gallery';
}
