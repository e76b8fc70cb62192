import { memoByWord } from '../text/memo.ts';

/** Something that can be said of a post or of one reading of it, and how much of it there is. */
export type Sign = [name: string, amount: number];

/** A yes or no, an amount, or one of a few words. */
export type Facts = Record<string, boolean | number | string | null | undefined>;

/** A name that was joined once is quicker to look up than one that is joined afresh. */
const namesUnder = memoByWord((start) => memoByWord((end) => start + end));
const valuesOf = memoByWord((name) => namesUnder(`${name}=`));

/** The sign that a cue or a rule is there. */
export function signOf(start: string, end: string, amount = 1): Sign {
  return [namesUnder(start)(end), amount];
}

/** The facts that hold, named as in weights.tsv, after the signs that are given. */
export function signsOf(topic: string, facts: Facts, signs: Sign[] = []): Sign[] {
  const named = namesUnder(topic);
  for (const key in facts) {
    const fact = facts[key];
    if (typeof fact === 'string') signs.push([valuesOf(named(key))(fact), 1]);
    else if (fact) signs.push([named(key), Number(fact)]);
  }
  return signs;
}
