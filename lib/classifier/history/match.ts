import { type Mention, namesModel } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { coloursOf } from '../mentions/traits.ts';
import { filterMap, memoOfLast } from '../text/memo.ts';
import { wordsOf } from '../text/tokens.ts';
import { codeKey, type History, type KnownWatch, lineWordsOf } from './history.ts';

/** How a mention's name stands to a watch's, the closest first. */
const FITS = ['reference', 'model', 'shortened', 'more-exact', 'brand', 'unclear', 'variant'] as const;
type Fit = (typeof FITS)[number];
const SAME_MODEL: Fit[] = ['reference', 'model', 'shortened'];

/** One of the author's watches that a name could mean. */
export interface WatchMatch {
  watch: KnownWatch;
  fit: Fit;
  /** Whether the colour that the name is given is the watch's, where both have one. */
  colour: 'same' | 'other' | undefined;
}

/** Added to a line's name, these make another watch of it: an Explorer II is no Explorer. */
const SIBLING = /^(?:ii|iii|gmt|chrono|chronograph|reduced|pro|fxd|offshore|king|mini|\d\d)$/;
const STYLES = ['diver', 'dress', 'field', 'digital', 'pilot'];

/**
 * The author's watches that a mention could be: the closest name first, then the one last shown.
 * A sold watch is left out where another will do.
 */
export function matchesFor(post: ParsedPost, mention: Mention, history: History): WatchMatch[] {
  const watches = watchesNamedLike(mention, history);
  const colours = watches.length > 0 ? coloursOf(post, mention) : [];
  const matches = filterMap(watches, (watch): WatchMatch | undefined => {
    const fit = fitOf(mention, watch);
    if (!fit) return undefined;
    if (colours.length === 0 || watch.colours.length === 0) return { watch, fit, colour: undefined };
    return {
      watch,
      fit,
      colour: colours.some((colour) => watch.colours.includes(colour)) ? 'same' : 'other',
    };
  });
  const owned = matches.filter(({ watch }) => !history.isSold(watch));
  const ownedWillDo = matches.some(isSameModel) ? owned.some(isSameModel) : owned.length > 0;
  return (ownedWillDo ? owned : matches).sort(
    (one, other) => compare(one, other) || history.lastShownAt(other.watch) - history.lastShownAt(one.watch),
  );
}

/** The watch that fits better than any other, if its name and colour fit at all. */
export function clearMatch([best, next]: WatchMatch[]): KnownWatch | undefined {
  if (!best || best.colour === 'other' || FITS.indexOf(best.fit) > FITS.indexOf('brand')) return undefined;
  return !next || compare(best, next) < 0 ? best.watch : undefined;
}

function compare(one: WatchMatch, other: WatchMatch): number {
  const isUnlikely = ({ fit, colour }: WatchMatch): number =>
    +(colour === 'other' || fit === 'unclear' || fit === 'variant');
  const isOfColour = ({ colour }: WatchMatch): number => +(colour === 'same');
  return (
    isUnlikely(one) - isUnlikely(other) ||
    isOfColour(other) - isOfColour(one) ||
    FITS.indexOf(one.fit) - FITS.indexOf(other.fit)
  );
}

function watchesNamedLike(mention: Mention, history: History): KnownWatch[] {
  const { code, line } = wordsIn(mention);
  const watches = new Set<KnownWatch>();
  for (const word of [...line, ...mention.extra.map(({ key }) => key), ...(code ? [code] : []), ''])
    for (const watch of history.ofBrand(mention.brand.key, word)) watches.add(watch);
  return [...watches];
}

export function isSameModel({ fit }: WatchMatch): boolean {
  return SAME_MODEL.includes(fit);
}

/** What a mention says, worked out once for all the watches that it is held against. */
const wordsIn = memoOfLast((mention: Mention) => {
  const line = lineWordsOf(mention);
  const said = [...line, ...mention.extra.flatMap(({ key, written }) => [key, ...wordsOf(written)])];
  return { code: mention.code && codeKey(mention.code), line, said };
});

function fitOf(mention: Mention, watch: KnownWatch): Fit | null {
  const { code, line, said } = wordsIn(mention);
  const has = (word: string): boolean => watch.words.includes(word);
  if (code && watch.code)
    return code.startsWith(watch.code) || watch.code.startsWith(code) ? 'reference' : null;
  if (code && has(code)) return 'reference';
  if (!namesModel(mention)) return rangeFit(mention, watch);
  // "the IWC pilot" may be a Mark XV.
  if (!code && line.length === 1 && line.every((word) => watch.traits.includes(word) && !has(word)))
    return 'brand';
  if (watch.words.length === 0) return 'more-exact';

  const added = mention.extra.filter(({ key, written }) => !has(key) && !wordsOf(written).every(has));
  const unsaid = watch.words.filter(
    (word) => !said.includes(word) && !watch.lineWords.includes(word) && !watch.colours.includes(word),
  );
  const isNumbered = (word: string): boolean => /^\d{1,4}$/.test(word);
  if (line.length === 0) {
    const shared = mention.extra.filter((word) => !added.includes(word));
    if (!shared.some(({ firm }) => firm)) return code ? null : 'unclear';
  } else if (!line.every(has)) {
    const extendsLine = watch.lineWords.length > 0 && watch.lineWords.every((word) => said.includes(word));
    if (!extendsLine) return watch.lineWords.length === 0 && !code ? 'unclear' : null;
    if (line.some((word) => !has(word) && SIBLING.test(word))) return null;
    return unsaid.length > 0 && !watch.code ? 'variant' : 'more-exact';
  }
  if (
    added.some(({ key }) => isNumbered(key)) &&
    watch.words.some((word) => isNumbered(word) && !said.includes(word))
  )
    return 'variant';
  if (added.some(({ firm }) => firm) || code) return unsaid.length > 0 && !code ? 'variant' : 'more-exact';
  if (added.length > 0) return 'more-exact';
  return watch.lineWords.some((word) => SIBLING.test(word) && !said.includes(word)) ? 'shortened' : 'model';
}

/** "The Presage" is the watch that was called one, or else a dress watch, and hardly a Seiko 5. */
function rangeFit({ lines: [range] }: Mention, watch: KnownWatch): Fit {
  if (!range) return 'brand';
  if (range.words.every((word) => watch.words.includes(word))) return 'shortened';
  const style = range.traits.find((trait) => STYLES.includes(trait));
  return style && watch.lineWords.length > 0 && !watch.traits.includes(style) ? 'unclear' : 'brand';
}
