import { Command } from 'commander';
import { inShort } from '../../lib/collection/classification.ts';
import { type Deps, withDeps } from '../deps.ts';
import { type Report, report } from '../output.ts';

async function preview({ collection }: Deps): Promise<Report> {
  const { waiting, problems } = await collection.previewEdits();
  const lines = waiting.map(({ id, override }) => {
    if (!override) return `${id}: back to the classifier's verdict`;
    return `${id}: ${override.kind ? inShort({ ...override, kind: override.kind }) : `sets ${Object.keys(override).join(', ')}`}`;
  });
  return {
    json: { dryRun: true, waiting, problems },
    lines: [...lines, `Overrides that would be applied: ${waiting.length}. Nothing was written.`],
    problems,
  };
}

async function apply({ collection }: Deps): Promise<Report> {
  const { changed, problems } = await collection.applyEdits({ again: true });
  const canonical = await collection.rebuildCanonical();
  const posts = await collection.posts(changed);
  return {
    json: { dryRun: false, applied: changed, canonical, problems },
    lines: [
      ...posts.map(({ id, meta }) => `${id}: ${inShort(meta)}`),
      `${problems.length > 0 ? 'The other' : 'All'} overrides are in effect. Watches in the canonical list: ${canonical.watches}.`,
    ],
    problems,
  };
}

export const command = new Command('apply-overrides')
  .description('apply the overrides in Redis and rebuild the canonical list, with no model call')
  .option('--dry-run', 'list what would change, and write nothing')
  .option('--json', 'print the result as JSON')
  .action(async ({ dryRun = false, json }: { dryRun?: boolean; json?: boolean }) => {
    report(await withDeps(dryRun ? preview : apply, { dryRun }), json);
  });
