import type { Name } from '../catalogue/catalogue.ts';
import { filterMap } from '../text/memo.ts';
import { isCapitalised, isNumber, isUnspaced, type Span } from '../text/tokens.ts';
import { findNameMatches, type NameMatch } from './name-matches.ts';
import { type ParsedPost, weigh } from './parsed-post.ts';

/** Words that name a brand or one of its lines. */
export interface Hit extends Span, Name {
  /** A reference number, as written. */
  code?: string;
  /** The words could well mean something else. */
  doubtful: boolean;
}

/** Whether the author already has this brand, or this line of it. */
export type Owns = (name: Pick<Name, 'brand' | 'line'>) => boolean;

/** How far the sentence bears a reading out. */
const SUPPORT = {
  none: 0,
  faint: 1,
  hinted: 2,
  owned: 3,
  sure: 4,
  ownedAndSure: 5,
  branded: 6,
  beside: 8,
} as const;
/** How many tokens may part a brand from a line that is an ordinary word. */
const PAIRING_REACH = 3;

/** The names in a post, from left to right, each in its likeliest meaning. */
export function findHits(post: ParsedPost, owns: Owns): Hit[] {
  const candidates = findNameMatches(post);
  const brands = filterMap(candidates, (candidate) => {
    const name = candidate.meanings.find(({ line }) => !line);
    return name && !candidate.code
      ? choose(candidate, () => brandSupport(post, candidate, name, candidates, owns), [name])
      : undefined;
  });
  const hits: Hit[] = [];
  for (const candidate of candidates) {
    const asBrand = brands.find(({ start }) => start === candidate.start);
    const context = [
      ...brands.filter((brand) => brand !== asBrand),
      ...hits.filter((hit) => hit.line && !hit.doubtful),
    ];
    const support = (name: Name): number => lineSupport(post, candidate, name, context, owns);
    const lines = candidate.meanings.filter(({ line }) => line || candidate.code);
    const asLine = choose(candidate, support, lines);
    // "Zodiac Aerospace" and "Poljot Strela": next to its own brand, a word is a line first.
    const hit = asLine && (!asBrand || support(asLine) >= SUPPORT.branded) ? asLine : asBrand;
    if (hit && !isModelOf(post, hits.at(-1), hit)) hits.push(hit);
  }
  // Beside a watch that is plainly named, a doubtful word is most likely just a word.
  const firm = hits.filter(({ doubtful }) => !doubtful);
  const isBorneOut = (hit: Hit): boolean =>
    firm.some(({ brand }) => brand === hit.brand) || isInList(post, hit);
  return firm.some((hit) => !isCompared(post, hit)) ? hits.filter(isBorneOut) : hits;
}

/** The names that `findHits` took for plain words, where they are at least written as a name might be. */
export function passedOver(post: ParsedPost, hits: Hit[], owns: Owns): Hit[] {
  return filterMap(findNameMatches(post), (candidate) => {
    const { start, end, code, meanings } = candidate;
    if (hits.some((hit) => hit.start === start)) return undefined;
    const owned = meanings.find(owns);
    const { brand, line, strength } =
      owned ?? meanings.find(({ brand }) => owns({ brand, line: null })) ?? (meanings[0] as Name);
    const isPlain = post.tokens
      .slice(start, end)
      .every(({ word }) => isNumber(word) || post.catalogue.isOrdinary(word));
    const isBare = end - start === 1 && (post.isCue(start) || isNumber(post.tokens[start]?.word ?? ''));
    const isStretched =
      strength === 'paired' && !!line && (!!post.spelt[start]?.change || post.is(start - 1, 'preposition'));
    // "fossil" may be a brand in small letters, and "ball" hardly.
    const isLikeBrand =
      !line && post.catalogue.english.familiarity(post.tokens[start]?.word ?? '') !== 'common';
    const couldBe =
      owned || (!isBare && !isStretched && (!isPlain || standsOut(post, candidate) || isLikeBrand));
    return couldBe ? { brand, line, strength, start, end, code, doubtful: true } : undefined;
  });
}

export function isCompared(post: ParsedPost, span: Span): boolean {
  return post.ledBy(span.start, 'compared-next') || post.followedBy(span, 1, 'compared-last');
}

/** In "my Duward Aquastar" the second brand is the first one's model. */
function isModelOf(post: ParsedPost, before: Hit | undefined, hit: Hit): boolean {
  if (!before || before.line || hit.line || before.doubtful || before.brand === hit.brand) return false;
  const { gap } = post.tokens[hit.start] ?? {};
  return (
    before.end === hit.start &&
    gap === ' ' &&
    !post.tokens[before.start]?.inHashtag &&
    !post.has('family', 'group')
  );
}

function choose(
  { start, end, code }: NameMatch,
  support: (name: Name) => number,
  names: Name[],
): Hit | undefined {
  const ranked = names.map((name) => ({ name, level: support(name) }));
  const specific = ({ line }: Name): number => line?.words.length ?? 0;
  const [best] = ranked.sort(
    (one, other) => other.level - one.level || (code ? specific(other.name) - specific(one.name) : 0),
  );
  if (!best?.level) return undefined;
  const { brand, line, strength } = best.name;
  return { brand, line, strength, start, end, code, doubtful: best.level === SUPPORT.faint };
}

function brandSupport(post: ParsedPost, span: Span, name: Name, all: NameMatch[], owns: Owns): number {
  const typo = hasTypo(post, span);
  if (name.strength === 'sure' && !typo) return SUPPORT.sure;
  const hasLine = all.some(
    (other) =>
      other !== span &&
      other.meanings.some(
        ({ brand, line, strength }) =>
          brand === name.brand && line && (strength !== 'paired' || areClose(post, span, other)),
      ),
  );
  if (hasLine) return SUPPORT.branded;
  const first = post.tokens[span.start];
  if (name.strength === 'paired') return owns(name) && isHinted(post, span) ? SUPPORT.owned : SUPPORT.none;
  if (typo && name.strength !== 'sure') return SUPPORT.none;

  const isCommon = post.catalogue.english.has(first?.word ?? '') || post.isCue(span.start);
  const isPlace = post.is(span.start - 1, 'preposition') && post.sameClause(span.start - 1, span.start);
  const looksNamed = isMidSentenceName(post, span) || !!first?.inHashtag || /\[/.test(first?.gap ?? '');
  const hasModel = post.sameClause(span.end, span.start) && isModelLike(post, span.end);
  if (owns(name) && (looksNamed || isCapitalised(first) || !isCommon || isHinted(post, span)))
    return SUPPORT.owned;
  const clues = [
    looksNamed || (isCapitalised(first) && hasModel),
    !isCommon && !typo,
    hasModel,
    post.ledBy(span.start, 'mine', 'new', 'wearing', 'acquired'),
    post.followedBy(span, 2, 'watch', 'trait', 'variant'),
    post.has('acquired', 'part', 'strap'),
  ].filter(Boolean).length;
  const strength = clues - (isPlace ? 1 : 0);
  if (strength >= 2 && (looksNamed || !isCommon || strength >= 3)) return SUPPORT.hinted;
  return strength >= 1 && !isPlace && (looksNamed || !isCommon || strength >= 2)
    ? SUPPORT.faint
    : SUPPORT.none;
}

function lineSupport(post: ParsedPost, span: NameMatch, name: Name, context: Hit[], owns: Owns): number {
  const own = context.filter(({ brand }) => brand === name.brand);
  const isClose = own.some((hit) => areClose(post, hit, span));
  const isOwned = owns(name);
  const isPlain = name.strength === 'paired' && !span.code;
  // "my Omega at work" is no Aqua Terra.
  const isPreposition = span.end - span.start === 1 && post.is(span.start, 'preposition');
  if (isPlain && isPreposition && !standsOut(post, span)) return SUPPORT.none;
  if (isClose) return SUPPORT.beside + (isOwned ? 1 : 0);
  // "Parnis Submariner" is a Parnis.
  const others = context.filter(({ doubtful }) => !doubtful);
  const follows = (one: Span, other: Span): boolean =>
    one.start === other.end && post.sameClause(one.start, other.start);
  const describes = (hit: Hit): boolean =>
    follows(span, hit) || (follows(hit, span) && post.ledBy(span.start, 'article', 'mine'));
  if (others.some((hit) => (!hit.line || !!span.code) && describes(hit))) return SUPPORT.none;
  // Where the brand is named and no line of it, a plain word that ends a phrase is likely to be one.
  const isNeeded =
    own.every(({ line }) => !line) &&
    !isNumber(post.tokens[span.start]?.word ?? '') &&
    !post.is(span.start - 1, 'preposition') &&
    (!post.sameClause(span.start, span.end) || post.ledBy(span.start, 'article'));
  const isCue = span.end - span.start === 1 && post.isCue(span.start);
  if (own.length > 0 && (!isPlain || ((standsOut(post, span) || isNeeded) && !isCue)))
    return SUPPORT.branded + (isOwned ? 1 : 0);
  const typo = hasTypo(post, span);
  if (name.strength === 'sure' && !typo) return isOwned ? SUPPORT.ownedAndSure : SUPPORT.sure;
  if (typo && name.strength !== 'sure' && !isOwned) return SUPPORT.none;
  const hinted = isHinted(post, span);
  const isRare = post.tokens
    .slice(span.start, span.end)
    .some(({ word }) => !post.catalogue.isOrdinary(word) && !isNumber(word));
  if (isOwned && name.line) {
    const distinct =
      name.strength !== 'paired' || isRare || (standsOut(post, span) && !post.isCue(span.start));
    if (distinct || (hinted && !post.is(span.start, 'trait', 'variant'))) return SUPPORT.owned;
  }
  if (name.strength === 'paired') return SUPPORT.none;
  if (typo) return isRare && hinted ? SUPPORT.hinted : SUPPORT.faint;
  return unaidedSupport(post, span, isRare, owns({ brand: name.brand, line: null }));
}

/** For a line whose brand the post does not name, and which the author is not known to own. */
function unaidedSupport(post: ParsedPost, span: Span, isRare: boolean, ownsBrand: boolean): number {
  const first = post.tokens[span.start];
  const isClaimed = post.ledBy(span.start, 'mine', 'new', 'wearing') || !!first?.inHashtag;
  if (isClaimed && (isRare || isCapitalised(first))) return SUPPORT.hinted;
  // The dictionary is English, so elsewhere only a capital tells a name from an everyday word.
  const isUnusual = isRare && (post.isEnglish || standsOut(post, span));
  const clues: [boolean, number][] = [
    [isClaimed, 2],
    [isUnusual, 2],
    [isHinted(post, span), 1],
    [ownsBrand, 1],
    [post.has('acquired', 'part', 'strap', 'wearing'), 1],
    [post.near(span, 3, 'colour', 'trait', 'variant'), 1],
    [isHeadline(post, span), 1],
    [standsOut(post, span), 1],
    [isMidSentenceName(post, span), 1],
    [isInList(post, span), 1],
    [post.ledBy(span.start, 'preposition'), -1],
    [post.is(span.start - 1, 'preposition'), -2],
  ];
  return weigh(clues) >= 2 ? SUPPORT.faint : SUPPORT.none;
}

function areClose(post: ParsedPost, brand: Span, line: Span): boolean {
  if (line.end === brand.start) return post.sameClause(line.start, brand.start);
  if (line.start < brand.end || line.start - brand.end > PAIRING_REACH) return false;
  for (let place = brand.end; place < line.start; place++) {
    if (post.is(place, 'preposition', 'article', 'mine', 'and')) return false;
  }
  const isAdjacent = line.start === brand.end;
  if (isNumber(post.tokens[line.start]?.word ?? ''))
    return isAdjacent && post.sameClause(brand.start, line.start);
  return post.tokens[brand.start]?.sentence === post.tokens[line.start]?.sentence;
}

/** Capitalised, a hashtag or a long number: written as a name. */
function standsOut({ tokens }: ParsedPost, { start }: Span): boolean {
  const first = tokens[start];
  return isCapitalised(first) || !!first?.inHashtag || /^\d{3}/.test(first?.word ?? '') || isUnspaced(first);
}

function isMidSentenceName({ tokens }: ParsedPost, { start }: Span): boolean {
  return isCapitalised(tokens[start]) && tokens[start - 1]?.sentence === tokens[start]?.sentence;
}

/** "Snoopy. It's Tuesday." */
function isHeadline(post: ParsedPost, { start, end }: Span): boolean {
  return start === 0 && !post.sameClause(start, end);
}

/** "Speedy and Sub". */
function isInList(post: ParsedPost, span: Span): boolean {
  return (
    isCapitalised(post.tokens[span.start]) && (post.ledBy(span.start, 'and') || post.is(span.end, 'and'))
  );
}

function isHinted(post: ParsedPost, span: Span): boolean {
  return (
    !!post.tokens[span.start]?.inHashtag ||
    post.ledBy(span.start, 'article', 'mine', 'new', 'wearing', 'heirloom') ||
    post.followedBy(span, 1, 'watch', 'wearing', 'trait')
  );
}

function isModelLike(post: ParsedPost, place: number): boolean {
  const token = post.tokens[place];
  return !!token && (isCapitalised(token) || isNumber(token.word)) && !post.is(place, 'filler');
}

function hasTypo({ spelt }: ParsedPost, { start, end }: Span): boolean {
  return end - start === 1 && spelt[start]?.change === 'typo';
}
