import { readFileSync } from 'node:fs';
import { packagePath } from '../../base/package-root.ts';
import { type Candidate, type Candidates, OUTCOMES } from '../features/candidates.ts';
import type { Feature } from '../features/feature.ts';
import { MAX_SUGGESTIONS, type Prediction, suggestionOf, unidentified } from '../prediction.ts';

/** A feature's row says what it adds to the score of a candidate of each outcome. */
export type Weights = Map<string, number[]>;

export interface Ranked {
  candidate: Candidate;
  chance: number;
}

/** The chance that a candidate needs. `npm run fit` prints what other values would give in cross-validation. */
export const THRESHOLDS = { scene: 0.35, any: 0.5, unknownBrand: 0.6 };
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

/** The likeliest first. Candidates that say the same thing pool their chances. */
export function rank({ features, candidates }: Candidates, weights: Weights): Ranked[] {
  const ofPost = OUTCOMES.map(() => 0);
  for (const [key, amount] of features) {
    const row = rowOf(weights, key);
    for (let column = 0; row && column < row.length; column++)
      ofPost[column] = (ofPost[column] ?? 0) + (row[column] ?? 0) * amount;
  }
  const chances = softmax(
    candidates.map((candidate) => {
      const column = OUTCOMES.indexOf(candidate.outcome);
      return (ofPost[column] ?? 0) + total(candidate.features, weights, column);
    }),
  );
  const byChance = (one: Ranked, other: Ranked): number => other.chance - one.chance;
  const all = candidates.map((candidate, place) => ({ candidate, chance: chances[place] ?? 0 }));
  const pooled: Ranked[] = [];
  for (const each of all.sort(byChance)) {
    const { outcome, about } = each.candidate;
    const same = pooled.find(({ candidate }) => candidate.outcome === outcome && candidate.about === about);
    if (same) same.chance += each.chance;
    else pooled.push(each);
  }
  return pooled.sort(byChance);
}

/** The best candidate, if it is likely enough. Otherwise the post is unidentified. */
export function decide(ranked: Ranked[], thresholds = THRESHOLDS): Prediction {
  const { candidate, chance } = ranked[0] as Ranked;
  if (candidate.outcome !== 'unidentified' && chance >= thresholds[thresholdFor(candidate)])
    return candidate.predict(rounded(chance));
  const suggestions = ranked
    .filter((each) => each.candidate.about && each.chance >= (each.candidate.isUnknownBrand ? 0.2 : 0.02))
    .slice(0, MAX_SUGGESTIONS)
    .map((each) => suggestionOf(each.candidate.predict(rounded(each.chance))));
  return unidentified(suggestions);
}

function thresholdFor({ outcome, isUnknownBrand }: Candidate): keyof typeof THRESHOLDS {
  if (outcome === 'family' || outcome === 'event') return 'scene';
  return isUnknownBrand ? 'unknownBrand' : 'any';
}

export function softmax(scores: number[]): number[] {
  const top = Math.max(...scores);
  const powers = scores.map((score) => Math.exp(score - top));
  const sum = powers.reduce((one, other) => one + other);
  return powers.map((power) => power / sum);
}

function rounded(chance: number): number {
  return Math.min(99, Math.round(100 * chance)) / 100;
}

function total(features: Feature[], weights: Weights, column: number): number {
  let sum = 0;
  for (const [key, amount] of features) sum += (rowOf(weights, key)?.[column] ?? 0) * amount;
  return sum;
}

/** A value that no training post had counts for nothing. A name with no row is a mistake in the code. */
function rowOf(weights: Weights, key: string): number[] | undefined {
  const row = weights.get(key);
  if (row || weights.has(key.slice(0, key.indexOf('=')))) return row;
  throw new Error(`The feature ${key} has no weight. Run \`npm run fit\`.`);
}
