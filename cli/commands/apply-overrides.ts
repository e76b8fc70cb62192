import { Command } from 'commander';
import { inShort } from '../../lib/collection/classification.ts';
import { refreshPrices } from '../../lib/prices/refresh.ts';
import { type Deps, withDeps } from '../deps.ts';
import { type Report, report } from '../output.ts';
import { priceLine } from '../price-line.ts';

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

async function apply(deps: Deps): Promise<Report> {
  const { collection } = deps;
  const { changed, problems } = await collection.applyEdits({ again: true });
  const canonical = await collection.rebuildCanonical();
  const posts = await collection.posts(changed);
  const prices = await refreshPrices(await collection.watchesWithProductUrl(), deps);
  const fetched = prices.length > 0 ? ` prices=${prices.filter((each) => 'price' in each).length}` : '';
  return {
    json: { dryRun: false, applied: changed, canonical, prices, problems },
    lines: [
      ...posts.map(({ id, meta }) => `${id}: ${inShort(meta)}`),
      ...prices.map((each) => priceLine('[price]', each)),
      `${problems.length > 0 ? 'The other' : 'All'} overrides are in effect. Watches in the canonical list: ${canonical.watches}.${fetched}`,
    ],
    problems,
  };
}

export const command = new Command('apply-overrides')
  .description("apply the overrides in Redis, rebuild the canonical list and fetch makers' prices")
  .option('--dry-run', 'list what would change, and write nothing')
  .option('--json', 'print the result as JSON')
  .action(async ({ dryRun = false, json }: { dryRun?: boolean; json?: boolean }) => {
    report(await withDeps(dryRun ? preview : apply, { dryRun }), json);
  });
