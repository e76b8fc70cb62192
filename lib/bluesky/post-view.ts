import { TAG_REGEX, TRAILING_PUNCTUATION_REGEX } from '@atproto/api';
import { z } from 'zod';
import { foldTag } from '../base/hashtags.ts';
import { validItems } from './xrpc.ts';

export const POST = 'app.bsky.feed.post';

const text = z.string().transform((value) => value.toWellFormed());
const webUrl = z.string().regex(/^https?:\/\/\S+$/);
const side = z.number().int().min(1);

/** The labels that an author put on their own post or profile. */
export const selfLabelsSchema = z
  .object({ values: validItems(z.object({ val: z.string() })) })
  .transform(({ values }) => values.map(({ val }) => val))
  .catch([]);

/** The values of a view's labels, without those that were taken back or have expired. */
export const labelsInForce = validItems(
  z.object({ val: z.string(), neg: z.boolean().nullish(), exp: z.string().nullish() }),
)
  .transform((labels) =>
    labels.filter(({ neg, exp }) => !neg && !(exp && Date.parse(exp) <= Date.now())).map(({ val }) => val),
  )
  .catch([]);

const facetSchema = z.object({
  index: z.object({ byteStart: z.number(), byteEnd: z.number() }),
  features: validItems(
    z.object({ $type: z.string(), uri: text.optional(), tag: text.optional(), did: text.optional() }),
  ),
});

/** A post as its author wrote it: what Jetstream carries. */
export const postRecordSchema = z.object({
  text,
  createdAt: z.string(),
  facets: validItems(facetSchema).optional().catch(undefined),
  tags: validItems(z.string()).optional().catch(undefined),
  labels: selfLabelsSchema,
});
export type PostRecord = z.infer<typeof postRecordSchema>;

const pictureSchema = z
  .object({
    fullsize: webUrl,
    thumb: webUrl.optional().catch(undefined),
    thumbnail: webUrl.optional().catch(undefined),
    alt: text.catch(''),
    aspectRatio: z.object({ width: side, height: side }).optional().catch(undefined),
  })
  .transform(({ fullsize, thumb, thumbnail, alt, aspectRatio }) => ({
    fullsize,
    thumb: thumb ?? thumbnail ?? fullsize,
    alt,
    ...(aspectRatio && { aspectRatio }),
  }));

const mediaSchema = z.discriminatedUnion('$type', [
  z.object({ $type: z.literal('app.bsky.embed.images#view'), images: validItems(pictureSchema) }),
  z.object({ $type: z.literal('app.bsky.embed.gallery#view'), items: validItems(pictureSchema) }),
]);

/** The author's own pictures. Those inside a quoted post are someone else's. */
const ownPictures = z
  .union([
    mediaSchema,
    z
      .object({ $type: z.literal('app.bsky.embed.recordWithMedia#view'), media: mediaSchema })
      .transform(({ media }) => media),
  ])
  .transform((media) => ('images' in media ? media.images : media.items))
  .catch([]);

/** A post as the AppView shows it, cut down to what collecting needs. */
export interface PostView extends PostRecord {
  uri: string;
  cid: string;
  author: { did: string; handle: string; displayName: string };
  pictures: z.infer<typeof pictureSchema>[];
  /** The values in force on the post and on its author. */
  labels: string[];
  /** Milliseconds. What search orders by: the earlier of `createdAt` and when Bluesky first saw the post. */
  sortAt: number;
}

export const postViewSchema: z.ZodType<PostView> = z
  .object({
    uri: z.string(),
    cid: z.string(),
    author: z.object({
      did: z.string(),
      handle: z.string().regex(/^[\w.-]{1,253}$/),
      displayName: text.catch(''),
      labels: labelsInForce,
    }),
    record: postRecordSchema,
    embed: ownPictures,
    labels: labelsInForce,
    indexedAt: z.string().catch(''),
  })
  .transform(({ uri, cid, author, record, embed, labels, indexedAt }) => ({
    ...record,
    uri,
    cid,
    author: { did: author.did, handle: author.handle.toLowerCase(), displayName: author.displayName },
    pictures: embed,
    labels: [...record.labels, ...labels, ...author.labels],
    sortAt: Math.min(Date.parse(record.createdAt), Date.parse(indexedAt) || Number.POSITIVE_INFINITY),
  }))
  .refine(({ uri, author, sortAt }) => uri.startsWith(`at://${author.did}/`) && Number.isFinite(sortAt));

/** A post's tags, folded: its facets, its `tags` field, and what Bluesky's app would detect in its text. */
export function hashtagsOf({
  text,
  facets = [],
  tags = [],
}: Pick<PostRecord, 'text' | 'facets' | 'tags'>): string[] {
  const faceted = facets
    .flatMap((facet) => facet.features)
    .map((feature) => (feature.$type === 'app.bsky.richtext.facet#tag' ? feature.tag : undefined));
  const written = Array.from(text.matchAll(TAG_REGEX), (match) =>
    match[2]?.replace(TRAILING_PUNCTUATION_REGEX, ''),
  );
  return [...faceted, ...tags, ...written].flatMap((tag) => (tag ? [foldTag(tag)] : []));
}
