import { type Mention, namesModel } from '../mentions/mentions.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';
import { coloursOf, traitsIn } from '../mentions/traits.ts';
import { filterMap, memoOfLast } from '../text/memo.ts';
import { type Span, wordsOf } from '../text/tokens.ts';
import { codeKey, type History, type KnownWatch, lineWordsOf } from './history.ts';
import type { RetrievedWatch } from './retrieve.ts';

/** How a mention's name stands to a watch's, and how much that counts. */
const FITS = { reference: 12, model: 9, shortened: 7.5, 'more-exact': 6, brand: 3, unclear: 1, variant: 0 };
type Fit = keyof typeof FITS;
const SAME_MODEL: Fit[] = ['reference', 'model', 'shortened'];

/** One of the author's watches that a name could mean. */
export interface NameFit {
  watch: KnownWatch;
  fit: Fit;
}

/** What the post says of a watch that it may be mainly about. */
export interface Subject {
  mention: Mention;
  fits: NameFit[];
  isNew: boolean;
  /** Called "my", worn, or known from the author's earlier posts. */
  isOwn: boolean;
}

export interface WatchMatch extends NameFit {
  rank: number;
  /** The name is given one of the watch's colours. */
  shares: boolean;
  clashes: boolean;
  /** A colour that the name is given and the watch lacks. */
  newColour: string | undefined;
  /** The same, anywhere in the post. */
  looseColour: string | undefined;
  /** The first reason to think that it is another watch after all. */
  difference: string | undefined;
}

/** Added to a line's name, these make another watch of it: an Explorer II is no Explorer. */
const SIBLING = /^(?:ii|iii|gmt|chrono|chronograph|reduced|pro|fxd|offshore|king|mini|\d\d)$/;
const MOST_MATCHES = 3;
const STYLES = ['diver', 'dress', 'field', 'digital', 'pilot'];

/** The author's watches that a subject could be, the best fit first. */
export function matchesFor(
  post: ParsedPost,
  subject: Subject,
  history: History,
  retrieved: RetrievedWatch[],
): WatchMatch[] {
  const { mention, fits } = subject;
  if (fits.length === 0) return [];
  const colours = coloursOf(post, mention);
  const loose = traitsIn(post).filter(
    (trait) => post.catalogue.isColour(trait) && !lineWordsOf(mention).includes(trait),
  );
  const fitting = fits.map(({ watch, fit }) => {
    const score = retrieved.find((known) => known.watch === watch)?.score ?? 0;
    const shares = colours.some((colour) => watch.colours.includes(colour));
    const clashes = colours.length > 0 && watch.colours.length > 0 && !shares;
    const rank = FITS[fit] + score + (shares ? 2 : 0) - (clashes ? 4 : 0);
    return { watch, fit, shares, clashes, rank };
  });
  return fitting
    .sort(
      (one, other) =>
        other.rank - one.rank || history.lastShownAt(other.watch) - history.lastShownAt(one.watch),
    )
    .slice(0, MOST_MATCHES)
    .map(({ watch, fit, shares, clashes, rank }) => {
      const newColour = colours.find((each) => !watch.colours.includes(each));
      const looseColour =
        watch.colours.length > 0 || post.has('another')
          ? loose.find((each) => !watch.colours.includes(each))
          : undefined;
      const difference = differenceFrom(post, subject, { watch, fit, clashes, newColour });
      return { watch, fit, shares, clashes, rank, newColour, looseColour, difference };
    });
}

function differenceFrom(
  post: ParsedPost,
  { mention, isNew }: Subject,
  { watch, fit, clashes, newColour }: Pick<WatchMatch, 'watch' | 'fit' | 'clashes' | 'newColour'>,
): string | undefined {
  const hasNewColour = newColour !== undefined;
  const isAnother = post.has('another');
  const isOld = !isNew && post.has('again', 'strap', 'strap-maker');
  const isKnown = isOld || mention.spans.every(({ start }) => post.isDefinite(start));
  const isIntroduced = mention.spans.some(
    ({ start, end }) =>
      start < post.altStart &&
      (post.ledBy(start, 'indefinite') || (post.is(start - 1, 'another') && !post.sameClause(start, end))),
  );
  const differs = !SAME_MODEL.includes(fit) || hasNewColour;
  // A reference such as F-91W is made in several colours.
  if (fit === 'reference' && !(isAnother && !isKnown) && !clashes) return undefined;
  if (isNew && (clashes || fit === 'variant' || (isAnother && differs))) return 'new-and-unlike';
  if (isNew && (differs || isAnother)) return 'new';
  if (isAnother && (differs || isIntroduced) && !isKnown) return 'another';
  if (clashes && !isOld && !(isKnown && fit === 'brand')) return 'colour';
  if (fit === 'variant' && !post.has('again')) return 'variant';
  if (isIntroduced && (fit === 'more-exact' || hasNewColour) && !isOld) return 'introduced';
  return fit === 'brand' && !isOld && isUnlike(post, watch) ? 'described' : undefined;
}

/** Whether the colour that a mention is given belongs to another of the author's watches, and not to this one. */
export function isOtherColour(
  post: ParsedPost,
  mention: Mention,
  watch: KnownWatch,
  history: History,
): boolean {
  const colours = coloursOf(post, mention);
  const hasColour = (each: KnownWatch): boolean => colours.some((colour) => each.colours.includes(colour));
  return !hasColour(watch) && fitsOf(mention, history).some((each) => hasColour(each.watch));
}

export function watchesNamedLike(mention: Mention, history: History): KnownWatch[] {
  const { code, line } = wordsIn(mention);
  const watches = new Set<KnownWatch>();
  for (const word of [...line, ...mention.extra.map(({ key }) => key), ...(code ? [code] : []), ''])
    for (const watch of history.ofBrand(mention.brand.key, word)) watches.add(watch);
  return [...watches];
}

/** The author's watches whose names a mention's fits at all. */
export function fitsOf(mention: Mention, history: History): NameFit[] {
  return filterMap(watchesNamedLike(mention, history), (watch) => {
    const fit = fitOf(mention, watch);
    return fit ? { watch, fit } : undefined;
  });
}

export function isSameModel({ fit }: NameFit): boolean {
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

/** "Dad's Omega" is not the Omega bought last month, nor "a Seiko diver" the Seiko dress watch. */
function isUnlike(post: ParsedPost, watch: KnownWatch): boolean {
  const isPossessive = ({ end }: Span): boolean =>
    /s$/.test(post.tokens[end - 1]?.word ?? '') || post.tokens[end]?.word === 's';
  const isHeirloom = post.cues('heirloom').some(isPossessive);
  const traits = traitsIn(post);
  if (traits.some((trait) => watch.traits.includes(trait))) return false;
  const styles = (list: string[]): boolean => list.some((trait) => STYLES.includes(trait));
  return isHeirloom || (styles(traits) && styles(watch.traits));
}
