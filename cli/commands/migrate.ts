import { Command } from 'commander';
import { FORMAT } from '../../lib/collection/format.ts';
import { migrateWithBackup } from '../backup.ts';
import { withRedis } from '../deps.ts';
import { report } from '../output.ts';
import { upgradeCollection } from '../upkeep.ts';

export const command = new Command('migrate')
  .description('upgrade the stored format, as `start` does. Safe to stop at any moment, and to run again')
  .option('--backup <file>', 'where to export the old format first (default: a file in DATA_DIR)')
  .option('--json', 'print the result as JSON')
  .action((options: { backup?: string; json?: boolean }) =>
    withRedis(async (deps) => {
      const { from, backup } = await migrateWithBackup(deps, options.backup);
      await upgradeCollection(deps);
      const { shown, uniqueCount } = await deps.collection.stats();
      const state = from ? `Migrated from format ${from} to ${FORMAT}` : `The format is ${FORMAT} already`;
      const lines = [`${state}. Posts shown: ${shown}. Watches: ${uniqueCount}.`];
      if (backup) lines.push(`The backup in format ${from} is ${backup}.`);
      report({ json: { from, format: FORMAT, backup, shown, watches: uniqueCount }, lines }, options.json);
    }),
  );
