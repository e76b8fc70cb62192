export type Weighted = [holds: boolean, weight: number];

/** The sum of the weights of the signs that hold. */
export function weigh(signs: Weighted[]): number {
  return signs.reduce((sum, [holds, weight]) => sum + (holds ? weight : 0), 0);
}
