import { brandKey } from '../../collection/classification.ts';
import {
  compoundEnd,
  couldBeName,
  isCapitalised,
  isNumber,
  isUnspaced,
  overlaps,
  type Span,
  textOf,
} from '../text/tokens.ts';
import type { Mention } from './mentions.ts';
import { modelWordsAt } from './model-words.ts';
import { type ParsedPost, type Weighted, weigh } from './parsed-post.ts';

/** A guess with so many clues is weighed, and one with so many is taken to be shown. */
const CLUES = { possible: 1, likely: 3 };
const MOST_GUESSES = 3;

/**
 * Watches whose brand the catalogue lacks, known by how the sentence treats them: "my new Norwood Tidemark 39".
 * The likeliest come first.
 */
export function guessMentions(post: ParsedPost, known: Mention[]): Mention[] {
  const { tokens } = post;
  const taken = known.flatMap(({ spans, basis }) => (basis === 'named' ? spans : []));
  const guesses: ReturnType<typeof guessAt>[] = [];
  let word = { end: 0, isName: false };
  for (let start = 0; start < tokens.length; start++) {
    if (start >= word.end) {
      const end = compoundEnd(tokens, start);
      word = { end, isName: couldBeName(textOf(tokens, { start, end })) };
    }
    if (!word.isName || !couldBeBrand(post, start)) continue;
    const span = { start, end: brandEnd(post, start) };
    if (taken.some((other) => overlaps(other, span)) || !textOf(tokens, span).split(' ').every(couldBeName))
      continue;
    const guess = guessAt(post, span);
    if (guess.score < CLUES.possible) continue;
    guesses.push(guess);
    const [second, third] = guess.mention.extra;
    // "Harrow Tor Waymark" may be a Harrow, or a Harrow Tor.
    if (third && span.end === start + 1 && /^\p{Lu}\p{Ll}+$/u.test(second?.written ?? ''))
      guesses.push(guessAt(post, { start, end: start + 2 }));
    start = guess.mention.spans[0].end - 1;
  }
  return guesses
    .sort((one, other) => other.score - one.score)
    .slice(0, MOST_GUESSES)
    .map(({ mention }) => mention);
}

function guessAt(post: ParsedPost, span: Span): { mention: Mention; score: number } {
  const { tokens } = post;
  const hasSuffix = /^watch(?:es)?$/.test(tokens[span.end]?.word ?? '') && isCapitalised(tokens[span.end]);
  const from =
    span.end + (hasSuffix ? 1 + Number(/^co(?:mpany)?$/.test(tokens[span.end + 1]?.word ?? '')) : 0);
  const { words: extra, end } = modelWordsAt(post, from, tokens.length);
  const whole = { start: span.start, end };
  const clues = Object.entries({
    ...cluesOfBrand(post, span, whole, extra.length > 0),
    suffix: [hasSuffix, 2] as Weighted,
  });
  const score = weigh(clues.map(([, clue]) => clue));
  const name = textOf(tokens, span).replace(/(?<=^| )\p{Ll}(?!nd )/gu, (letter) => letter.toUpperCase());
  const facts = {
    ...Object.fromEntries(clues.map(([clue, [holds]]) => [clue, holds])),
    score: score / CLUES.likely,
    shape: `${span.end - span.start}+${extra.filter(({ key }) => !/\d/.test(key)).length}`,
    // German gives every noun a capital.
    amongCapitals:
      tokens.filter(
        (token, place) => isCapitalised(token) && token.gap === ' ' && (place < span.start || place >= end),
      ).length > 1,
  };
  const mention: Mention = {
    brand: { name, key: brandKey(name), traits: [] },
    lines: [],
    extra,
    code: undefined,
    spans: [whole],
    role: 'shown',
    basis: 'guessed',
    guess: { facts, isLikely: score >= CLUES.likely },
  };
  return { mention, score };
}

function couldBeBrand(post: ParsedPost, place: number): boolean {
  const token = post.tokens[place];
  if (
    !token ||
    token.word.length < 3 ||
    isNumber(token.word) ||
    isUnspaced(token) ||
    (post.isCue(place) && !post.is(place, 'house'))
  )
    return false;
  if (token.gap === '' && place > 0 && !isUnspaced(post.tokens[place - 1])) return false;
  if (/['’]/.test(post.tokens[place + 1]?.gap.charAt(0) ?? '') && post.tokens[place + 1]?.word.length === 1)
    return false;
  const familiarity = post.catalogue.english.familiarity(token.word);
  if (!isCapitalised(token)) return familiarity === 'unknown' && post.isEnglish;
  const next = post.tokens[place + 1];
  return familiarity !== 'common' || (token.gap === ' ' && next?.gap === ' ' && isCapitalised(next));
}

/** "Hale & Finch" is one name, and so are "Maison Aubrac" and "Carl Suchy & Söhne". */
function brandEnd(post: ParsedPost, start: number): number {
  const { tokens } = post;
  if (post.is(start, 'house') && isCapitalised(tokens[start + 1])) return start + 2;
  if (tokens[start + 2]?.raw === '&' && [1, 3].every((step) => isCapitalised(tokens[start + step])))
    return start + 4;
  const isPair = /^[&+]$/.test(tokens[start + 1]?.raw ?? '') || tokens[start + 1]?.gap === '-';
  if (!isPair) return start + 1;
  return Math.min(tokens.length, start + (tokens[start + 1]?.gap === '-' ? 2 : 3));
}

function cluesOfBrand(
  post: ParsedPost,
  brand: Span,
  whole: Span,
  hasModel: boolean,
): Record<string, Weighted> {
  const { tokens, catalogue } = post;
  const first = tokens[brand.start];
  const word = first?.word ?? '';
  const opens = !post.sameClause(brand.start - 1, brand.start);
  const isAmongLatin = isUnspaced(tokens[brand.start - 1]) || isUnspaced(tokens[whole.end]);
  const afterPreposition = post.ledBy(brand.start, 'preposition');
  const isMaker =
    /^(?:from|by|von)$/.test(tokens[brand.start - 1]?.word ?? '') &&
    post.is(brand.start - 2, 'watch', 'trait');
  return {
    strange: [!catalogue.english.has(word) && (post.isEnglish || isAmongLatin), 1],
    hasModel: [hasModel, 1],
    numbered: [hasModel && tokens.slice(brand.end, whole.end).some((token) => isNumber(token.word)), 0.5],
    claimed: [post.ledBy(brand.start, 'mine', 'new', 'acquired', 'wearing'), 1],
    introduced: [(opens || post.ledBy(brand.start, 'article')) && hasModel, 0.5],
    bracketed: [brand.start === 0 && /\[/.test(first?.gap ?? ''), 1.5],
    calledWatch: [
      post.followedBy(whole, 2, 'watch', 'trait') || post.near(whole, 0, 'trait', 'watch') || isMaker,
      1,
    ],
    had: [post.has('acquired', 'wearing'), 0.5],
    parts: [post.has('part', 'watch', 'strap'), 0.5],
    tagged: [tokens.some((other) => other.word === word && other.inHashtag !== first?.inHashtag), 1],
    placed: [afterPreposition && !isMaker && !post.ledBy(brand.start, 'mine'), -1.5],
    ofThing: [post.followedBy(whole, 2, 'strap', 'object', 'event'), -3],
    house: [post.is(brand.start, 'house') && brand.end > brand.start + 1, 1],
    pair: [hasModel && tokens[brand.start + 1]?.word === 'and' && isCapitalised(tokens[brand.start + 2]), 1],
    microbrand: [hasModel && tokens.some((other) => other.word === 'microbrand'), 1],
    talk: [post.has('topic', 'wish') && !post.has('acquired'), -1],
    presented: [post.is(brand.start - 1, 'maker') || post.is(whole.end, 'maker'), 1.5],
    small: [!isCapitalised(first), -0.5],
    hashtag: [!!first?.inHashtag, -1],
    foreignOpening: [opens && !hasModel && !post.isEnglish, -1],
  };
}
