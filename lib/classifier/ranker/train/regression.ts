import { seeded, shuffled } from '../../../base/random.ts';
import { OUTCOMES } from '../../features/candidates.ts';
import { collectFeatureNames, type Feature } from '../../features/feature.ts';
import { softmax, type Weights } from '../ranker.ts';
import type { Example } from './examples.ts';

/** A row has a weight for each outcome, then one that a candidate's own features add to any outcome. */
const SHARED = OUTCOMES.length;
const WIDTH = SHARED + 1;
const EPOCHS = 8;
const BATCH = 64;
const STEP = 0.05;
/** How hard weights are drawn to nothing. A single word says least, and is most easily a fluke. */
const L2 = { word: 16, other: 5 };
/** Posts on other subjects are many among the examples, and few under a hashtag. */
const OFF_TOPIC_WEIGHT = 0.5;
/** A feature that fewer authors show tells of them, and not of posts at large. */
const FEWEST_AUTHORS = 4;

/** Features as the places of their rows, with their amounts. */
interface Encoded {
  rows: number[];
  amounts: number[];
}

/** Multinomial logistic regression, by Adam. It encodes the examples once, to be fitted on several parts of them. */
export function regression(
  examples: Example[],
  without?: RegExp,
): (isUsed: (example: Example) => boolean) => Weights {
  const keys = commonKeys(examples).filter((key) => !without?.test(key));
  const places = new Map(keys.map((key, place) => [key, place * WIDTH]));
  const l2 = keys.map((key) => (/^(?:word|before|after|context)=/.test(key) ? L2.word : L2.other));
  const encode = (features: Feature[]): Encoded => {
    const kept = features.filter(([key]) => places.has(key));
    return { rows: kept.map(([key]) => places.get(key) ?? 0), amounts: kept.map(([, amount]) => amount) };
  };
  const encoded = examples.map((example) => ({
    example,
    ofPost: encode(example.features),
    own: example.candidates.map(({ features }) => encode(features)),
    columns: example.candidates.map(({ outcome }) => OUTCOMES.indexOf(outcome)),
  }));

  function addGradient(
    { example, ofPost, own, columns }: (typeof encoded)[number],
    weights: Float64Array,
    gradient: Float64Array,
  ): void {
    const base = OUTCOMES.map((_, column) => dot(ofPost, weights, column));
    const scores = own.map((features, place) => {
      const column = columns[place] ?? 0;
      return (base[column] ?? 0) + dot(features, weights, column) + dot(features, weights, SHARED);
    });
    const chances = softmax(scores);
    const wanted = softmax(scores.map((score, place) => (example.isRight[place] ? score : -Infinity)));
    own.forEach((features, place) => {
      const error =
        ((chances[place] ?? 0) - (wanted[place] ?? 0)) * (example.label.isOffTopic ? OFF_TOPIC_WEIGHT : 1);
      if (Math.abs(error) < 1e-4) return;
      add(ofPost, gradient, columns[place] ?? 0, error);
      add(features, gradient, columns[place] ?? 0, error);
      add(features, gradient, SHARED, error);
    });
  }

  return (isUsed) => {
    const used = encoded.filter(({ example }) => isUsed(example));
    const zeros = (): Float64Array => new Float64Array(keys.length * WIDTH);
    const [weights, gradient, mean, square] = [zeros(), zeros(), zeros(), zeros()];
    const random = seeded(1);
    const order = Array.from({ length: EPOCHS }, () => shuffled(random, used)).flat();
    for (let start = 0; start < order.length; start += BATCH) {
      gradient.fill(0);
      for (const each of order.slice(start, start + BATCH)) addGradient(each, weights, gradient);
      const step = STEP * Math.min(start / BATCH / 100, 1 - start / order.length);
      for (let at = 0; at < weights.length; at++) {
        const penalty = ((l2[(at / WIDTH) | 0] ?? 0) * BATCH) / used.length;
        const slope = (gradient[at] ?? 0) + penalty * (weights[at] ?? 0);
        mean[at] = 0.9 * (mean[at] ?? 0) + 0.1 * slope;
        square[at] = 0.999 * (square[at] ?? 0) + 0.001 * slope * slope;
        weights[at] = (weights[at] ?? 0) - (step * (mean[at] ?? 0)) / (Math.sqrt(square[at] ?? 0) + 0.03);
      }
    }
    const rowOf = (key: string): number[] => {
      const at = places.get(key) ?? weights.length;
      // A column that no example touched stays 0, so that the file shows where a feature counts.
      return OUTCOMES.map((_, column) =>
        weights[at + column] ? (weights[at + column] ?? 0) + (weights[at + SHARED] ?? 0) : 0,
      );
    };
    return new Map([...collectFeatureNames(), ...keys].map((key) => [key, rowOf(key)]));
  };
}

function commonKeys(examples: Example[]): string[] {
  const authors = new Map<string, Set<string>>();
  for (const { label, features, candidates } of examples) {
    for (const list of [features, ...candidates.map((candidate) => candidate.features)])
      for (const [key] of list) authors.set(key, (authors.get(key) ?? new Set<string>()).add(label.writer));
  }
  return [...authors].filter(([, { size }]) => size >= FEWEST_AUTHORS).map(([key]) => key);
}

function dot({ rows, amounts }: Encoded, weights: Float64Array, column: number): number {
  let sum = 0;
  for (let at = 0; at < rows.length; at++)
    sum += (weights[(rows[at] ?? 0) + column] ?? 0) * (amounts[at] ?? 0);
  return sum;
}

function add({ rows, amounts }: Encoded, gradient: Float64Array, column: number, error: number): void {
  for (let at = 0; at < rows.length; at++) {
    const place = (rows[at] ?? 0) + column;
    gradient[place] = (gradient[place] ?? 0) + error * (amounts[at] ?? 0);
  }
}
