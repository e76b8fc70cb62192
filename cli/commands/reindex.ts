import { Command } from 'commander';
import { type Deps, withDeps } from '../deps.ts';
import { progressLine, type Report, report } from '../output.ts';

async function reindex({ collection }: Deps, dryRun: boolean): Promise<Report> {
  const progress = progressLine();
  const onProgress = (faults: number): void => progress.show(`Comparing. Wrong entries so far: ${faults}.`);
  const { records, faults } = await collection.reindex({ dryRun, onProgress }).finally(progress.end);
  const found = dryRun
    ? `Entries that would be mended: ${faults}. Nothing was changed.`
    : `Entries mended: ${faults}.`;
  return {
    json: { dryRun, records, faults },
    lines: [`Records read: ${records}. ${faults > 0 ? found : 'Every index and count was right.'}`],
  };
}

export const command = new Command('reindex')
  .description('derive every index, count and list again from the stored posts. Safe while Wristcheck runs')
  .option('--dry-run', 'count what is wrong, and change nothing')
  .option('--json', 'print the result as JSON')
  .action(async ({ dryRun = false, json }: { dryRun?: boolean; json?: boolean }) => {
    report(await withDeps((deps) => reindex(deps, dryRun), { dryRun }), json);
  });
