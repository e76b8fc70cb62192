import type { Name } from '../catalogue/catalogue.ts';
import { memoOfLast } from '../text/memo.ts';
import { compoundEnd, isCapitalised, isNumber, isUnspaced, type Span, textOf } from '../text/tokens.ts';
import type { Passage } from './passage.ts';

/** Words that are spelt like a name in the catalogue, or a number that fits one of its patterns. */
export interface Candidate extends Span {
  meanings: Name[];
  code?: string;
}

const STRONGEST_FIRST = ['sure', 'cued'] as const;

/** From left to right, each the longest, none overlapping. */
export const findCandidates = memoOfLast((passage: Passage): Candidate[] => {
  const candidates: Candidate[] = [];
  for (let place = 0; place < passage.tokens.length; ) {
    const follows = candidates.at(-1)?.end === place;
    const phrase = phraseAt(passage, place, follows);
    const reference = referenceAt(passage, place, follows);
    const candidate: Candidate | undefined =
      reference && reference.end >= (phrase?.end ?? 0) ? reference : phrase;
    if (candidate === reference && reference && phrase) reference.meanings.push(...phrase.meanings);
    if (candidate && !isMasked(passage, candidate)) candidates.push(weakenIfHomonym(passage, candidate));
    place = candidate?.end ?? place + 1;
  }
  return candidates;
});

function phraseAt(passage: Passage, start: number, followsName: boolean): Candidate | undefined {
  const matches = passage.names[start] ?? [];
  if (matches.length < 2) return matches.find((match) => isWhole(passage, match, followsName));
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
    .find((match) => isWhole(passage, match, followsName));
}

/** The 5 of "39.5" and the 58 of "58mm" are no names. */
function isWhole(passage: Passage, { start, end, meanings }: Candidate, followsName: boolean): boolean {
  if (meanings.some(({ strength, line }) => strength === 'sure' || !line)) return true;
  return (followsName || !isJoined(passage, start)) && !isJoined(passage, end);
}

function isJoined({ tokens }: Passage, place: number): boolean {
  const [previous, token] = [tokens[place - 1], tokens[place]];
  if (!previous || !token || isUnspaced(previous) || isUnspaced(token)) return false;
  return token.clause === previous.clause && (token.gap === '' || /^[.:$£€]$/.test(token.gap));
}

function referenceAt(passage: Passage, start: number, followsName: boolean): Candidate | null {
  const { tokens, catalogue } = passage;
  if (isUnspaced(tokens[start]) || (isJoined(passage, start) && !followsName)) return null;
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
function weakenIfHomonym(passage: Passage, candidate: Candidate): Candidate {
  const { start, end, meanings } = candidate;
  const token = passage.tokens[start];
  if (passage.isEnglish || end - start > 1 || !passage.catalogue.homonyms.has(token?.word ?? ''))
    return candidate;
  if (isCapitalised(token) || token?.inHashtag || passage.ledBy(start, 'mine', 'wearing')) return candidate;
  return { ...candidate, meanings: meanings.map((name) => ({ ...name, strength: 'paired' })) };
}

function isMasked(passage: Passage, { start, end }: Span): boolean {
  return (['decoy', 'strap-maker'] as const).some((kind) => (passage.covering(start, kind)?.end ?? 0) >= end);
}
