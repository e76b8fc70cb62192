import { setTimeout as sleep } from 'node:timers/promises';
import type { Agent } from '@atproto/api';
import { z } from 'zod';
import { UserError } from '../base/errors.ts';
import type { Bluesky } from './client.ts';
import { parsePostLink, requireDid } from './post-link.ts';
import { labelsInForce, POST, postRecordSchema } from './post-view.ts';
import { isUnsupported, query, validItems } from './xrpc.ts';

/** A post that was just written takes the AppView a moment. */
const INDEXING_MS = 1500;

const refSchema = z.object({ uri: z.string(), cid: z.string() });
export type RecordRef = z.infer<typeof refSchema>;
type Reply = Record<'root' | 'parent', RecordRef>;

const pictures = validItems(z.object({ alt: z.string().catch('') }));
const mediaSchema = z.discriminatedUnion('$type', [
  z.object({ $type: z.literal('app.bsky.embed.images'), images: pictures }),
  z.object({ $type: z.literal('app.bsky.embed.gallery'), items: pictures }),
  z.object({ $type: z.literal('app.bsky.embed.video'), alt: z.string().catch('') }),
  z.object({
    $type: z.literal('app.bsky.embed.external'),
    external: z.object({ uri: z.string(), title: z.string().catch('') }),
  }),
]);
type Media = z.infer<typeof mediaSchema>;

const quoteSchema = z.object({ record: z.object({ uri: z.string() }) }).transform(({ record }) => record.uri);
const embedSchema: z.ZodType<{ quote?: string; media?: Media }> = z.union([
  mediaSchema.transform((media) => ({ media })),
  quoteSchema.transform((quote) => ({ quote })),
  z
    .object({ record: quoteSchema, media: mediaSchema.optional().catch(undefined) })
    .transform(({ record, media }) => ({ quote: record, media })),
]);

/** A post's record, with its place in a conversation. */
export const threadRecordSchema = postRecordSchema.extend({
  reply: z.object({ root: refSchema, parent: refSchema }).optional().catch(undefined),
  embed: embedSchema.catch({}),
});
export type ThreadRecord = z.infer<typeof threadRecordSchema>;

const viewSchema = refSchema.extend({
  author: z.object({ did: z.string(), handle: z.string(), labels: labelsInForce }),
  record: threadRecordSchema,
  viewer: z.object({ like: z.string(), repost: z.string(), replyDisabled: z.boolean() }).partial().catch({}),
});

/** A post as the signed-in account sees it. */
export type ThreadPost = z.infer<typeof viewSchema>;

/** Posts that are deleted, hidden from the account or not yet indexed are left out. */
export async function threadPosts(bluesky: Bluesky, uris: string[]): Promise<ThreadPost[]> {
  const schema = z.object({ posts: validItems(viewSchema) });
  const askAs = async (agent: Agent): Promise<ThreadPost[]> =>
    (await query(agent, 'app.bsky.feed.getPosts', { uris }, schema)).posts;
  return askAs(await bluesky.agent()).catch(async (error) => {
    // A PDS need not pass reads on. The public's view lacks only `viewer`.
    if (!isUnsupported(error)) throw error;
    return askAs(bluesky.reader);
  });
}

/** Takes a link or an AT URI. */
export async function findThreadPost(bluesky: Bluesky, address: string): Promise<ThreadPost> {
  const link = parsePostLink(address);
  if (!link) throw new UserError(`"${address}" is not a post. Give its link on bsky.app, or its AT URI.`);
  const uri = `at://${await requireDid(bluesky, link.actor)}/${POST}/${link.rkey}`;
  const find = async (): Promise<ThreadPost | undefined> => (await threadPosts(bluesky, [uri]))[0];
  const post = (await find()) ?? (await sleep(INDEXING_MS).then(find));
  if (!post)
    throw new UserError(`Bluesky does not show ${uri}. It may be deleted, or hidden from this account.`);
  return post;
}

/** The `reply` of a post that answers `parent`. */
export function replyTo({ uri, cid, record }: RecordRef & { record: ThreadRecord }): Reply {
  return { root: record.reply?.root ?? { uri, cid }, parent: { uri, cid } };
}

const LONGEST_DETAIL = 200;

/** One line for a post's media and one for the post that it quotes, in LettaBot's form. */
export function summariseEmbed({ media, quote }: ThreadRecord['embed']): string[] {
  const parts = [media && describe(media), quote && `record ${brief(quote)}`];
  return parts.flatMap((part) => (part ? [`Embed: ${part}`] : []));
}

function describe(media: Media): string {
  switch (media.$type) {
    case 'app.bsky.embed.images':
      return `${media.images.length} image(s)${altOf(media.images)}`;
    case 'app.bsky.embed.gallery':
      return `${media.items.length} image(s)${altOf(media.items)}`;
    case 'app.bsky.embed.video':
      return `video${altOf([media])}`;
    case 'app.bsky.embed.external':
      return `link "${brief(media.external.title)}" ${brief(media.external.uri)}`;
  }
}

function altOf(items: { alt: string }[]): string {
  const alts = items.map(({ alt }) => alt.trim()).filter(Boolean);
  return alts.length > 0 ? ` (alt: ${brief(alts.join('; '))})` : '';
}

function brief(text: string): string {
  const line = text.replace(/\s+/g, ' ');
  return line.length > LONGEST_DETAIL ? `${line.slice(0, LONGEST_DETAIL).toWellFormed()}…` : line;
}
