import type { RoundUp } from '../../lib/collection/collection.ts';

const PLURALS = {
  post: 'posts',
  picture: 'pictures',
  watch: 'watches',
  brand: 'brands',
  listing: 'listings',
  'watch worn': 'watches worn',
  person: 'people',
  'new watch': 'new watches',
  'new person': 'new people',
  owned: 'owned',
  borrowed: 'borrowed',
  sold: 'sold',
  arrived: 'arrived',
  left: 'left',
};
export type Noun = keyof typeof PLURALS;

const NUMERALS = new Intl.NumberFormat('en-US');

export function numeral(count: number): string {
  return NUMERALS.format(count);
}

export function nounFor(count: number, noun: Noun): string {
  return count === 1 ? noun : PLURALS[noun];
}

export function counted(count: number, noun: Noun): string {
  return `${numeral(count)} ${nounFor(count, noun)}`;
}

export function times(count: number): string {
  return count === 1 ? 'once' : `${numeral(count)} times`;
}

export type Tally = Partial<Record<Noun, number>>;

/** A zero is left out. */
export function inWords(tally: Tally): string[] {
  return Object.entries(tally).flatMap(([noun, count]) => (count > 0 ? counted(count, noun as Noun) : []));
}

export function countsOfWeek(
  { posts, peopleCount, newWatches, newPeople }: RoundUp,
  withWatches: boolean,
): Tally {
  return {
    post: posts.total,
    person: peopleCount,
    'new watch': withWatches ? newWatches.total : 0,
    'new person': newPeople.total,
  };
}
