import { stat } from 'node:fs/promises';
import { pipeline } from 'node:stream/promises';
import { Command } from 'commander';
import { UserError } from '../../lib/base/errors.ts';
import { labelLines } from '../../lib/classifier/labels.ts';
import { writeExport } from '../backup.ts';
import { type Deps, withDeps } from '../deps.ts';
import { report } from '../output.ts';

/** Why this export would be no backup, if it would not. */
async function doubtAbout({ settings, collection }: Deps): Promise<string | undefined> {
  if (settings.sample)
    return 'No hashtag is set, so this is the sample. Set HASHTAG_TO_WATCH, or run this beside your .env.';
  if (await collection.isEmpty()) return 'The collection is empty. Check REDIS_URL and DATA_DIR.';
  return undefined;
}

export const command = new Command('export')
  .description('write the collection as JSON Lines, without sessions or keys')
  .argument('[file]', 'where to write; standard output without one')
  .option('--labels', "write people's corrections instead, in the form that `eval` reads")
  .option('--json', 'with a file, print the result as JSON')
  .action((file: string | undefined, { json, labels }: { json?: boolean; labels?: boolean }) =>
    withDeps(async (deps) => {
      const { collection, logger } = deps;
      const toOutput = file === undefined || file === '-';
      const doubt = await doubtAbout(deps);
      const existing = toOutput ? undefined : await stat(file).catch(() => undefined);
      if (doubt && existing?.isFile() && existing.size > 0)
        throw new UserError(`${file} was not replaced. ${doubt}`);
      if (doubt) logger.warn(doubt);
      await collection.applyEdits();
      const lines = labels ? labelLines(collection) : collection.exportLines();
      if (toOutput) return pipeline(lines, process.stdout, { end: false });
      await writeExport(file, lines);
      if (labels) return report({ json: { file }, lines: [`Wrote the labels to ${file}.`] }, json);
      const { shown } = await collection.stats();
      report({ json: { file, shown }, lines: [`Wrote ${file}. Posts shown: ${shown}.`] }, json);
    }),
  );
