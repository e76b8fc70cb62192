// Fits the catalogue's weights to the labelled posts in test/fixtures/classifier, but for those held out.
import { writeFileSync } from 'node:fs';
import { labelledPostSchema, readPostFile } from '../cli/classifier/post-file.ts';
import { packagePath } from '../lib/base/package-root.ts';
import type { Catalogue } from '../lib/classifier/catalogue/catalogue.ts';
import { WEIGHTS_FILE } from '../lib/classifier/catalogue/load.ts';
import { CHOSEN, COLUMNS, ODDS, TRUST, type Weights } from '../lib/classifier/choice/weights.ts';
import { isWhollyRight, score } from '../lib/classifier/score.ts';
import { plainCaptions } from './fit/plain-captions.ts';
import { regress } from './fit/regression.ts';
import { type Labelled, type Replayed, replay } from './fit/replay.ts';
import { thinnedCatalogue } from './fit/thinned.ts';

const FOLDS = 4;
/** The share of the catalogue that is left out, in each replay of the posts. */
const THINNINGS = [0, 0.2, 0.35, 0.35];
/** How hard weights are drawn to nothing. A single word says least, and is most easily a fluke. */
const PULL = { word: 25, sign: 12, trust: 30 };
/** Taken off the log-odds of every verdict, so that 0.8 means about nine in ten, and those above it 95% in all. */
const CAUTION = 0.7;
/** Added to the score of every follow-on. A watch post that is taken for talk drops out of its watch's story. */
const LEAN = 0.3;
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
const catalogues = THINNINGS.map((share, seed) => thinnedCatalogue(share, seed));

/** Most posts in a real feed are their author's first, so those that need no history are also judged without one. */
const firstPosts = posts.filter(({ author, kind }) => author && kind !== 'follow-on');
const withoutHistory = firstPosts.flatMap((post, place) =>
  replay([post], catalogues[place % catalogues.length] as Catalogue, () => undefined),
);

function fitChoice(replayed: Replayed[]): Weights {
  const examples = replayed
    .map(({ example }) => example)
    .filter(({ options }) => options.some(({ isRight }) => isRight));
  const weights = regress(examples, (name) => (name.includes('.') ? PULL.sign : PULL.word));
  const [row = [], column] = [weights.get('post.any'), COLUMNS.indexOf('follow-on')];
  row[column] = (row[column] ?? 0) + LEAN;
  return weights;
}

function fitTrust(replayed: Replayed[]): Weights {
  const examples = replayed.map((each) => ({
    author: each.example.author,
    signs: [],
    options: [
      { column: TRUST, signs: each.grounds, isRight: isWhollyRight(each) },
      { column: TRUST, signs: [], isRight: !isWhollyRight(each) },
    ],
  }));
  const weights = regress(examples, (name) => (name === ODDS ? 0 : PULL.trust));
  for (const [name, row] of weights) if (name.startsWith(CHOSEN)) row[TRUST] = (row[TRUST] ?? 0) - CAUTION;
  return weights;
}

function joined(choice: Weights, trust: Weights): Weights {
  const names = new Set([...choice.keys(), ...trust.keys()]);
  return new Map(
    [...names].map((name) => [
      name,
      COLUMNS.map((_, column) => (column === TRUST ? trust : choice).get(name)?.[column] ?? 0),
    ]),
  );
}

/** Judges each author by weights that were fitted without them. */
function crossValidate(replayed: Replayed[], trustFrom: (others: Replayed[]) => Weights): Replayed[] {
  const folds = Array.from({ length: FOLDS }, (_, fold) => {
    const isOther = ({ example }: Replayed): boolean => foldOf.get(example.author) !== fold;
    const others = replayed.filter(isOther);
    return joined(fitChoice([...others, ...withoutHistory.filter(isOther)]), trustFrom(others));
  });
  return catalogues.flatMap((catalogue) =>
    replay(posts, catalogue, ({ author, id }) => folds[foldOf.get(author ?? id) ?? 0]),
  );
}

const onLabels = catalogues.flatMap((catalogue) => replay(posts, catalogue, () => undefined));
const onVerdicts = crossValidate(onLabels, () => new Map([[ODDS, COLUMNS.map(() => 1)]]));
const checked = crossValidate(onVerdicts, fitTrust);
for (const [place, share] of THINNINGS.entries()) {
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

const rows = [...joined(fitChoice([...checked, ...withoutHistory]), fitTrust(checked))]
  .filter(([, row]) => row.some((weight) => Math.abs(weight) >= SMALLEST))
  .map(([name, row]) => [name, ...row.map((weight) => Number(weight.toFixed(2)))].join('\t'))
  .sort();
const head = ['# Written by `npm run fit`. See docs/classifier.md.', `# sign\t${COLUMNS.join('\t')}`];
writeFileSync(WEIGHTS_FILE, `${[...head, ...rows].join('\n')}\n`);
