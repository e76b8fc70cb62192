import { z } from 'zod';
import { CARD_FIELDS, kindSchema, type Verdict } from '../classification.ts';
import { parseOverride, readRow } from '../override.ts';
import { entryUri, type Facet, type Picture, parsePostUri } from '../post.ts';
import type { Content, ShownRecord } from '../record.ts';

// A row of an rpj/watches list: one picture of a post.

export const facetsSchema = z.array(
  z.looseObject({
    index: z.looseObject({ byteStart: z.number(), byteEnd: z.number() }),
    features: z.array(z.looseObject({ $type: z.string() })),
  }),
);

const entrySchema = z.looseObject({
  uri: z.string(),
  authorHandle: z.string().min(1),
  authorDisplayName: z.string().nullish(),
  text: z.string().nullish(),
  imageUrls: z.array(z.string().min(1)).min(1).max(100),
  createdAt: z.string(),
  postUrl: z.unknown().optional(),
  facets: z.unknown().optional(),
});

export interface Entry {
  uri: string;
  content: Content;
}

export function readEntry(raw: string): Entry | { fault: string } {
  const read = readRow(entrySchema, raw);
  if ('fault' in read) return read;
  const {
    uri: name,
    authorHandle,
    authorDisplayName,
    text,
    imageUrls,
    createdAt,
    postUrl: _,
    facets,
    ...extra
  } = read.row;
  const [, uri = name, first = 0] = /^(.*)#image(\d{1,2})$/.exec(name) ?? [];
  const address = parsePostUri(uri);
  if (!address) return { fault: 'uri: not the AT URI of a post' };

  const pictures = imageUrls.map((fullsize, at) => ({
    index: Number(first) + at,
    fullsize,
    thumb: fullsize.replace('/feed_fullsize/', '/feed_thumbnail/'),
    alt: '',
  }));
  return {
    uri,
    content: {
      author: { did: address.did, handle: authorHandle.toLowerCase(), displayName: authorDisplayName ?? '' },
      text: text ?? '',
      // As they were written, and not as the schema orders them, so that the row can be found by its value.
      ...(facets !== undefined && facetsSchema.safeParse(facets).success && { facets: facets as Facet[] }),
      pictures,
      createdAt,
      imported: true,
      ...(Object.keys(extra).length > 0 && { extra }),
    },
  };
}

export function writeEntry({ uri, content }: ShownRecord, picture: Picture): string {
  const { author, text, createdAt, facets, extra } = content;
  return JSON.stringify({
    uri: entryUri(uri, picture.index),
    authorHandle: author.handle,
    authorDisplayName: author.displayName || author.handle,
    text,
    imageUrls: [picture.fullsize],
    createdAt,
    postUrl: `https://bsky.app/profile/${author.handle}/post/${uri.slice(uri.lastIndexOf('/') + 1)}`,
    facets,
    ...extra,
  });
}

const name = z
  .string()
  .nullish()
  .transform((text) => text?.trim() || null);
const cardField = z.string().optional().catch(undefined);

/** A row of `__doodles:watch-meta`. Fields that we don't know stay. */
export const metaSchema = z.looseObject({
  kind: kindSchema,
  brand: name,
  model: name,
  references_post_id: name,
  confidence: z.number().catch(0),
  classified_at: z.string().catch(new Date(0).toISOString()),
  search_query: cardField,
  product_url: cardField,
  reddit_query: cardField,
});

/** The classifier's own answer in a meta row: without what was copied into it from the post's override. */
export function readVerdict(
  row: string,
  rawOverride: string | undefined,
): { verdict?: Verdict } | { fault: string } {
  const read = readRow(metaSchema, row);
  if ('fault' in read) return read;
  const verdict = read.row as Verdict;
  const override = parseOverride(rawOverride);
  const copied =
    override?.kind === verdict.kind &&
    (override.confidence ?? 1) === verdict.confidence &&
    (['brand', 'model', 'references_post_id'] as const).every(
      (field) => (override[field] || null) === verdict[field],
    );
  if (copied) return {};
  for (const field of CARD_FIELDS) if (verdict[field] === override?.[field]) delete verdict[field];
  return { verdict };
}
