import { filterMap, memoOfLast } from '../text/memo.ts';
import { compoundEnd, isNumber, type Span } from '../text/tokens.ts';
import type { Mention } from './mentions.ts';
import type { CueMatch, ParsedPost } from './parsed-post.ts';

const STANDS_FOR_WATCH = /^(?:one|version)$/;

/** The colours of a post that are not a strap's or the scenery's. */
function coloursIn(post: ParsedPost): CueMatch[] {
  const isOfStrap = (cue: Span): boolean =>
    post.followedBy(cue, 2, 'strap') ||
    (post.near(cue, 2, 'strap', 'strap-maker') &&
      !post.near(cue, 1, 'part') &&
      !post.followedBy(cue, 1, 'watch'));
  return post
    .cues('colour')
    .filter((cue) => !(isOfStrap(cue) || isOfScenery(post, cue)) || namesFollow(post, cue));
}

/** "with a yellow cuff" and "on grey slate", but not "a yellow dial", "in grey today" or "a blue one". */
function isOfScenery(post: ParsedPost, { start, end }: Span): boolean {
  const { tokens, catalogue } = post;
  const thing = tokens[end]?.word ?? '';
  if (!post.sameClause(start, end) || post.isCue(end) || STANDS_FOR_WATCH.test(thing)) return false;
  const isPlaced = post.ledBy(start, 'preposition') && tokens[start - 1]?.word !== 'in';
  return catalogue.english.has(thing) && (isPlaced || post.is(start - 1, 'indefinite'));
}

function namesFollow(post: ParsedPost, { end }: Span): boolean {
  return !post.isCue(end) && !!post.names[end]?.length;
}

/** The colours that are said of the watch itself, and not of the lake behind it. The closest come first. */
export function coloursOf(post: ParsedPost, { spans, lines }: Mention): string[] {
  const { tokens } = post;
  const isInName = ({ start }: Span): boolean =>
    lines.some(({ words }) => words.includes(tokens[start]?.word ?? ''));
  const adjoins = (cue: Span, span: Span): boolean => {
    if (tokens[cue.start]?.sentence !== tokens[span.start]?.sentence) return false;
    if (cue.end <= span.start) return span.start - cue.end <= 1 && post.sameClause(cue.start, span.start);
    const isInColour = /^(?:in|en)$/.test(tokens[span.end]?.word ?? '') && cue.start - span.end <= 2;
    // ", green." and not ", green lake".
    return cue.start <= span.end
      ? cue.start < span.end || !post.sameClause(cue.start, cue.end) || post.sameClause(span.start, cue.start)
      : isInColour;
  };
  const colours = coloursIn(post).filter((cue) => !isInName(cue));
  const beside = colours.filter((cue) => spans.some((span) => adjoins(cue, span)));
  const elsewhere = colours.filter(
    (cue) =>
      post.near(cue, 2, 'part') ||
      STANDS_FOR_WATCH.test(tokens[cue.end]?.word ?? '') ||
      ((post.is(cue.start - 1, 'article') || tokens[cue.start - 1]?.word === 'in') &&
        !post.sameClause(cue.start, cue.end)),
  );
  return [...new Set(filterMap(beside.length > 0 ? beside : elsewhere, ({ sense }) => sense))];
}

/** Colours, kinds of watch and whose it was, in English whatever the post's language. */
export const traitsIn = memoOfLast((post: ParsedPost): string[] => {
  const colours = filterMap(coloursIn(post), ({ sense }) => sense);
  return [...new Set([...colours, ...post.senses('trait'), ...post.senses('heirloom')])];
});

const BUILDS = new Map(
  Object.entries({
    quartz: 'quartz quarz',
    automatic: 'automatic auto automatik automatique',
    manual: 'manual handwound handaufzug',
    steel: 'steel stainless edelstahl acier',
    gold: 'gold plated vermeil',
    'two-tone': 'tone bicolor',
    titanium: 'titanium',
    bronze: 'bronze',
    ladies: 'ladies lady womens',
  }).flatMap(([build, words]) => words.split(' ').map((word) => [word, build] as const)),
);

/** What tells two watches of one model apart, besides colour. `build` is the metal, the movement and who it is for. */
export type Details = Record<'year' | 'size' | 'code' | 'build', string[]>;

export const detailsIn = memoOfLast((post: ParsedPost): Details => {
  const { tokens } = post;
  const details: Details = {
    year: [],
    size: [],
    code: [],
    build: [...new Set(filterMap(tokens, ({ word }) => BUILDS.get(word)))],
  };
  for (let start = 0, end = 0; start < tokens.length; start = end) {
    end = compoundEnd(tokens, start);
    if (end === start + 1 && !isNumber(tokens[start]?.word ?? '')) continue;
    const code = tokens.slice(start, end).reduce((joined, { word }) => joined + word, '');
    if (isPrice(post, { start, end }) || /^,$/.test(tokens[start]?.gap ?? '')) continue;
    if (/^(?:19[1-9]|20[0-3])\ds?$/.test(code)) {
      // "Bought in 2019" is not when it was made.
      if (tokens[start - 1]?.word !== 'in' && tokens[start - 1]?.word !== 'since')
        details.year.push(code.replace(/0s$/, ''));
    } else if (
      /^[2-4]\d(?:\d?mm)?$/.test(code) &&
      (code.endsWith('mm') || tokens[end]?.word === 'mm' || !!post.names[start - 1]?.length)
    )
      details.size.push(code.slice(0, 2));
    else if (/\d{3}/.test(code) && !/^\d+(?:m|ft|km|th)$/.test(code)) details.code.push(code);
  }
  return details;
});

export const offersForSale = memoOfLast(
  (post: ParsedPost): boolean =>
    post.has('sale') ||
    post.tokens.some(({ word }, start) => isNumber(word) && isPrice(post, { start, end: start + 1 })),
);

function isPrice({ tokens }: ParsedPost, { start, end }: Span): boolean {
  const next = tokens[end];
  return (
    /[$£€¥]/.test(`${tokens[start]?.gap}${next?.gap}`) ||
    /^(?:usd|eur|gbp|chf|shipped)$/.test(next?.word ?? '')
  );
}
