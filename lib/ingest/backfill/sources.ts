import { type Bluesky, POSTS_PER_CALL } from '../../bluesky/client.ts';
import { isUnsupported } from '../../bluesky/error.ts';
import { LARGEST_PAGE } from '../../bluesky/pages.ts';
import { didOf, type PostLink } from '../../bluesky/post-link.ts';
import type { PostView } from '../../bluesky/post-view.ts';
import { postUri } from '../../collection/post.ts';
import { searchBack } from '../search-back.ts';

export interface Step {
  views: PostView[];
  /** Posts that were named, and that Bluesky does not show. */
  missing?: string[];
  /** Where to go on from, once this step is stored. */
  place: string | undefined;
}

/** Older posts, a page at a time. */
export interface BackfillSource {
  /** The same for the same job, so that it can resume. */
  name: string;
  /** The operator named each post, so each refusal is worth telling. */
  named?: boolean;
  from(place: string | undefined): AsyncGenerator<Step>;
}

export function linkedPosts(bluesky: Bluesky, links: PostLink[]): BackfillSource {
  return {
    name: JSON.stringify(links),
    named: true,
    async *from(place) {
      const dids = new Map<string, string | null>();
      for (let done = Number(place ?? 0); done < links.length; done += POSTS_PER_CALL) {
        const uris = new Set<string>();
        const unresolved: string[] = [];
        for (const { actor, rkey } of links.slice(done, done + POSTS_PER_CALL)) {
          if (!dids.has(actor)) dids.set(actor, await didOf(bluesky, actor));
          const did = dids.get(actor);
          if (did) uris.add(postUri({ did, rkey }));
          else unresolved.push(postUri({ did: actor, rkey }));
        }
        const views = uris.size > 0 ? await bluesky.getPosts([...uris]) : [];
        for (const { uri } of views) uris.delete(uri);
        yield { views, missing: [...unresolved, ...uris], place: String(done + POSTS_PER_CALL) };
      }
    },
  };
}

export function authorPosts(bluesky: Bluesky, did: string, hashtag: string, since: number): BackfillSource {
  return {
    name: `${did} ${since}`,
    async *from(place) {
      try {
        yield* authorFeed(bluesky, did, since, place);
      } catch (error) {
        if (!isUnsupported(error)) throw error;
        // A server with no author feeds can still find the tagged posts.
        for await (const step of hashtagPosts(bluesky, hashtag, since).from(place)) {
          yield { ...step, views: step.views.filter(({ author }) => author.did === did) };
        }
      }
    },
  };
}

async function* authorFeed(
  bluesky: Bluesky,
  did: string,
  since: number,
  place: string | undefined,
): AsyncGenerator<Step> {
  for (let cursor = place; ; ) {
    const page = await bluesky.authorPosts(did, cursor);
    const views = page.posts.filter(({ sortAt }) => sortAt >= since);
    yield { views, place: page.cursor };
    const isPast = page.posts.length > 0 && views.length === 0;
    if (isPast || !page.cursor || page.cursor === cursor) return;
    cursor = page.cursor;
  }
}

export function hashtagPosts(bluesky: Bluesky, hashtag: string, since: number): BackfillSource {
  return {
    name: `#${hashtag} ${since}`,
    async *from(place) {
      const until = place === undefined ? undefined : Number(place);
      for await (const { posts, edge } of searchBack(bluesky, { hashtag, pageSize: LARGEST_PAGE, until })) {
        yield { views: posts.filter(({ sortAt }) => sortAt >= since), place: edge?.toString() };
        if (edge !== undefined && edge < since) return;
      }
    },
  };
}
