import { seeded } from '../../../base/random.ts';
import type { Feature } from '../../features/feature.ts';
import { COLUMNS, softmax, type Weights } from '../ranker.ts';

/** Some ways to predict a post, of which at least one is right. */
export interface Example {
  author: string;
  /** These count for every candidate, in its column. */
  features: Feature[];
  candidates: { column: number; features: Feature[]; isRight: boolean }[];
}

interface Row {
  /** One for each column, then one that is added to them all. */
  weights: Float64Array;
  /** The sums of squared gradients, by which AdaGrad shortens its steps. */
  squares: Float64Array;
  uses: number;
  authors: Set<string>;
  l2: number;
}

const SHARED = COLUMNS.length;
const EPOCHS = 14;
const STEP = 0.12;
/** A feature that fewer authors show tells of them, and not of posts at large. */
const FEWEST_AUTHORS = 4;

/** Multinomial logistic regression. `l2Of` says how hard a feature's weights are drawn to nothing. */
export function regress(examples: Example[], l2Of: (name: string) => number): Weights {
  const rows = new Map<string, Row>();
  const link = (features: Feature[], author: string): { row: Row; amount: number }[] =>
    features.map(([name, amount]) => {
      const row = rows.get(name) ?? {
        weights: new Float64Array(SHARED + 1),
        squares: new Float64Array(SHARED + 1).fill(0.1),
        uses: 0,
        authors: new Set(),
        l2: l2Of(name),
      };
      rows.set(name, row);
      row.uses++;
      row.authors.add(author);
      return { row, amount };
    });
  const isCommon = ({ row }: { row: Row }): boolean => row.authors.size >= FEWEST_AUTHORS;
  const linked = examples
    .map(({ author, features, candidates }) => ({
      features: link(features, author),
      candidates: candidates.map((candidate) => ({
        ...candidate,
        features: link(candidate.features, author),
      })),
    }))
    .map(({ features, candidates }) => ({
      features: features.filter(isCommon),
      candidates: candidates.map((candidate) => ({
        ...candidate,
        features: candidate.features.filter(isCommon),
      })),
    }));

  const random = seeded(1);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const step = STEP * Math.min(1, (2 * (EPOCHS - epoch)) / EPOCHS);
    const shuffled = linked
      .map((example) => ({ example, key: random() }))
      .sort((one, other) => one.key - other.key);
    for (const { example } of shuffled) {
      const { features, candidates } = example;
      const ofPost = COLUMNS.map((_, column) => sum(features, column));
      const scores = candidates.map(
        (candidate) =>
          (ofPost[candidate.column] ?? 0) +
          sum(candidate.features, candidate.column) +
          sum(candidate.features, SHARED),
      );
      const chances = softmax(scores);
      const wanted = softmax(scores.map((score, place) => (candidates[place]?.isRight ? score : -Infinity)));
      const errors = COLUMNS.map(() => 0);
      candidates.forEach(({ column, features: own }, place) => {
        const error = (chances[place] ?? 0) - (wanted[place] ?? 0);
        errors[column] = (errors[column] ?? 0) + error;
        descend(own, column, error, step);
        descend(own, SHARED, error, step);
      });
      for (const [column, error] of errors.entries()) descend(features, column, error, step);
    }
  }
  const kept = [...rows].filter(([, row]) => isCommon({ row }));
  return new Map(
    kept.map(([name, { weights }]) => [
      name,
      COLUMNS.map((_, column) => (weights[column] ? weights[column] + (weights[SHARED] ?? 0) : 0)),
    ]),
  );
}

function sum(features: { row: Row; amount: number }[], column: number): number {
  let total = 0;
  for (const { row, amount } of features) total += (row.weights[column] ?? 0) * amount;
  return total;
}

function descend(
  features: { row: Row; amount: number }[],
  column: number,
  error: number,
  step: number,
): void {
  for (const { row, amount } of features) {
    const weight = row.weights[column] ?? 0;
    const gradient = error * amount + (row.l2 * weight) / row.uses;
    const squares = (row.squares[column] ?? 0) + gradient ** 2;
    row.squares[column] = squares;
    row.weights[column] = weight - (step * gradient) / Math.sqrt(squares);
  }
}
