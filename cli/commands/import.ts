import { Command } from 'commander';
import { findTag, sayTags } from '../../lib/base/hashtags.ts';
import { readLines } from '../../lib/config/text-file.ts';
import { withDeps } from '../deps.ts';
import { report } from '../output.ts';

export const command = new Command('import')
  .description('add an export to the collection, with its corrections and removals')
  .argument('[file]', 'a file that `export` wrote; - for standard input', '-')
  .option('--json', 'print the result as JSON')
  .action((file: string, { json }: { json?: boolean }) =>
    withDeps(async ({ collection, settings, logger }) => {
      const { shown: own } = await collection.hashtags(settings.hashtags);
      const result = await collection.importLines(readLines(file));
      const { added, kept, restored, watchesRestored, notTaken, hashtags, problems } = result;
      if (hashtags.length > 0 && (settings.sample || !own.some((tag) => findTag(tag, hashtags)))) {
        const target = settings.sample
          ? 'the sample. Set HASHTAG_TO_WATCH, and import it again'
          : `a collection of ${sayTags(own)}`;
        logger.warn(`The file is a collection of ${sayTags(hashtags)}, and went into ${target}.`);
      }
      const lines = [`Posts added: ${added}. Here already: ${kept}.`];
      if (restored > 0) lines.push(`Posts that got their corrections or removal back: ${restored}.`);
      if (watchesRestored > 0)
        lines.push(`Watches that got their names or details back: ${watchesRestored}.`);
      if (notTaken.length > 0) lines.push(`Corrections not taken: ${notTaken.length}.`, ...notTaken);
      report({ json: result, lines, problems }, json);
      if (problems.length > 0) process.exitCode = 1;
    }),
  );
