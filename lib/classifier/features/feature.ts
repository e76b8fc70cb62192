import { memoByWord } from '../text/memo.ts';

/** `name` or `name=value`, and how much of it a post or a candidate has. */
export type Feature = [key: string, amount: number];

/** A yes or no, an amount, or a value. */
export type Facts = Record<string, boolean | number | string | null | undefined>;

let seen: Set<string> | undefined;

/** From now on, collects every feature's name, whether it holds or not. The trainer gives each a row. */
export function collectFeatureNames(): Set<string> {
  seen ??= new Set();
  return seen;
}

// A key that was joined once is quicker to look up than one that is joined afresh.
const joinedTo = memoByWord((start) => memoByWord((end) => start + end));
const valuesOf = memoByWord((name) => joinedTo(`${name}=`));

export function featureOf(name: string, value: string, amount = 1): Feature {
  seen?.add(name);
  return [valuesOf(name)(value), amount];
}

/** Adds the facts that hold to `features`. */
export function featuresOf(topic: string, facts: Facts, features: Feature[] = []): Feature[] {
  const nameOf = joinedTo(topic);
  for (const key in facts) {
    const fact = facts[key];
    seen?.add(nameOf(key));
    if (typeof fact === 'string') features.push(featureOf(nameOf(key), fact));
    else if (fact) features.push([nameOf(key), Number(fact)]);
  }
  return features;
}
