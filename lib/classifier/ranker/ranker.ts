import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/package-root.ts';
import { KINDS } from '../../collection/classification.ts';
import type { Candidate, Candidates } from '../features/candidates.ts';
import { type Feature, featureOf } from '../features/feature.ts';

/** A feature's row: what it adds to a candidate of each kind, then to the confidence in a candidate that was chosen. */
export type Weights = Map<string, number[]>;
export const COLUMNS = [...KINDS, 'confidence'] as const;
export const CONFIDENCE = KINDS.length;

/** The feature of how far a choice stood out from the other candidates. */
export const ODDS = 'choice.odds';
/** The feature whose value is the kind that was chosen. */
export const CHOSEN = 'choice.kind';

export interface Choice {
  candidate: Candidate;
  /** What confidence in the candidate rests on. */
  grounds: Feature[];
}

export const WEIGHTS_FILE = packagePath('lib', 'classifier', 'ranker', 'weights.tsv');
let shipped: Weights | undefined;

export function shippedWeights(): Weights {
  shipped ??= new Map(
    readFileSync(WEIGHTS_FILE, 'utf8')
      .split('\n')
      .filter((line) => line && !line.startsWith('#'))
      .map((line) => line.split('\t'))
      .map(([key = '', ...row]) => [key, row.map(Number)]),
  );
  return shipped;
}

/** A value that no training post had counts for nothing. A name with no row is a mistake in the code. */
function rowOf(weights: Weights, key: string): number[] | undefined {
  const row = weights.get(key);
  if (row || weights !== shipped || weights.has(key.slice(0, key.indexOf('=')))) return row;
  throw new Error(`The feature ${key} has no weight. Run \`npm run fit\`.`);
}

/** The likeliest candidate of the likeliest kind. */
export function choose({ features, candidates }: Candidates, weights: Weights): Choice {
  const ofPost = KINDS.map(() => 0);
  for (const [name, amount] of features) {
    const row = rowOf(weights, name);
    for (let column = 0; row && column < CONFIDENCE; column++)
      ofPost[column] = (ofPost[column] ?? 0) + (row[column] ?? 0) * amount;
  }
  const chances = softmax(
    candidates.map((candidate) => {
      const column = KINDS.indexOf(candidate.kind);
      return (ofPost[column] ?? 0) + total(candidate.features, weights, column);
    }),
  );
  const ofKind = KINDS.map((kind) =>
    chances.reduce((sum, chance, place) => (candidates[place]?.kind === kind ? sum + chance : sum), 0),
  );
  const likeliest = KINDS[ofKind.indexOf(Math.max(...ofKind))];
  const within = chances.map((chance, place) => (candidates[place]?.kind === likeliest ? chance : 0));
  const chance = Math.max(...within);
  const candidate = candidates[within.indexOf(chance)] as Candidate;
  const odds = Math.log(Math.min(chance / (1 - chance), 500));
  return { candidate, grounds: [[ODDS, odds], featureOf(CHOSEN, candidate.kind), ...candidate.features] };
}

/** The chance that a choice is wholly right, its model's name included. */
export function confidenceOf(grounds: Feature[], weights: Weights): number {
  return 1 / (1 + Math.exp(-total(grounds, weights, CONFIDENCE)));
}

export function softmax(scores: number[]): number[] {
  const top = Math.max(...scores);
  const powers = scores.map((score) => Math.exp(score - top));
  const sum = powers.reduce((one, other) => one + other);
  return powers.map((power) => power / sum);
}

function total(features: Feature[], weights: Weights, column: number): number {
  let sum = 0;
  for (const [name, amount] of features) sum += (rowOf(weights, name)?.[column] ?? 0) * amount;
  return sum;
}
