import { Command, Option } from 'commander';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import { countModelVerdicts } from '../../lib/classifier/jobs/revision.ts';
import { CATALOGUE } from '../../lib/classifier/prediction.ts';
import { inShort, type PostVerdict } from '../../lib/collection/classification.ts';
import { refuseIfOff, storedClassifier } from '../classifier/open.ts';
import { type Deps, withDeps } from '../deps.ts';
import { progressLog, type Report, report } from '../output.ts';

interface Options {
  dryRun?: boolean;
  force?: boolean;
  replaceModelVerdicts?: boolean;
  json?: boolean;
}

async function preview(
  classifier: Classifier,
  { force, replaceModelVerdicts }: Options,
  { collection }: Deps,
): Promise<Report> {
  // The catalogue reads only a database that is open, and opening one writes.
  const unopened = await collection.previewUnopened({
    again: force && (replaceModelVerdicts || classifier.name !== CATALOGUE),
  });
  const posts: (PostVerdict | { id: string; verdict: null })[] = unopened.map((id) => ({
    id,
    verdict: null,
  }));
  await classifier.preview(force ? 'all' : 'unclassified', {
    replaceModelVerdicts,
    onProgress: (judged) => posts.push(...judged),
  });
  return {
    json: { dryRun: true, classifier: classifier.name, judged: posts.length, posts },
    lines: [
      ...posts.map(({ id, verdict }) => (verdict ? `${id}: ${inShort(verdict)}` : id)),
      `Posts that ${classifier.name} would judge: ${posts.length}. No model was asked, and nothing was written.`,
    ],
  };
}

async function classify(
  classifier: Classifier,
  { force, replaceModelVerdicts }: Options,
  { collection, logger }: Deps,
): Promise<Report> {
  let judged = 0;
  const show = progressLog(logger);
  const options = {
    byOperator: true,
    onProgress(verdicts: PostVerdict[]): void {
      judged += verdicts.length;
      show(`Posts judged so far: ${judged}.`);
    },
  };
  if (force) await classifier.reclassifyAll({ ...options, replaceModelVerdicts });
  const { deferred, problem } = await classifier.processBacklog(options);
  if (problem) process.exitCode = 1;
  const left =
    deferred > 0 ? ` Left for the model: ${deferred}. Run this again without --force to go on.` : '';
  const kept = force && classifier.name === CATALOGUE ? await countModelVerdicts(collection) : 0;
  const why =
    kept > 0
      ? ` No model is set, so posts with a model's verdict keep it: ${kept}. --replace-model-verdicts replaces those too.`
      : '';
  return {
    json: { dryRun: false, classifier: classifier.name, judged, kept, deferred, problem },
    lines: [`Posts judged by ${classifier.name}: ${judged}.${left}${why}`],
  };
}

export const command = new Command('classify-existing')
  .description('classify the stored posts that have no verdict. Safe to stop at any moment')
  .option('--force', 'classify every post again; overrides stay in effect')
  .addOption(
    new Option(
      '--replace-model-verdicts',
      "--force, and with no model set the catalogue replaces a model's verdicts too",
    ).implies({ force: true }),
  )
  .option('--dry-run', 'list the posts that would be classified, and write nothing')
  .option('--json', 'print the result as JSON')
  .action(async (options: Options) => {
    const { dryRun = false, json } = options;
    const work = (deps: Deps): Promise<Report> => {
      refuseIfOff(deps.settings);
      const classifier = storedClassifier(deps);
      return dryRun ? preview(classifier, options, deps) : classify(classifier, options, deps);
    };
    report(await withDeps(work, { dryRun }), json);
  });
