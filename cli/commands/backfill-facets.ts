import { Command } from 'commander';
import { backfillFacets, type FacetsReport } from '../../lib/ingest/backfill-facets.ts';
import { ingestDeps } from '../bluesky-clients.ts';
import { withDeps } from '../deps.ts';
import { progressLine, report } from '../output.ts';

interface Options {
  dryRun?: boolean;
  force?: boolean;
  json?: boolean;
}

export const command = new Command('backfill-facets')
  .description('fetch the links, tags, mentions and alt text that older posts lack')
  .option('--dry-run', 'say what would change, and write nothing')
  .option('--force', 'fetch every post, also those that have their facets')
  .option('--json', 'print the result as JSON')
  .action(({ dryRun = false, force, json }: Options) =>
    withDeps(
      async (deps) => {
        const progress = progressLine();
        const onProgress = ({ fetched }: FacetsReport): void => progress.show(`Fetched ${fetched} posts.`);
        const result = await backfillFacets(ingestDeps(deps), { dryRun, force, onProgress }).finally(
          progress.end,
        );
        report({ json: { dryRun, ...result }, lines: summaryOf(result, dryRun) }, json);
      },
      { dryRun },
    ),
  );

function summaryOf({ posts, fetched, updated, hidden, missing }: FacetsReport, dryRun: boolean): string[] {
  return [
    `Fetched ${fetched} of ${posts} posts: ${updated} ${dryRun ? 'would get their facets' : 'updated'}.`,
    ...(hidden > 0 ? [`${hidden} may no longer be shown, and left the gallery.`] : []),
    ...(missing > 0 ? [`Bluesky does not show ${missing}. They are unchanged.`] : []),
  ];
}
