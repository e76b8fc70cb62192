import { memoByWord } from '../text/memo.ts';

/** `name` or `name=value`, and how much of it a post or a candidate has. */
export type Feature = [key: string, amount: number];

/** A yes or no, an amount, or a value. */
export type Facts = Record<string, boolean | number | string | null | undefined>;

/** Every name that has been asked about, whether it held or not. The trainer gives each a row. */
export const featureNames = new Set<string>();

// A key that was joined once is quicker to look up than one that is joined afresh.
const valuesOf = memoByWord((name) => {
  featureNames.add(name);
  return memoByWord((value) => `${name}=${value}`);
});
const namesUnder = memoByWord((topic) =>
  memoByWord((key) => {
    featureNames.add(topic + key);
    return topic + key;
  }),
);

export function featureOf(name: string, value: string, amount = 1): Feature {
  return [valuesOf(name)(value), amount];
}

/** Adds the facts that hold to `features`. */
export function featuresOf(topic: string, facts: Facts, features: Feature[] = []): Feature[] {
  const nameOf = namesUnder(topic);
  for (const key in facts) {
    const [name, fact] = [nameOf(key), facts[key]];
    if (typeof fact === 'string') features.push(featureOf(name, fact));
    else if (fact) features.push([name, Number(fact)]);
  }
  return features;
}
