// Fits the catalogue's weights to the labelled posts in test/fixtures/classifier, but for those held out.
import { writeFileSync } from 'node:fs';
import { packagePath } from '../../../base/package-root.ts';
import type { Catalogue } from '../../catalogue/catalogue.ts';
import { featureNames } from '../../features/feature.ts';
import { labelledPostSchema, readPostFile } from '../../post-file.ts';
import { isWhollyRight, score } from '../../score.ts';
import { CHOSEN, COLUMNS, CONFIDENCE, ODDS, WEIGHTS_FILE, type Weights } from '../ranker.ts';
import { catalogueWithDropout } from './dropout.ts';
import { plainCaptions } from './plain-captions.ts';
import { regress } from './regression.ts';
import { type Labelled, type Replayed, replay } from './replay.ts';

const FOLDS = 4;
/** The share of the catalogue that is left out, in each replay of the posts. */
const DROPOUTS = [0, 0.2, 0.35, 0.35];
/** How hard weights are drawn to nothing. A single word says least, and is most easily a fluke. */
const L2 = { word: 25, feature: 12, confidence: 30 };
/** Taken off the log-odds of every verdict, so that 0.8 means about nine in ten, and those above it 95% in all. */
const CALIBRATION_OFFSET = 0.7;
/** Added to the score of every follow-on. A watch post that is taken for talk drops out of its watch's story. */
const FOLLOW_ON_BIAS = 0.3;
/** Smaller weights than this are not worth a row. */
const SMALLEST = 0.05;

const written: Labelled[] = [];
for (const name of ['timeline', 'development']) {
  const file = packagePath('test', 'fixtures', 'classifier', `${name}.jsonl`);
  for (const post of await readPostFile(file, labelledPostSchema))
    written.push({ ...post, id: String(post.id) });
}
const posts = [...written, ...plainCaptions()];
const authors = [...new Set(posts.map(({ author, id }) => author ?? id))];
const foldOf = new Map(authors.map((author, place) => [author, place % FOLDS]));
const catalogues = DROPOUTS.map((share, seed) => catalogueWithDropout(share, seed));

/** Most posts in a real feed are their author's first, so those that need no history are also judged without one. */
const firstPosts = posts.filter(({ author, kind }) => author && kind !== 'follow-on');
const withoutHistory = firstPosts.flatMap((post, place) =>
  replay([post], catalogues[place % catalogues.length] as Catalogue, () => undefined),
);

function fitChoice(replayed: Replayed[]): Weights {
  const examples = replayed
    .map(({ example }) => example)
    .filter(({ candidates }) => candidates.some(({ isRight }) => isRight));
  const weights = regress(examples, (name) => (/^(?:word|before|after)=/.test(name) ? L2.word : L2.feature));
  const [row = [], column] = [weights.get('post.any'), COLUMNS.indexOf('follow-on')];
  row[column] = (row[column] ?? 0) + FOLLOW_ON_BIAS;
  return weights;
}

function fitConfidence(replayed: Replayed[]): Weights {
  const examples = replayed.map((each) => ({
    author: each.example.author,
    features: [],
    candidates: [
      { column: CONFIDENCE, features: each.grounds, isRight: isWhollyRight(each) },
      { column: CONFIDENCE, features: [], isRight: !isWhollyRight(each) },
    ],
  }));
  const weights = regress(examples, (name) => (name === ODDS ? 0 : L2.confidence));
  for (const [name, row] of weights)
    if (name.startsWith(CHOSEN)) row[CONFIDENCE] = (row[CONFIDENCE] ?? 0) - CALIBRATION_OFFSET;
  return weights;
}

function joined(choice: Weights, confidence: Weights): Weights {
  const names = new Set([...choice.keys(), ...confidence.keys()]);
  return new Map(
    [...names].map((name) => [
      name,
      COLUMNS.map((_, column) => (column === CONFIDENCE ? confidence : choice).get(name)?.[column] ?? 0),
    ]),
  );
}

/** Judges each author by weights that were fitted without them. */
function crossValidate(replayed: Replayed[], confidenceFrom: (others: Replayed[]) => Weights): Replayed[] {
  const folds = Array.from({ length: FOLDS }, (_, fold) => {
    const isOther = ({ example }: Replayed): boolean => foldOf.get(example.author) !== fold;
    const others = replayed.filter(isOther);
    return joined(fitChoice([...others, ...withoutHistory.filter(isOther)]), confidenceFrom(others));
  });
  return catalogues.flatMap((catalogue) =>
    replay(posts, catalogue, ({ author, id }) => folds[foldOf.get(author ?? id) ?? 0]),
  );
}

const onLabels = catalogues.flatMap((catalogue) => replay(posts, catalogue, () => undefined));
const onVerdicts = crossValidate(onLabels, () => new Map([[ODDS, COLUMNS.map(() => 1)]]));
const checked = crossValidate(onVerdicts, fitConfidence);
for (const [place, share] of DROPOUTS.entries()) {
  const { kind, brand, link, sure } = score(
    checked.slice(place * posts.length, place * posts.length + written.length),
  );
  const figures = Object.entries({
    kind,
    brand,
    link,
    sure: { right: sure.of, of: written.length },
    'of those right': sure,
  });
  const shares = figures.map(([name, { right, of }]) => `${name} ${((100 * right) / of).toFixed(1)}%`);
  console.log(`Cross-validated, without ${share * 100}% of the catalogue: ${shares.join(', ')}`);
}

const fitted = [...joined(fitChoice([...checked, ...withoutHistory]), fitConfidence(checked))].filter(
  ([, row]) => row.some((weight) => Math.abs(weight) >= SMALLEST),
);
const rows = [
  ...new Map([...Array.from(featureNames, (name) => [name, COLUMNS.map(() => 0)] as const), ...fitted]),
]
  .map(([name, row]) => [name, ...row.map((weight) => Number(weight.toFixed(2)))].join('\t'))
  .sort();
const head = ['# Written by `npm run fit`. See docs/classifier.md.', `# feature\t${COLUMNS.join('\t')}`];
writeFileSync(WEIGHTS_FILE, `${[...head, ...rows].join('\n')}\n`);
