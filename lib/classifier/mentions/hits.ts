import type { Name } from '../catalogue/catalogue.ts';
import { filterMap } from '../text/memo.ts';
import { isCapitalised, isNumber, isUnspaced, type Span } from '../text/tokens.ts';
import { findNameMatches, type NameMatch } from './name-matches.ts';
import type { ParsedPost } from './parsed-post.ts';

/** Words that name a brand or one of its lines. */
export interface Hit extends Span, Name {
  /** A reference number, as written. */
  code?: string;
  /** The words could well mean something else. */
  doubtful: boolean;
}

/** Whether the author already has this brand, or this line of it. */
export type Owns = (name: Pick<Name, 'brand' | 'line'>) => boolean;

/** What bears a reading out, the weakest first. The ranker weighs those that are only `doubtful`. */
const SUPPORT = {
  none: 0,
  doubtful: 1,
  claimed: 2,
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
      ...brands.filter((brand) => brand !== asBrand && !brand.doubtful),
      ...hits.filter((hit) => hit.line && !hit.doubtful),
    ];
    const support = (name: Name): number => lineSupport(post, candidate, name, context, owns);
    const lines = candidate.meanings.filter(({ line }) => line || candidate.code);
    const asLine = choose(candidate, support, lines);
    // "Zodiac Aerospace" and "Poljot Strela": next to its own brand, a word is a line first.
    const hit =
      asLine && (!asBrand || support(asLine) >= (asBrand.doubtful ? SUPPORT.claimed : SUPPORT.branded))
        ? asLine
        : asBrand;
    if (hit && !isModelOf(post, hits.at(-1), hit)) hits.push(hit);
  }
  return hits;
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
  const { brand, strength } = best.name;
  // A reference that fits both a brand's pattern and one of its lines is of that line.
  const { line } = ranked.find(({ name }) => name.brand === brand && name.line)?.name ?? best.name;
  return { brand, line, strength, start, end, code, doubtful: best.level < SUPPORT.claimed };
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
  if (
    owns(name) &&
    (isHinted(post, span) || (name.strength !== 'paired' && (standsOut(post, span) || isRare(post, span))))
  )
    return SUPPORT.owned;
  return unaidedSupport(post, span, name, owns(name));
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
  const follows = (one: Span, other: Span): boolean =>
    one.start === other.end && post.sameClause(one.start, other.start);
  const describes = (hit: Hit): boolean =>
    follows(span, hit) || (follows(hit, span) && post.ledBy(span.start, 'article', 'mine'));
  if (context.some((hit) => (!hit.line || !!span.code) && describes(hit))) return SUPPORT.none;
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
  if (isOwned && name.line) {
    const distinct =
      name.strength !== 'paired' || isRare(post, span) || (standsOut(post, span) && !post.isCue(span.start));
    const isMeant = distinct || (isHinted(post, span) && !post.is(span.start, 'trait', 'variant'));
    if (isMeant && !isInPhrase(post, span)) return SUPPORT.owned;
  }
  return unaidedSupport(post, span, name, isOwned);
}

/** For a name that neither another name nor the author's watches bear out. */
function unaidedSupport(post: ParsedPost, span: Span, { strength, line }: Name, isOwned: boolean): number {
  const { start, end } = span;
  const { word = '', inHashtag = false } = post.tokens[start] ?? {};
  const isLikeName = standsOut(post, span) || isRare(post, span);
  const isClaimed = inHashtag || post.ledBy(start, 'mine', 'new', 'wearing') || isInList(post, span);
  if (strength !== 'paired' && isLikeName && isClaimed && !hasTypo(post, span)) return SUPPORT.claimed;
  const isBare = end - start === 1 && (post.isCue(start) || isNumber(word));
  const isStretched =
    strength === 'paired' && !!line && (!!post.spelt[start]?.change || post.is(start - 1, 'preposition'));
  // "fossil" may be a brand in small letters, and "ball" hardly.
  const isLikeBrand = !line && post.catalogue.english.familiarity(word) !== 'common';
  const isPossible = isLikeName || isLikeBrand || (strength !== 'paired' && isHinted(post, span));
  return isOwned || (!isBare && !isStretched && isPossible)
    ? SUPPORT.doubtful + (isOwned ? 0.5 : 0)
    : SUPPORT.none;
}

/** "Book club" and "Khaki trousers": an everyday word that belongs with the plain word beside it. */
export function isInPhrase(post: ParsedPost, { start, end }: Span): boolean {
  const { tokens, catalogue } = post;
  const token = tokens[start];
  const isNamed = isCapitalised(token) && tokens[start - 1]?.sentence === token?.sentence;
  if (end > start + 1 || isNamed || !catalogue.english.has(token?.word ?? '')) return false;
  const isPlain = (place: number): boolean =>
    post.sameClause(place, start) && catalogue.english.has(tokens[place]?.word ?? '');
  const isModified =
    isPlain(start - 1) &&
    !post.is(
      start - 1,
      'article',
      'mine',
      'preposition',
      'and',
      'colour',
      'trait',
      'new',
      'wearing',
      'heirloom',
      'filler',
    );
  // A word such as "is" or "went" goes on from a name.
  const isModifier =
    isPlain(end) &&
    !post.isCue(end) &&
    !post.isDefinite(start) &&
    !/^.{1,3}$|ed$|ing$|^(?:went|goes|time|duty)$/.test(tokens[end]?.word ?? '');
  return isModified || isModifier;
}

function isRare({ tokens, catalogue }: ParsedPost, { start, end }: Span): boolean {
  return tokens.slice(start, end).some(({ word }) => !catalogue.isOrdinary(word) && !isNumber(word));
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

function hasTypo({ spelt }: ParsedPost, { start, end }: Span): boolean {
  return end - start === 1 && spelt[start]?.change === 'typo';
}
