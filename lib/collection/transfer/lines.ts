import { z } from 'zod';
import { CARD_FIELDS, kindSchema } from '../classification.ts';
import { HASHTAG_STATES } from '../hashtags.ts';
import type { CollectionKeys } from '../keys.ts';
import { facetsSchema } from '../legacy/entry.ts';
import { LONGEST_MUTE, muteKey } from '../mutes.ts';
import { readRow } from '../override.ts';
import { parsePostUri } from '../post.ts';
import { EXCLUSIONS, HOLDS } from '../record.ts';
import { DETAILS, STATUSES } from '../watch.ts';

// The lines of an export file.

const HASHES = ['handles', 'notes', 'users', 'overrides', 'heroes', 'prices', 'unreadable'] as const;
const LISTS = ['audit', 'subreddits'] as const;

/** The keys that travel as they are, by the names that a file gives them. None holds a secret. */
export function plainKeys(keys: CollectionKeys): {
  hashes: Record<(typeof HASHES)[number], string>;
  lists: Record<(typeof LISTS)[number], string>;
} {
  return {
    hashes: {
      handles: keys.didsByHandle,
      notes: keys.notes,
      users: keys.users,
      overrides: keys.edited.override,
      heroes: keys.edited.hero,
      prices: keys.legacy.prices,
      unreadable: keys.unreadable,
    },
    lists: { audit: keys.audit, subreddits: keys.legacy.subreddits },
  };
}

const authorSchema = z.object({ did: z.string(), handle: z.string(), displayName: z.string() });
const pictureIndex = z.int().min(0).max(999);
const LAST_TIME = 8.64e15;

const name = z.string().nullish();

const verdictSchema = z.looseObject({
  kind: kindSchema,
  brand: name,
  model: name,
  references_post_id: name,
  confidence: z.number(),
  classified_at: z.string(),
  source: name,
  reason: name,
  provisional: z.boolean().optional(),
  members: z.array(z.string()).optional(),
  ...Object.fromEntries(CARD_FIELDS.map((field) => [field, name])),
});

const auditEntrySchema = z.object({
  at: z.string(),
  actor: z.string(),
  summary: z.string(),
  changes: z.array(z.object({ subject: z.string(), before: z.string(), after: z.string() })),
});

const recordSchema = z.object({
  uri: z.string().refine(parsePostUri, { error: 'not the AT URI of a post' }),
  id: z.string(),
  sortAt: z.int().min(0).max(LAST_TIME),
  hashtags: z.array(z.string()).optional(),
  content: z
    .looseObject({
      cid: z.string().optional(),
      author: authorSchema,
      text: z.string(),
      facets: facetsSchema.optional(),
      pictures: z
        .array(
          z.looseObject({
            index: pictureIndex,
            fullsize: z.string(),
            thumb: z.string(),
            alt: z.string(),
            aspectRatio: z.object({ width: z.number(), height: z.number() }).optional(),
          }),
        )
        .min(1),
      createdAt: z.string(),
    })
    .optional(),
  erased: z.enum(['deleted', 'expired', 'removed']).optional(),
  hidden: z.partialRecord(
    z.enum(['absent', 'withheld', ...EXCLUSIONS, 'held', 'hashtag-removed']),
    z.number(),
  ),
  waits: z.enum(HOLDS).optional(),
  released: z.array(z.string()).optional(),
  removedPictures: z.array(pictureIndex).optional(),
  prefixes: z.array(z.string()),
  verdict: verdictSchema.optional(),
  override: z.string().optional(),
  hero: z.string().optional(),
  claimed: z.object({ verdict: z.string(), override: z.string() }).partial().optional(),
});

const watchNameSchema = z.object({ brand: z.string().nullable(), model: z.string().nullable() });
const watchSchema = z
  .object({
    given: watchNameSchema.extend({ by: z.string(), byAuthor: z.literal(true).optional() }),
    byOperator: z.array(z.enum(DETAILS)),
    merged: z.object({
      into: z.string(),
      by: z.string(),
      byPerson: z.boolean(),
      gave: z.array(z.enum(DETAILS)),
    }),
    nickname: z.string(),
    reference: z.string(),
    year: z.int(),
    strap: z.string(),
    notes: z.string(),
    privateNotes: z.string(),
    status: z.enum(STATUSES),
    statusAt: z.iso.date(),
    cover: z.object({ postId: z.string(), index: pictureIndex }),
    search_query: z.string(),
    product_url: z.string(),
    reddit_query: z.string(),
    described: z.literal(true),
    shown: z.never('is derived, and has no place in a file'),
  })
  .partial()
  .extend({ did: z.string(), id: z.string(), madeFor: z.string(), name: watchNameSchema });

/** What a file holds of a post, in order. */
export const POST_FIELDS = recordSchema.keyof().options;

export const lineSchema = z.discriminatedUnion('type', [
  z.object({
    type: z.literal('wristcheck'),
    format: z.number(),
    hashtags: z.array(z.object({ name: z.string().min(1), state: z.enum(HASHTAG_STATES) })).optional(),
  }),
  z.object({ type: z.literal('exclusion'), reason: z.enum(EXCLUSIONS), did: z.string() }),
  z.object({
    type: z.literal('mute'),
    words: z.string().max(LONGEST_MUTE).refine(muteKey, { error: 'only punctuation' }),
  }),
  z.object({ type: z.literal('author'), author: authorSchema, asOf: z.number() }),
  z.object({ type: z.literal('watch'), watch: watchSchema }),
  z.object({ type: z.literal('post'), post: recordSchema }),
  z.object({ type: z.literal('field'), hash: z.enum(HASHES), field: z.string(), value: z.string() }),
  z
    .object({ type: z.literal('item'), list: z.enum(LISTS), value: z.string() })
    .refine(({ list, value }) => list !== 'audit' || 'row' in readRow(auditEntrySchema, value), {
      error: 'value: not an entry of the audit log',
    }),
  z.object({ type: z.literal('end') }),
]);

export type Line = z.infer<typeof lineSchema>;
