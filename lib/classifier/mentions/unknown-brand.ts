import { brandKey } from '../../collection/classification.ts';
import type { Facts } from '../features/feature.ts';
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
import type { ParsedPost } from './parsed-post.ts';

const MAX_GUESSES = 3;

/**
 * Watches whose brand the catalogue lacks, known by how the sentence treats them: "my new Norwood Tidemark 39".
 * The ranker weighs them.
 */
export function guessMentions(post: ParsedPost, known: Mention[]): Mention[] {
  const { tokens } = post;
  const taken = known.flatMap(({ spans, basis }) => (basis === 'named' ? spans : []));
  const guesses: Mention[] = [];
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
    guesses.push(guess);
    const [second, third] = guess.extra;
    // "Harrow Tor Waymark" may be a Harrow, or a Harrow Tor.
    if (third && span.end === start + 1 && /^\p{Lu}\p{Ll}+$/u.test(second?.written ?? ''))
      guesses.push(guessAt(post, { start, end: start + 2 }));
    start = guess.spans[0].end - 1;
  }
  // A name with a model after it is the likelier.
  return guesses
    .sort((one, other) => Math.sign(other.extra.length) - Math.sign(one.extra.length))
    .slice(0, MAX_GUESSES);
}

function guessAt(post: ParsedPost, span: Span): Mention {
  const { tokens } = post;
  const hasSuffix = /^watch(?:es)?$/.test(tokens[span.end]?.word ?? '') && isCapitalised(tokens[span.end]);
  const from =
    span.end + (hasSuffix ? 1 + Number(/^co(?:mpany)?$/.test(tokens[span.end + 1]?.word ?? '')) : 0);
  const { words: extra, end } = modelWordsAt(post, from, tokens.length);
  const whole = { start: span.start, end };
  const name = textOf(tokens, span).replace(/(?<=^| )\p{Ll}(?!nd )/gu, (letter) => letter.toUpperCase());
  const facts = {
    ...factsOfBrand(post, span, whole),
    suffix: hasSuffix,
    shape: `${span.end - span.start}+${extra.filter(({ key }) => !/\d/.test(key)).length}`,
    // German gives every noun a capital.
    amongCapitals:
      tokens.filter(
        (token, place) => isCapitalised(token) && token.gap === ' ' && (place < span.start || place >= end),
      ).length > 1,
  };
  return {
    brand: { name, key: brandKey(name), traits: [] },
    lines: [],
    extra,
    code: undefined,
    spans: [whole],
    role: 'shown',
    basis: 'guessed',
    facts,
  };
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

function factsOfBrand(post: ParsedPost, brand: Span, whole: Span): Facts {
  const { tokens, catalogue } = post;
  const first = tokens[brand.start];
  const word = first?.word ?? '';
  const isAmongLatin = isUnspaced(tokens[brand.start - 1]) || isUnspaced(tokens[whole.end]);
  const numbers = tokens.slice(brand.end, whole.end).filter((token) => isNumber(token.word));
  return {
    strange: !catalogue.english.has(word) && (post.isEnglish || isAmongLatin),
    number: numbers.some((token) => /^(?:3[4-9]|4[0-4]|[1-5]00)$/.test(token.word))
      ? 'size'
      : numbers.length > 0,
    claimed: post.ledBy(brand.start, 'mine', 'new', 'acquired', 'wearing'),
    bracketed: brand.start === 0 && /\[/.test(first?.gap ?? ''),
    calledWatch: post.followedBy(whole, 2, 'watch', 'trait') || post.near(whole, 0, 'trait', 'watch'),
    tagged: tokens.some((other) => other.word === word && other.inHashtag !== first?.inHashtag),
    afterPreposition: post.ledBy(brand.start, 'preposition'),
    ofThing: post.followedBy(whole, 2, 'strap', 'object', 'event'),
    house: post.is(brand.start, 'house') || tokens[brand.start + 1]?.word === 'and',
    presented: post.is(brand.start - 1, 'maker') || post.is(whole.end, 'maker'),
  };
}
