import { z } from 'zod';
import { kindSchema } from '../../lib/collection/classification.ts';
import { blueskyUrl, type Post } from '../../lib/collection/post.ts';
import { MAX_RESULTS } from '../../lib/collection/read/search.ts';
import { selectPosts } from '../language/select.ts';
import { factsAndText } from '../replies/facts.ts';
import { counted, escapeMarkdown, link } from '../replies/markdown.ts';
import type { Wording } from '../replies/wording.ts';
import { authorName, findPost, paging, periodWords, postId, resolverOf, watchId } from './references.ts';
import { defineTool, listed } from './tool.ts';

export const findPosts = defineTool({
  name: 'findPosts',
  description:
    "Finds and counts the gallery's posts by words, author or time. With no arguments it gives the latest.",
  schema: z.strictObject({
    query: z
      .string()
      .trim()
      .max(200)
      .optional()
      .describe(`Words that must all be in the post. Use few. It sees the latest ${MAX_RESULTS} matches.`),
    author: authorName.optional(),
    brand: z.string().trim().max(120).optional(),
    kind: kindSchema.optional(),
    watch: watchId.optional(),
    period: periodWords.optional(),
    from: z.iso.date().optional().describe('The first day.'),
    to: z.iso.date().optional().describe('The last day.'),
    sort: z.enum(['newest', 'oldest']).default('newest'),
    ...paging(10, 25),
  }),
  watchFields: ['brand', 'kind', 'watch'],
  permission: 'read',
  async run({ query, author, brand, kind, watch, period, from, to, sort, offset, limit }, context) {
    const { collection, classifier } = context;
    const resolver = resolverOf(context);
    const did = author ? (await resolver.author(author)).did : undefined;
    const page = await selectPosts(
      {
        did,
        kind,
        offset,
        limit,
        oldestFirst: sort === 'oldest',
        words: query,
        brand: brand && classifier.names.spell(brand),
        ...resolver.calendar.bounds(period ? resolver.period(period) : { from, to }),
        watches: watch ? await resolver.watches(watch, { did }) : undefined,
      },
      collection,
    );
    const asked = query && !context.wording.isPublic ? ` for “${escapeMarkdown(query)}”` : '';
    const atLeast = page.isPartial ? 'at least ' : '';
    const heading = page.total
      ? `Found ${atLeast}${counted(page.total, 'post')}${asked}:`
      : `Found no post${asked}.`;
    const outcome = listed(heading, page, offset, context);
    const isNarrowed = author ?? brand ?? kind ?? watch ?? period ?? from ?? to;
    return { ...outcome, focus: { ...outcome.focus, search: isNarrowed ? undefined : query } };
  },
});

export const showPost = defineTool({
  name: 'showPost',
  description: 'Gives one post: its author, date, text, what each image shows, and how and why it is filed.',
  schema: z.strictObject({ id: postId }),
  permission: 'read',
  async run({ id }, context) {
    const { wording, settings } = context;
    const post = await findPost(id, context);
    const heading = [
      `${wording.name(post)}, ${wording.dayOf(post)}`,
      counted(post.pictures.length, 'image'),
      !settings.sample && link('Bluesky', blueskyUrl(post)),
    ];
    const text = wording.quote(post.text);
    const paragraphs = [
      heading.filter(Boolean).join(' · '),
      wording.watches && filing(post, wording),
      text && `> ${text}`,
      wording.thumbnail(post),
    ];
    return {
      data: factsAndText(post, wording),
      reply: paragraphs.filter(Boolean).join('\n\n'),
      focus: { posts: [post.id] },
    };
  },
});

function filing({ meta, corrected }: Post, wording: Wording): string {
  const verdict = `**${wording.classification(meta, corrected)}**`;
  if (!meta) return verdict;
  if (corrected) return `${verdict}, set by a person.`;
  const judge = escapeMarkdown(meta.source ?? 'the classifier');
  return `${verdict}, by ${judge} with confidence ${meta.confidence.toFixed(2)}. ${wording.quote(meta.reason ?? '')}`.trim();
}

export const reviewQueue = defineTool({
  name: 'reviewQueue',
  description:
    'Lists the posts that the classifier is unsure of, newest first, with its guesses. Correcting one takes it off the list.',
  schema: z.strictObject(paging(10, 25)),
  permission: 'inspect',
  needsWatches: true,
  async run({ offset, limit }, context) {
    const page = await context.collection.reviewQueue({ offset, limit });
    const heading = `The classifier is unsure of ${counted(page.total, 'post')}. Marking one takes it off the review queue.`;
    return listed(page.total ? heading : 'Nothing waits for review.', page, offset, context);
  },
});
