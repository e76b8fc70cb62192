const PLURALS = {
  post: 'posts',
  picture: 'pictures',
  watch: 'watches',
  brand: 'brands',
  listing: 'listings',
  'watch worn': 'watches worn',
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
