import { z } from 'zod';
import { brandKey } from '../../lib/collection/classification.ts';
import type { Post } from '../../lib/collection/post.ts';
import { defineRoute } from '../http/route.ts';
import { count, limit } from '../limits.ts';

const WATCHES_READ = 100;
const WATCHES_OFFERED = 6;

const watch = z.object({
  id: z.string().describe("The watch's first post."),
  brand: z.string().nullable(),
  model: z.string().nullable(),
  picture: z.object({ thumb: z.string(), fullsize: z.string(), alt: z.string() }).nullable(),
});

const doubt = z.object({
  post: z
    .object({ id: z.string(), uri: z.string(), text: z.string() })
    .describe('With its author, pictures and `meta`.'),
  watches: z.array(watch).describe("The author's earlier watches, the likeliest first."),
});

export const listReview = defineRoute(
  {
    method: 'get',
    path: '/api/v1/review',
    summary: 'List the posts that the classifier is unsure of',
    query: z.object({ limit, offset: count }),
    answer: z.object({ items: z.array(doubt), total: z.int() }),
  },
  async ({ query }, { collection }) => {
    const { items, total } = await collection.reviewQueue(query);
    const owned = new Map<string, Post[]>();
    for (const did of new Set(items.map(({ author }) => author.did))) {
      owned.set(
        did,
        (await collection.page({ did, kind: 'unique-watch' }, { offset: 0, limit: WATCHES_READ })).items,
      );
    }
    return {
      items: items.map((post) => ({ post, watches: likeliest(post, owned.get(post.author.did) ?? []) })),
      total,
    };
  },
);

/** The classifier's own guess, then the same brand, then the newest. */
function likeliest({ meta, sortAt }: Post, firstPosts: Post[]): z.infer<typeof watch>[] {
  const brand = meta?.brand && brandKey(meta.brand);
  const likeness = (first: Post): number =>
    Number(first.id === meta?.references_post_id) + Number(brandKey(first.meta?.brand ?? '') === brand);
  return firstPosts
    .filter((first) => first.sortAt < sortAt)
    .sort((a, b) => likeness(b) - likeness(a))
    .slice(0, WATCHES_OFFERED)
    .map(({ id, meta: named, pictures, hero }) => ({
      id,
      brand: named?.brand ?? null,
      model: named?.model ?? null,
      picture: pictures[hero] ?? null,
    }));
}
