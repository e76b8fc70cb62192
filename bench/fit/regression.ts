import type { Sign } from '../../lib/classifier/choice/signs.ts';
import { COLUMNS, softmax, type Weights } from '../../lib/classifier/choice/weights.ts';
import { seeded } from '../random.ts';

/** Some ways to judge a post, of which at least one is right. */
export interface Example {
  author: string;
  /** These count for every option, in its column. */
  signs: Sign[];
  options: { column: number; signs: Sign[]; isRight: boolean }[];
}

interface Row {
  /** One for each column, then one that is added to them all. */
  weights: Float64Array;
  /** The sums of squared gradients, by which AdaGrad shortens its steps. */
  squares: Float64Array;
  uses: number;
  authors: Set<string>;
  pull: number;
}

const SHARED = COLUMNS.length;
const EPOCHS = 14;
const STEP = 0.12;
/** A sign that fewer authors show tells of them, and not of posts at large. */
const FEWEST_AUTHORS = 4;

/** Multinomial logistic regression. `pullOf` says how hard a sign's weights are drawn to nothing. */
export function regress(examples: Example[], pullOf: (name: string) => number): Weights {
  const rows = new Map<string, Row>();
  const link = (signs: Sign[], author: string): { row: Row; amount: number }[] =>
    signs.map(([name, amount]) => {
      const row = rows.get(name) ?? {
        weights: new Float64Array(SHARED + 1),
        squares: new Float64Array(SHARED + 1).fill(0.1),
        uses: 0,
        authors: new Set(),
        pull: pullOf(name),
      };
      rows.set(name, row);
      row.uses++;
      row.authors.add(author);
      return { row, amount };
    });
  const isCommon = ({ row }: { row: Row }): boolean => row.authors.size >= FEWEST_AUTHORS;
  const linked = examples
    .map(({ author, signs, options }) => ({
      signs: link(signs, author),
      options: options.map((option) => ({ ...option, signs: link(option.signs, author) })),
    }))
    .map(({ signs, options }) => ({
      signs: signs.filter(isCommon),
      options: options.map((option) => ({ ...option, signs: option.signs.filter(isCommon) })),
    }));

  const random = seeded(1);
  for (let epoch = 0; epoch < EPOCHS; epoch++) {
    const step = STEP * Math.min(1, (2 * (EPOCHS - epoch)) / EPOCHS);
    const shuffled = linked
      .map((example) => ({ example, key: random() }))
      .sort((one, other) => one.key - other.key);
    for (const { example } of shuffled) {
      const { signs, options } = example;
      const ofPost = COLUMNS.map((_, column) => sum(signs, column));
      const scores = options.map(
        (option) =>
          (ofPost[option.column] ?? 0) + sum(option.signs, option.column) + sum(option.signs, SHARED),
      );
      const chances = softmax(scores);
      const wanted = softmax(scores.map((score, place) => (options[place]?.isRight ? score : -Infinity)));
      const errors = COLUMNS.map(() => 0);
      options.forEach(({ column, signs: own }, place) => {
        const error = (chances[place] ?? 0) - (wanted[place] ?? 0);
        errors[column] = (errors[column] ?? 0) + error;
        descend(own, column, error, step);
        descend(own, SHARED, error, step);
      });
      for (const [column, error] of errors.entries()) descend(signs, column, error, step);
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

function sum(signs: { row: Row; amount: number }[], column: number): number {
  let total = 0;
  for (const { row, amount } of signs) total += (row.weights[column] ?? 0) * amount;
  return total;
}

function descend(signs: { row: Row; amount: number }[], column: number, error: number, step: number): void {
  for (const { row, amount } of signs) {
    const weight = row.weights[column] ?? 0;
    const gradient = error * amount + (row.pull * weight) / row.uses;
    const squares = (row.squares[column] ?? 0) + gradient ** 2;
    row.squares[column] = squares;
    row.weights[column] = weight - (step * gradient) / Math.sqrt(squares);
  }
}
