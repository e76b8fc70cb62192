import type { JetstreamEvent } from '../../lib/bluesky/jetstream.ts';
import type { Notification } from '../../lib/bluesky/listings.ts';
import { fitsOnePost } from '../../lib/bluesky/post-text.ts';
import { POST } from '../../lib/bluesky/post-view.ts';
import { summariseEmbed, type ThreadRecord, threadRecordSchema } from '../../lib/bluesky/thread-post.ts';
import { parsePostUri } from '../../lib/collection/post.ts';

/** Something that an account did, from the stream or from a notification. */
export interface ChannelEvent {
  uri: string;
  /** The stream knows no handles and no labels. */
  author: { did: string; handle?: string; isBot: boolean };
  /** The notification's reason, or `stream`. */
  via: string;
  /** `mention`, `create app.bsky.feed.like`. */
  action: string;
}

/** A new post: the only event that can be answered. */
export interface Message extends ChannelEvent {
  cid: string;
  record: ThreadRecord;
}

export function isMessage(event: ChannelEvent): event is Message {
  return 'record' in event;
}

export function fromNotification({ uri, cid, author, reason, record }: Notification): ChannelEvent {
  const { did, handle, labels } = author;
  const event = { uri, author: { did, handle, isBot: labels.includes('bot') }, via: reason, action: reason };
  return withPost(event, cid, record);
}

export function fromCommit({ did, commit }: Extract<JetstreamEvent, { kind: 'commit' }>): ChannelEvent {
  const { operation, collection, rkey, cid, record } = commit;
  const uri = `at://${did}/${collection}/${rkey}`;
  const event = { uri, author: { did, isBot: false }, via: 'stream', action: `${operation} ${collection}` };
  return operation === 'create' && collection === POST && cid ? withPost(event, cid, record) : event;
}

/** The stream also carries records that no AppView would show. */
function withPost(event: ChannelEvent, cid: string, record: unknown): ChannelEvent | Message {
  const { data } = threadRecordSchema.safeParse(record);
  return data && fitsOnePost(data.text) && isBy(event.uri, event.author.did)
    ? { ...event, cid, record: data }
    : event;
}

export function isBy(postUri: string | undefined, did: string | null): boolean {
  return parsePostUri(postUri ?? '')?.did === did;
}

export function nameOf({ did, handle }: { did: string; handle?: string }): string {
  return handle && handle !== 'handle.invalid' ? `@${handle}` : did;
}

/** For an operator or a model to read. */
export function describeEvent(event: ChannelEvent): string {
  const heading = `${nameOf(event.author)}: ${event.action} ${event.uri}`;
  if (!isMessage(event)) return heading;
  const { text, embed } = event.record;
  return [heading, `Text: ${text.replace(/\s+/g, ' ')}`, ...summariseEmbed(embed)].join('\n');
}

/** A facet's link has no limit of its own. */
const LONGEST_WORDS = 3000;
/** What stands around the name before the first word: "⌚ @bot — opt out". */
const ORNAMENT = /^(?:[\s,:.!\p{Pd}\p{So}\p{Cf}\p{M}]|\p{Emoji_Modifier})+(?=\p{L})|^[\s,:.]+/u;

/** What a post says to the bot: without the bot's own name, and with the links that apps shorten in full. */
export function wordsOf({ text, facets = [] }: ThreadRecord, botDid: string | null): string {
  const bytes = Buffer.from(text);
  let words = '';
  let read = 0;
  for (const { index, features } of facets.toSorted((a, b) => a.index.byteStart - b.index.byteStart)) {
    const { byteStart, byteEnd } = index;
    const replacement = features.some(({ did }) => did === botDid)
      ? ''
      : features.find(({ uri }) => uri)?.uri;
    if (replacement === undefined || byteStart < read || byteEnd <= byteStart || byteEnd > bytes.length)
      continue;
    const before = bytes.toString('utf8', read, byteStart);
    // "Hi @bot!" becomes "Hi!".
    const closesUp = replacement === '' && /[\s,:.!?]/.test(bytes.toString('utf8', byteEnd, byteEnd + 1));
    words += closesUp ? before.trimEnd() : before + replacement;
    read = byteEnd;
  }
  return (words + bytes.toString('utf8', read)).replace(ORNAMENT, '').slice(0, LONGEST_WORDS).trim();
}
