import { createHash } from 'node:crypto';
import { DAY_SECONDS } from '../base/durations.ts';
import { messageOf, UserError } from '../base/errors.ts';
import { type Bluesky, POSTS_PER_CALL } from '../bluesky/client.ts';
import { didOf, type PostLink } from '../bluesky/post-link.ts';
import type { PostView } from '../bluesky/post-view.ts';
import { isUnsupported, LARGEST_PAGE } from '../bluesky/xrpc.ts';
import { postUri } from '../collection/post.ts';
import { REJECT_REASONS } from './admit.ts';
import { collectedHashtags, type IngestDeps, type PostSource } from './deps.ts';
import { type IngestOptions, type IngestResult, Intake } from './intake.ts';
import { SearchWentBlank, searchBack } from './search-back.ts';

const PLACE_TTL_SECONDS = 30 * DAY_SECONDS;

/** Counts are for the whole job, across interruptions. */
export interface BackfillReport {
  resumed: boolean;
  read: number;
  stored: number;
  /** Already in the collection. */
  known: number;
  keptOut: number;
  /** Those of the stored that wait for a moderator. */
  held?: number;
  /** Why each named post was kept out. */
  refusals: { uri: string; reason: string }[];
  /** Named posts that Bluesky does not show. */
  missing: string[];
}

interface BackfillOptions extends IngestOptions {
  onProgress(report: BackfillReport): void | Promise<void>;
}

/** Imports older posts. Its place is saved after each page, and the same job goes on from there. */
export async function backfill(
  deps: IngestDeps,
  source: BackfillSource,
  { untagged = false, onProgress }: BackfillOptions,
): Promise<BackfillReport> {
  const { redis, keys, settings } = deps;
  const job = JSON.stringify([
    source.name,
    (await collectedHashtags(deps)).join(),
    settings.handles,
    untagged,
  ]);
  const key = keys.backfill(createHash('sha256').update(job).digest('hex').slice(0, 16));
  const saved: { place?: string; report?: BackfillReport } = JSON.parse((await redis.get(key)) ?? '{}');
  const report: BackfillReport = saved.report
    ? { ...saved.report, resumed: true }
    : { resumed: false, read: 0, stored: 0, known: 0, keptOut: 0, refusals: [], missing: [] };

  const intake = new Intake(deps);
  try {
    for await (const { views, missing = [], place } of source.from(saved.place)) {
      // Naming a post gives one that was set aside another try.
      if (source.named && views.length > 0)
        await redis.hdel(keys.postsInProgress, ...views.map(({ uri }) => uri));
      for (const result of await intake.ingest(views, { untagged })) count(report, result, source.named);
      report.missing.push(...missing);
      if (place) await redis.set(key, JSON.stringify({ place, report }), 'EX', PLACE_TTL_SECONDS);
      await onProgress(report);
    }
  } catch (error) {
    // The posts at the saved place may be gone, and then no later run could go on from it.
    if (error instanceof SearchWentBlank) await redis.del(key);
    if (!(error instanceof UserError) || report.read === 0) throw error;
    throw new UserError(
      `${messageOf(error)}\n${report.stored} stored so far. Run the same command to go on.`,
      { cause: error },
    );
  }
  await redis.del(key);
  return report;
}

function count(report: BackfillReport, { uri, outcome, refusal, held }: IngestResult, named = false): void {
  report.read++;
  if (held && outcome === 'stored') report.held = (report.held ?? 0) + 1;
  if (outcome === 'stored' || outcome === 'restored') report.stored++;
  else if (outcome === 'updated' || outcome === 'unchanged') report.known++;
  else {
    report.keptOut++;
    const reason = refusal
      ? REJECT_REASONS[refusal]
      : 'was removed or withdrawn, or its author is blocked or has opted out';
    if (named) report.refusals.push({ uri, reason: `The post ${reason}.` });
  }
}

interface BackfillPage {
  views: PostView[];
  /** Posts that were named, and that Bluesky does not show. */
  missing?: string[];
  /** Where to go on from, once this page is stored. */
  place: string | undefined;
}

/** Older posts, a page at a time. */
export interface BackfillSource {
  /** The same for the same job, so that it can resume. */
  name: string;
  /** The operator named each post, so each refusal is worth telling. */
  named?: boolean;
  from(place: string | undefined): AsyncGenerator<BackfillPage>;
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

export function authorPosts(
  bluesky: PostSource,
  did: string,
  hashtags: string[],
  since: number,
): BackfillSource {
  return {
    name: `${did} ${since}`,
    async *from(place) {
      try {
        for (let cursor = place; ; ) {
          const page = await bluesky.authorPosts(did, cursor);
          const views = page.posts.filter(({ sortAt }) => sortAt >= since);
          yield { views, place: page.cursor };
          const isPast = page.posts.length > 0 && views.length === 0;
          if (isPast || !page.cursor || page.cursor === cursor) return;
          cursor = page.cursor;
        }
      } catch (error) {
        if (!isUnsupported(error)) throw error;
        // A server with no author feeds can still find the tagged posts.
        for await (const page of hashtagPosts(bluesky, hashtags, since).from(place)) {
          yield { ...page, views: page.views.filter(({ author }) => author.did === did) };
        }
      }
    },
  };
}

/** One hashtag after another. A place is a time, then how many hashtags are done. */
export function hashtagPosts(bluesky: PostSource, hashtags: string[], since: number): BackfillSource {
  return {
    name: `#${hashtags.join()} ${since}`,
    async *from(place) {
      const [time, done = 0] = place?.split(' ').map(Number) ?? [];
      const seen = new Set<string>();
      for (const [at, hashtag] of [...hashtags.entries()].slice(done)) {
        const search = { hashtag, pageSize: LARGEST_PAGE, until: at === done ? time : undefined };
        for await (const { posts, edge } of searchBack(bluesky, search)) {
          const views = posts.filter(({ uri, sortAt }) => sortAt >= since && !seen.has(uri) && seen.add(uri));
          yield { views, place: edge === undefined ? undefined : `${edge} ${at}` };
          if (edge !== undefined && edge < since) break;
        }
      }
    },
  };
}
