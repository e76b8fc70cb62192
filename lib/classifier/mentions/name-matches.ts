import type { Name } from '../catalogue/catalogue.ts';
import { memoOfLast } from '../text/memo.ts';
import { compoundEnd, isCapitalised, isNumber, isUnspaced, type Span, textOf } from '../text/tokens.ts';
import type { ParsedPost } from './parsed-post.ts';

/** Words that are spelt like a name in the catalogue, or a number that fits one of its patterns. */
export interface NameMatch extends Span {
  meanings: Name[];
  code?: string;
}

const STRONGEST_FIRST = ['sure', 'cued'] as const;

/** From left to right, each the longest, none overlapping. */
export const findNameMatches = memoOfLast((post: ParsedPost): NameMatch[] => {
  const candidates: NameMatch[] = [];
  for (let place = 0; place < post.tokens.length; ) {
    const follows = candidates.at(-1)?.end === place;
    const phrase = phraseAt(post, place, follows);
    const reference = referenceAt(post, place, follows);
    const candidate: NameMatch | undefined =
      reference && reference.end >= (phrase?.end ?? 0) ? reference : phrase;
    if (candidate === reference && reference && phrase) reference.meanings.push(...phrase.meanings);
    if (candidate && !isMasked(post, candidate)) candidates.push(weakenIfHomonym(post, candidate));
    place = candidate?.end ?? place + 1;
  }
  return candidates;
});

function phraseAt(post: ParsedPost, start: number, followsName: boolean): NameMatch | undefined {
  const matches = post.names[start] ?? [];
  if (matches.length < 2) return matches.find((match) => isWhole(post, match, followsName));
  // "G-Shock GW-5000" is no less sure than "G-Shock".
  const all = matches.flatMap(({ meanings }) => meanings);
  const firmed = (name: Name): Name => {
    const strengths = all.filter(({ brand }) => brand === name.brand).map(({ strength }) => strength);
    return {
      ...name,
      strength: STRONGEST_FIRST.find((strength) => strengths.includes(strength)) ?? name.strength,
    };
  };
  return matches
    .map((match) => ({ ...match, meanings: match.meanings.map(firmed) }))
    .find((match) => isWhole(post, match, followsName));
}

/** The 5 of "39.5" and the 58 of "58mm" are no names. */
function isWhole(post: ParsedPost, { start, end, meanings }: NameMatch, followsName: boolean): boolean {
  if (meanings.some(({ strength, line }) => strength === 'sure' || !line)) return true;
  return (followsName || !isJoined(post, start)) && !isJoined(post, end);
}

function isJoined({ tokens }: ParsedPost, place: number): boolean {
  const [previous, token] = [tokens[place - 1], tokens[place]];
  if (!previous || !token || isUnspaced(previous) || isUnspaced(token)) return false;
  return token.clause === previous.clause && (token.gap === '' || /^[.:$£€]$/.test(token.gap));
}

function referenceAt(post: ParsedPost, start: number, followsName: boolean): NameMatch | null {
  const { tokens, catalogue } = post;
  if (isUnspaced(tokens[start]) || (isJoined(post, start) && !followsName)) return null;
  // A plain word that is followed by another is most of any post.
  if (
    tokens[start + 1]?.gap === ' ' &&
    !isNumber(tokens[start]?.word ?? '') &&
    !isNumber(tokens[start + 1]?.word ?? '')
  )
    return null;
  // A reference has a digit among its first few pieces.
  if (!tokens.slice(start, start + 5).some(({ word }) => isNumber(word))) return null;
  // "PAM 183" and "SBGA 211" have a space after their letters.
  const isPrefix =
    /^[a-z]{2,4}$/.test(tokens[start]?.word ?? '') && !catalogue.isOrdinary(tokens[start]?.word ?? '');
  const spaced = isPrefix && tokens[start + 1]?.gap === ' ' && isNumber(tokens[start + 1]?.word ?? '');
  const end = compoundEnd(tokens, spaced ? start + 1 : start);
  let code = '';
  for (let place = start; place < end; place++) code += tokens[place]?.word;
  if (code.length < 4 || !/\d/.test(code) || /[$£€]/.test(tokens[start]?.gap ?? '')) return null;
  const meanings = [...catalogue.references(code)];
  return meanings.length > 0
    ? { start, end, meanings, code: textOf(tokens, { start, end }).toUpperCase() }
    : null;
}

/** "une fois" is no Speedmaster, and "sehr selten" no Selten. */
function weakenIfHomonym(post: ParsedPost, candidate: NameMatch): NameMatch {
  const { start, end, meanings } = candidate;
  const token = post.tokens[start];
  if (post.isEnglish || end - start > 1 || !post.catalogue.homonyms.has(token?.word ?? '')) return candidate;
  if (isCapitalised(token) || token?.inHashtag || post.ledBy(start, 'mine', 'wearing')) return candidate;
  return { ...candidate, meanings: meanings.map((name) => ({ ...name, strength: 'paired' })) };
}

function isMasked(post: ParsedPost, { start, end }: Span): boolean {
  return (['decoy', 'strap-maker'] as const).some((kind) => (post.covering(start, kind)?.end ?? 0) >= end);
}
