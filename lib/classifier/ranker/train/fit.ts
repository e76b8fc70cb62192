// Fits weights.tsv, and prints what cross-validation gives. See docs/classifier.md.
import { hash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { packagePath } from '../../../base/package-root.ts';
import { OUTCOMES } from '../../features/candidates.ts';
import { collectFeatureNames } from '../../features/feature.ts';
import { labelledPostSchema, readPostFile } from '../../post-file.ts';
import { type Share, score } from '../../score.ts';
import { decide, type Ranked, rank, THRESHOLDS, WEIGHTS_FILE, type Weights } from '../ranker.ts';
import { catalogueWithDropout, type Example, examplesFrom, type Labelled } from './examples.ts';
import { everydayWords, inventedBrands, listings, plainCaptions } from './generated-posts.ts';
import { regression } from './regression.ts';

const OWN_SETS = ['timeline', 'development', 'titles', 'no-clue', 'sellers'];
const FOLDS = 4;
/** The share of the catalogue that is left out, in each pass over the posts. */
const DROPOUTS = [0, 0.15, 0.35];
/** Smaller weights than this are not worth a row. */
const SMALLEST = 0.05;

const { positionals: extraFiles, values } = parseArgs({
  allowPositionals: true,
  options: { without: { type: 'string', multiple: true } },
});

async function read(file: string): Promise<Labelled[]> {
  const set = basename(file, '.jsonl');
  const posts = await readPostFile(file, labelledPostSchema);
  const isOffTopic = posts.every(({ kind, unidentified }) => kind === 'other' && !unidentified);
  const idOf = (id: unknown): string => `${set} ${id}`;
  return posts.map(({ id, references_post_id: first, ...post }) => ({
    ...post,
    set,
    isOffTopic,
    id: idOf(id),
    references_post_id: first && idOf(first),
    writer: post.author ?? idOf(id),
  }));
}

const quarterOf = (text: string): number => hash('sha1', text, 'buffer').readUInt8() % FOLDS;
const own = await Promise.all(
  OWN_SETS.map((name) => read(packagePath('test', 'fixtures', 'classifier', `${name}.jsonl`))),
);
const extra = await Promise.all(extraFiles.map((file) => read(resolve(process.env.INIT_CWD ?? '.', file))));
// A quarter of an extra file's posts without an author is held out.
const posts = [
  ...own.flat(),
  ...plainCaptions(),
  ...listings(),
  ...everydayWords(),
  ...inventedBrands(),
  ...extra.flat().filter(({ author, text }) => author || quarterOf(text) > 0),
];
const featureNames = collectFeatureNames();
const passes = DROPOUTS.map((share, seed) => examplesFrom(posts, catalogueWithDropout(share, seed), seed));
const examples = passes.flat();

/** Ranks each example by weights that were fitted without its writer. */
function crossValidate(train: ReturnType<typeof regression>): Map<Example, Ranked[]> {
  const foldOf = new Map(examples.map((example) => [example, quarterOf(example.label.writer)]));
  const folds = Array.from({ length: FOLDS }, (_, fold) => train((example) => foldOf.get(example) !== fold));
  return new Map(
    examples.map((example) => [example, rank(example, folds[foldOf.get(example) ?? 0] as Weights)]),
  );
}

function measures(
  rankings: Map<Example, Ranked[]>,
  some: Example[],
  thresholds = THRESHOLDS,
): Record<string, number | null> {
  const percent = ({ right, of }: Share): number | null =>
    of > 0 ? Number(((100 * right) / of).toFixed(1)) : null;
  const { kind, brand, link, invented, merged, sure } = score(
    some.map((example) => ({
      label: example.label,
      verdict: decide(rankings.get(example) ?? [], thresholds),
    })),
  );
  const shares = {
    kind,
    brand,
    link,
    invented,
    merged,
    sure: { right: sure.of, of: some.length },
    'sure right': sure,
  };
  return Object.fromEntries(Object.entries(shares).map(([name, share]) => [name, percent(share)]));
}

function printBySet(rankings: Map<Example, Ranked[]>, pass: Example[]): void {
  const sets = [...new Set(pass.map(({ label }) => label.set))];
  console.table(
    Object.fromEntries(
      sets.map((set) => [
        set,
        measures(
          rankings,
          pass.filter(({ label }) => label.set === set),
        ),
      ]),
    ),
  );
}

if (values.without) {
  const rows = ['^$', ...values.without].map((pattern) => [
    pattern,
    measures(crossValidate(regression(examples, new RegExp(pattern))), examples),
  ]);
  console.table(Object.fromEntries(rows));
} else {
  const train = regression(examples);
  const rankings = crossValidate(train);
  for (const [place, share] of DROPOUTS.entries()) {
    console.log(`Cross-validated, without ${share * 100}% of the catalogue:`);
    printBySet(rankings, passes[place] ?? []);
  }
  console.log('By the threshold for any candidate, and for an unknown brand:');
  const tried = [0.4, 0.5, 0.6].flatMap((any) =>
    [0.5, 0.6, 0.7].map((unknownBrand) => ({ ...THRESHOLDS, any, unknownBrand })),
  );
  console.table(tried.map((thresholds) => ({ ...thresholds, ...measures(rankings, examples, thresholds) })));

  const rows = [...train(() => true)]
    .filter(([key, row]) => featureNames.has(key) || row.some((weight) => Math.abs(weight) >= SMALLEST))
    .map(([key, row]) => [key, ...row.map((weight) => Number(weight.toFixed(2)))].join('\t'))
    .sort();
  const head = ['# Written by `npm run fit`. See docs/classifier.md.', `# feature\t${OUTCOMES.join('\t')}`];
  writeFileSync(WEIGHTS_FILE, `${[...head, ...rows].join('\n')}\n`);
}
