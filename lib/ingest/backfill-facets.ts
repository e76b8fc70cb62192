import { POSTS_PER_CALL } from '../bluesky/client.ts';
import type { Collection } from '../collection/collection.ts';
import type { Post } from '../collection/post.ts';
import { batches } from '../collection/store.ts';
import type { IngestDeps } from './deps.ts';
import { Intake } from './intake.ts';

const READ_AT_ONCE = 1000;

export interface FacetsReport {
  /** Every post that is shown. */
  posts: number;
  fetched: number;
  /** In a dry run, those that lack their facets and would get them. */
  updated: number;
  /** Now labelled, or otherwise not to be shown. */
  hidden: number;
  /** Bluesky does not show them. They are left to the re-check, which can tell a delete from an outage. */
  missing: number;
}

interface FacetsOptions {
  force?: boolean;
  dryRun?: boolean;
  onProgress(report: FacetsReport): void;
}

/** Fetches the posts that have no facets again. A post with none gets an empty list, so none is fetched twice. */
export async function backfillFacets(deps: IngestDeps, options: FacetsOptions): Promise<FacetsReport> {
  const { collection, source } = deps;
  const intake = new Intake(deps);
  const report = { posts: 0, fetched: 0, updated: 0, hidden: 0, missing: 0 };
  for await (const posts of shownPosts(collection)) {
    report.posts += posts.length;
    const wanted = posts.filter(({ facets }) => options.force || !facets);
    for (const batch of batches(wanted, POSTS_PER_CALL)) {
      const views = await source.getPosts(batch.map(({ uri }) => uri));
      report.fetched += views.length;
      report.missing += batch.length - views.length;
      if (options.dryRun) {
        const shown = new Set(views.map(({ uri }) => uri));
        report.updated += batch.filter(({ uri, facets }) => !facets && shown.has(uri)).length;
      } else {
        for (const { outcome } of await intake.ingest(views)) {
          if (outcome === 'updated' || outcome === 'hidden') report[outcome]++;
        }
      }
      options.onProgress(report);
    }
  }
  return report;
}

async function* shownPosts(collection: Collection): AsyncGenerator<Pick<Post, 'uri' | 'facets'>[]> {
  yield await collection.unopenedPosts();
  let slice = await collection.storedAfter(undefined, READ_AT_ONCE);
  while (slice.length > 0) {
    yield await collection.posts(slice.map(({ id }) => id));
    slice = await collection.storedAfter(slice.at(-1)?.id, READ_AT_ONCE);
  }
}
