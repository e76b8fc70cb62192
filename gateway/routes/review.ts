import { z } from 'zod';
import { may } from '../../agent/operators/callers.ts';
import { brandKey, needsReview } from '../../lib/collection/classification.ts';
import type { Collection, Page } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import { HOLDS } from '../../lib/collection/record.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { ApiError } from '../http/api-error.ts';
import { defineRoute } from '../http/route.ts';
import { count, limit, name } from '../limits.ts';

const WATCHES_READ = 100;
const WATCHES_OFFERED = 6;
const POSTS_SCANNED_AT_ONCE = 500;

const handle = z.string().max(253);
const postJson = z
  .object({ id: z.string(), uri: z.string(), text: z.string() })
  .describe('With its author, pictures, `meta` and `watchIds`.');
const watchJson = z
  .object({ id: z.string(), brand: z.string().nullable(), model: z.string().nullable() })
  .describe('With its owner, details, status, cover and counts.');
const pageOf = <Item extends z.ZodType>(item: Item) => z.object({ items: z.array(item), total: z.int() });

const likelyWatch = watchJson.extend({
  id: z.string().describe("The watch's first post."),
  watch_id: z.string(),
  picture: z.object({ thumb: z.string(), fullsize: z.string(), alt: z.string() }).nullable(),
  confidence: z.number().nullable().describe('If the classifier suggests it.'),
});
const reviewItem = z.object({
  post: postJson,
  watches: z
    .array(likelyWatch)
    .describe("The classifier's suggestions and the author's earlier watches, the likeliest first."),
});

/** What a person who corrects posts reads. */
export const reviewRoutes = [
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/review',
      permission: 'inspect',
      summary: 'List the posts that the classifier is unsure of',
      query: z.object({ limit, offset: count }),
      answer: pageOf(reviewItem),
    },
    async ({ query }, { collection }) => {
      const { items, total } = await collection.reviewQueue(query);
      return { items: await withLikelyWatches(items, collection), total };
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/held',
      permission: 'inspect',
      summary: 'List the held posts, newest first',
      query: z.object({ limit, offset: count }),
      answer: pageOf(
        z.object({
          post: postJson,
          since: z.int().describe('In milliseconds.'),
          muted: z.array(z.string()).describe('The muted words that it has.'),
          waits: z.enum(HOLDS).nullable().describe('The hold that it arrived under.'),
        }),
      ),
    },
    ({ query }, { collection }) => collection.held(query),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/holds',
      permission: 'inspect',
      summary: 'Get the muted words, and which new posts wait',
      answer: z.object({ hold: z.enum([...HOLDS, 'nothing']), muted: z.array(z.string()) }),
    },
    async (_call, { collection }) => ({ hold: await collection.holding(), muted: await collection.mutes() }),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/posts',
      permission: 'inspect',
      summary: "List an author's posts, newest first, or a watch's, oldest first",
      query: z
        .object({
          handle: handle.optional(),
          watch: name.optional(),
          doubtful: z.stringbool().optional(),
          limit,
          offset: count,
        })
        .refine((query) => query.handle ?? query.watch, {
          message: 'Give a handle or a watch.',
          path: ['handle'],
        }),
      answer: pageOf(postJson.extend({ doubtful: z.boolean().describe('It is in the review queue.') })),
    },
    async ({ query: { handle = '', watch, doubtful, ...range } }, { collection }) => {
      const filter = watch
        ? { watch: (await findWatch(watch, collection)).id }
        : { did: await didOf(handle, collection) };
      const { items, total } = await (doubtful
        ? doubtfulPosts(filter, range, collection)
        : collection.page(filter, range));
      return { items: items.map((post) => ({ ...post, doubtful: isDoubtful(post) })), total };
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/posts/:id',
      permission: 'inspect',
      summary: 'Get a post, and the watches that it may show',
      answer: reviewItem,
    },
    async ({ id }, { collection }) => {
      const [item] = await withLikelyWatches(await collection.posts([id]), collection);
      return item ?? notFound(`The gallery shows no post ${id}.`);
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/watches',
      permission: 'inspect',
      summary: "List an author's watches, the most worn first",
      query: z.object({ handle, limit, offset: count }),
      answer: pageOf(watchJson),
    },
    async ({ query: { handle, ...range } }, { collection }) =>
      collection.watches({ did: await didOf(handle, collection), sort: 'worn', ...range }),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/watches/:id',
      permission: 'inspect',
      summary: 'Get a watch, with its private notes for an owner',
      answer: z.object({ watch: watchJson, privateNotes: z.string().nullable() }),
    },
    async ({ id, caller }, { collection }) => {
      const watch = await findWatch(id, collection);
      return { watch, privateNotes: may(caller, 'private') ? await collection.privateNotes(watch.id) : null };
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/authors',
      permission: 'inspect',
      summary: "List the authors' handles, the gallery's owner first",
      answer: z.object({ handles: z.array(z.string()) }),
    },
    async (
      _call,
      {
        collection,
        settings: {
          handles: [owner],
        },
      },
    ) => ({
      handles: (await collection.handles()).sort((a, b) => Number(b === owner) - Number(a === owner)),
    }),
  ),
];

const isDoubtful = ({ meta }: Post): boolean => meta !== null && needsReview(meta);

function notFound(message: string): never {
  throw new ApiError(404, 'not_found', message);
}

async function didOf(handle: string, collection: Collection): Promise<string> {
  return (await collection.knownAuthor(handle))?.did ?? notFound(`The gallery has no post by ${handle}.`);
}

async function findWatch(id: string, collection: Collection): Promise<Watch> {
  return (await collection.watch(id)) ?? notFound(`No photo in the gallery shows the watch ${id}.`);
}

/** The queue is not kept by author, so this costs all of an author's posts. */
async function doubtfulPosts(
  filter: Parameters<Collection['page']>[0],
  range: { offset: number; limit: number },
  collection: Collection,
): Promise<Page<Post>> {
  const found: Post[] = [];
  for (let offset = 0, total = 1; offset < total; offset += POSTS_SCANNED_AT_ONCE) {
    const page = await collection.page(filter, { offset, limit: POSTS_SCANNED_AT_ONCE });
    found.push(...page.items.filter(isDoubtful));
    total = page.total;
  }
  return { items: found.slice(range.offset, range.offset + range.limit), total: found.length };
}

async function withLikelyWatches(
  posts: Post[],
  collection: Collection,
): Promise<z.infer<typeof reviewItem>[]> {
  const owned = new Map<string, Watch[]>();
  for (const did of new Set(posts.map(({ author }) => author.did)))
    owned.set(did, (await collection.watches({ did, sort: 'worn', offset: 0, limit: WATCHES_READ })).items);
  return Promise.all(
    posts.map(async (post) => ({
      post,
      watches: await likeliest(post, owned.get(post.author.did) ?? [], collection),
    })),
  );
}

/** The classifier's suggestions, then its own guess, then the same brand, then the most worn. */
async function likeliest(
  { id, meta, watchIds, sortAt }: Post,
  owned: Watch[],
  collection: Collection,
): Promise<z.infer<typeof likelyWatch>[]> {
  const suggested = await Promise.all(
    (meta?.suggestions ?? []).map(async ({ watchId, confidence }) => ({
      watch: watchId && (await collection.watch(watchId)),
      confidence,
    })),
  );
  const brand = meta?.brand && brandKey(meta.brand);
  const likeness = (watch: Watch): number =>
    Number(watchIds.includes(watch.id)) + Number(brandKey(watch.brand ?? '') === brand);
  const others = owned
    .filter(({ firstAt }) => firstAt < sortAt)
    .sort((a, b) => likeness(b) - likeness(a))
    .map((watch) => ({ watch, confidence: null }));
  const seen = new Set<string>();
  return [...suggested, ...others]
    .flatMap(({ watch, confidence }) => {
      if (!watch || watch.firstPostId === id || seen.has(watch.id)) return [];
      seen.add(watch.id);
      const { firstPostId, brand, model, cover } = watch;
      return { id: firstPostId, watch_id: watch.id, brand, model, picture: cover.picture, confidence };
    })
    .slice(0, WATCHES_OFFERED);
}
