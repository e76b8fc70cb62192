import { z } from 'zod';
import { brandKey, type Kind, kindSchema } from '../../lib/collection/classification.ts';
import type { Collection, Page } from '../../lib/collection/collection.ts';
import { blueskyUrl, type Post } from '../../lib/collection/post.ts';
import { MOST_RESULTS } from '../../lib/collection/read/search.ts';
import { counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { dayOf, type Wording } from '../replies/wording.ts';
import { authorName, findAuthor, findPost, postId } from './references.ts';
import { defineTool, listed } from './tool.ts';

const DAY_MS = 86_400_000;

interface Wanted {
  filter: { did?: string; brand?: string; kind?: Kind };
  /** In milliseconds. */
  since: number;
  before: number;
  limit: number;
}

export const findPosts = defineTool({
  name: 'findPosts',
  description: 'Finds posts, newest first, and counts them. With no arguments it gives the latest.',
  schema: z.object({
    query: z
      .string()
      .trim()
      .max(200)
      .optional()
      .describe(`Words that must all be in the post. Use few. It sees the latest ${MOST_RESULTS} matches.`),
    author: authorName.optional(),
    brand: z.string().trim().max(120).optional(),
    kind: kindSchema.optional(),
    from: z.iso.date().optional().describe('The first day, in UTC.'),
    to: z.iso.date().optional().describe('The last day, in UTC.'),
    limit: z.int().min(1).max(25).default(10),
  }),
  watchFields: ['brand', 'kind'],
  permission: 'read',
  async run({ query, author, brand, kind, from, to, limit }, context) {
    const { collection, classifier } = context;
    const did = author ? (await findAuthor(author, context)).did : undefined;
    const wanted: Wanted = {
      filter: { did, kind, brand: brand ? classifier.names.spell(brand) : undefined },
      since: from ? Date.parse(from) : -Infinity,
      before: to ? Date.parse(to) + DAY_MS : Infinity,
      limit,
    };
    const page = await (query ? search(query, wanted, collection) : browse(wanted, collection));
    const asked = query && !context.wording.isPublic ? ` for “${escapeMarkdown(query)}”` : '';
    const atLeast = query && page.total === MOST_RESULTS ? 'at least ' : '';
    const heading = page.total
      ? `Found ${atLeast}${counted(page.total, 'post')}${asked}:`
      : `Found no post${asked}.`;
    return listed(heading, page, context);
  },
});

/** The search index knows neither days, brands nor kinds, so its results are sifted here. */
async function search(query: string, wanted: Wanted, collection: Collection): Promise<Page<Post>> {
  const { filter, since, before, limit } = wanted;
  const { did, brand, kind } = filter;
  const sifts = brand || kind || Number.isFinite(since) || Number.isFinite(before);
  const found = await collection.search(query, { offset: 0, limit: sifts ? MOST_RESULTS : limit }, did);
  if (!sifts) return found;
  const posts = found.items
    .filter(({ sortAt }) => sortAt >= since && sortAt < before)
    .filter(({ meta }) => !kind || meta?.kind === kind)
    .filter(({ meta }) => !brand || brandKey(meta?.brand ?? '') === brandKey(brand));
  return { items: posts.slice(0, limit), total: posts.length };
}

async function browse({ filter, since, before, limit }: Wanted, collection: Collection): Promise<Page<Post>> {
  const read = (offset: number, limit = 1): Promise<Page<Post>> => collection.page(filter, { offset, limit });
  const all = (await read(0)).total;

  // Posts come newest first, so a day is found by bisection.
  async function countSince(time: number): Promise<number> {
    let [low, high] = [0, all];
    while (low < high) {
      const middle = (low + high) >> 1;
      const [post] = (await read(middle)).items;
      if (post && post.sortAt >= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
  const [start, end] = await Promise.all([countSince(before), countSince(since)]);
  const total = Math.max(0, end - start);
  return { items: (await read(start, limit)).items.slice(0, total), total };
}

export const showPost = defineTool({
  name: 'showPost',
  description: 'Gives one post: its author, date, text and how it is filed.',
  schema: z.object({ id: postId }),
  permission: 'read',
  async run({ id }, context) {
    const { wording, settings } = context;
    const post = await findPost(id, context);
    const heading = [
      `${wording.name(post)}, ${dayOf(post)}`,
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
    return { data: wording.factsAndText(post), reply: paragraphs.filter(Boolean).join('\n\n') };
  },
});

function filing({ meta, corrected }: Post, wording: Wording): string {
  const verdict = `**${wording.verdict(meta, corrected)}**`;
  if (!meta) return verdict;
  if (corrected) return `${verdict}, set by an operator.`;
  const judge = escapeMarkdown(meta.source ?? 'the classifier');
  return `${verdict}, by ${judge} with confidence ${meta.confidence.toFixed(2)}. ${wording.quote(meta.reason ?? '')}`.trim();
}

export const reviewQueue = defineTool({
  name: 'reviewQueue',
  description: 'Lists the posts that the classifier is unsure of.',
  schema: z.object({ limit: z.int().min(1).max(25).default(10) }),
  permission: 'inspect',
  needsWatches: true,
  async run({ limit }, context) {
    const page = await context.collection.reviewQueue({ offset: 0, limit });
    const heading = `The classifier is unsure of ${counted(page.total, 'post')}. Marking one takes it off the review queue.`;
    return listed(page.total ? heading : 'Nothing waits for review.', page, context);
  },
});
