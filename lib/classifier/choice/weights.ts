import { KINDS } from '../../collection/classification.ts';
import { type SourceFile, sourceLines } from '../catalogue/entries.ts';
import type { Option, Options } from './options.ts';
import { type Sign, signOf } from './signs.ts';

/** A sign's row: what it adds to an option of each kind, then to the trust in an option that was chosen. */
export type Weights = Map<string, number[]>;
export const COLUMNS = [...KINDS, 'trust'] as const;
export const TRUST = KINDS.length;

/** The sign of how far a choice stood out from the other options. */
export const ODDS = 'choice.odds';
/** With a kind after it, the sign that this kind was chosen. */
export const CHOSEN = 'choice.kind=';

export interface Choice {
  option: Option;
  /** What trust in the option rests on. */
  grounds: Sign[];
}

export function parseWeights(file: SourceFile): Weights {
  return new Map(
    sourceLines(file).map(({ content }) => {
      const [name = '', ...row] = content.split('\t');
      return [name, row.map(Number)];
    }),
  );
}

/** The likeliest option of the likeliest kind. */
export function choose({ signs, options }: Options, weights: Weights): Choice {
  const ofPost = KINDS.map(() => 0);
  for (const [name, amount] of signs) {
    const row = weights.get(name);
    for (let column = 0; row && column < TRUST; column++)
      ofPost[column] = (ofPost[column] ?? 0) + (row[column] ?? 0) * amount;
  }
  const chances = softmax(
    options.map((option) => {
      const column = KINDS.indexOf(option.kind);
      return (ofPost[column] ?? 0) + total(option.signs, weights, column);
    }),
  );
  const ofKind = KINDS.map((kind) =>
    chances.reduce((sum, chance, place) => (options[place]?.kind === kind ? sum + chance : sum), 0),
  );
  const likeliest = KINDS[ofKind.indexOf(Math.max(...ofKind))];
  const within = chances.map((chance, place) => (options[place]?.kind === likeliest ? chance : 0));
  const chance = Math.max(...within);
  const option = options[within.indexOf(chance)] as Option;
  const odds = Math.log(Math.min(chance / (1 - chance), 500));
  return { option, grounds: [[ODDS, odds], signOf(CHOSEN, option.kind), ...option.signs] };
}

/** The chance that a choice is wholly right, its model's name included. */
export function trustIn(grounds: Sign[], weights: Weights): number {
  return 1 / (1 + Math.exp(-total(grounds, weights, TRUST)));
}

export function softmax(scores: number[]): number[] {
  const top = Math.max(...scores);
  const powers = scores.map((score) => Math.exp(score - top));
  const sum = powers.reduce((one, other) => one + other);
  return powers.map((power) => power / sum);
}

function total(signs: Sign[], weights: Weights, column: number): number {
  let sum = 0;
  for (const [name, amount] of signs) sum += (weights.get(name)?.[column] ?? 0) * amount;
  return sum;
}
