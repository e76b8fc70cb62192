import { type Mention, namesModel } from '../reading/mentions.ts';
import type { Passage } from '../reading/passage.ts';
import { coloursOf, traitsIn } from '../reading/traits.ts';
import type { Subject } from '../subject.ts';
import { gather } from '../text/gather.ts';
import { memoOfLast } from '../text/memo.ts';
import { type Span, wordsOf } from '../text/tokens.ts';
import type { Past } from './past.ts';
import type { Recollection } from './recall.ts';
import { codeKey, lineWordsOf, type Watch } from './watch.ts';

/** How a mention's name stands to a watch's, and how much that counts. */
const FITS = { reference: 12, model: 9, shortened: 7.5, 'more-exact': 6, brand: 3, unclear: 1, variant: 0 };
type Fit = keyof typeof FITS;
const SAME_MODEL: Fit[] = ['reference', 'model', 'shortened'];

/** One of the author's watches that a name could mean. */
export interface Fitting {
  watch: Watch;
  fit: Fit;
}

export interface Rival extends Fitting {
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
const MOST_RIVALS = 3;
const STYLES = ['diver', 'dress', 'field', 'digital', 'pilot'];

/** The author's watches that a subject could be, the best fit first. */
export function rivalsFor(passage: Passage, subject: Subject, past: Past, recalled: Recollection[]): Rival[] {
  const { mention, fits } = subject;
  if (fits.length === 0) return [];
  const colours = coloursOf(passage, mention);
  const loose = traitsIn(passage).filter(
    (trait) => passage.catalogue.isColour(trait) && !lineWordsOf(mention).includes(trait),
  );
  const fitting = fits.map(({ watch, fit }) => {
    const score = recalled.find((known) => known.watch === watch)?.score ?? 0;
    const shares = colours.some((colour) => watch.colours.includes(colour));
    const clashes = colours.length > 0 && watch.colours.length > 0 && !shares;
    const rank = FITS[fit] + score + (shares ? 2 : 0) - (clashes ? 4 : 0);
    return { watch, fit, shares, clashes, rank };
  });
  return fitting
    .sort(
      (one, other) => other.rank - one.rank || past.lastShownAt(other.watch) - past.lastShownAt(one.watch),
    )
    .slice(0, MOST_RIVALS)
    .map(({ watch, fit, shares, clashes, rank }) => {
      const newColour = colours.find((each) => !watch.colours.includes(each));
      const looseColour =
        watch.colours.length > 0 || passage.has('another')
          ? loose.find((each) => !watch.colours.includes(each))
          : undefined;
      const difference = differenceFrom(passage, subject, { watch, fit, clashes, newColour });
      return { watch, fit, shares, clashes, rank, newColour, looseColour, difference };
    });
}

function differenceFrom(
  passage: Passage,
  { mention, isNew }: Subject,
  { watch, fit, clashes, newColour }: Pick<Rival, 'watch' | 'fit' | 'clashes' | 'newColour'>,
): string | undefined {
  const hasNewColour = newColour !== undefined;
  const isAnother = passage.has('another');
  const isOld = !isNew && passage.has('again', 'strap', 'strap-maker');
  const isKnown = isOld || mention.spans.every(({ start }) => passage.isDefinite(start));
  const isIntroduced = mention.spans.some(
    ({ start, end }) =>
      start < passage.altStart &&
      (passage.ledBy(start, 'indefinite') ||
        (passage.is(start - 1, 'another') && !passage.sameClause(start, end))),
  );
  const differs = !SAME_MODEL.includes(fit) || hasNewColour;
  // A reference such as F-91W is made in several colours.
  if (fit === 'reference' && !(isAnother && !isKnown) && !clashes) return undefined;
  if (isNew && (clashes || fit === 'variant' || (isAnother && differs))) return 'new-and-unlike';
  if (isNew && (differs || isAnother)) return 'new';
  if (isAnother && (differs || isIntroduced) && !isKnown) return 'another';
  if (clashes && !isOld && !(isKnown && fit === 'brand')) return 'colour';
  if (fit === 'variant' && !passage.has('again')) return 'variant';
  if (isIntroduced && (fit === 'more-exact' || hasNewColour) && !isOld) return 'introduced';
  return fit === 'brand' && !isOld && isUnlike(passage, watch) ? 'described' : undefined;
}

/** Whether the colour that a mention is given belongs to another of the author's watches, and not to this one. */
export function isOtherColour(passage: Passage, mention: Mention, watch: Watch, past: Past): boolean {
  const colours = coloursOf(passage, mention);
  const hasColour = (each: Watch): boolean => colours.some((colour) => each.colours.includes(colour));
  return !hasColour(watch) && fitsOf(mention, past).some((each) => hasColour(each.watch));
}

export function candidatesFor(mention: Mention, past: Past): Watch[] {
  const { code, line } = wordsIn(mention);
  const watches = new Set<Watch>();
  for (const word of [...line, ...mention.extra.map(({ key }) => key), ...(code ? [code] : []), ''])
    for (const watch of past.ofBrand(mention.brand.key, word)) watches.add(watch);
  return [...watches];
}

/** The author's watches whose names a mention's fits at all. */
export function fitsOf(mention: Mention, past: Past): Fitting[] {
  return gather(candidatesFor(mention, past), (watch) => {
    const fit = fitOf(mention, watch);
    return fit ? { watch, fit } : undefined;
  });
}

export function isSameModel({ fit }: Fitting): boolean {
  return SAME_MODEL.includes(fit);
}

/** What a mention says, worked out once for all the watches that it is held against. */
const wordsIn = memoOfLast((mention: Mention) => {
  const line = lineWordsOf(mention);
  const said = [...line, ...mention.extra.flatMap(({ key, written }) => [key, ...wordsOf(written)])];
  return { code: mention.code && codeKey(mention.code), line, said };
});

function fitOf(mention: Mention, watch: Watch): Fit | null {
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
function rangeFit({ lines: [range] }: Mention, watch: Watch): Fit {
  if (!range) return 'brand';
  if (range.words.every((word) => watch.words.includes(word))) return 'shortened';
  const style = range.traits.find((trait) => STYLES.includes(trait));
  return style && watch.lineWords.length > 0 && !watch.traits.includes(style) ? 'unclear' : 'brand';
}

/** "Dad's Omega" is not the Omega bought last month, nor "a Seiko diver" the Seiko dress watch. */
function isUnlike(passage: Passage, watch: Watch): boolean {
  const isPossessive = ({ end }: Span): boolean =>
    /s$/.test(passage.tokens[end - 1]?.word ?? '') || passage.tokens[end]?.word === 's';
  const isHeirloom = passage.cues('heirloom').some(isPossessive);
  const traits = traitsIn(passage);
  if (traits.some((trait) => watch.traits.includes(trait))) return false;
  const styles = (list: string[]): boolean => list.some((trait) => STYLES.includes(trait));
  return isHeirloom || (styles(traits) && styles(watch.traits));
}
