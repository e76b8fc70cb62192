import { compoundEnd, couldBeName, isCapitalised, isNumber, textOf, wordsOf } from '../text/tokens.ts';
import { isWithin, type Mention } from './mentions.ts';
import type { ParsedPost } from './parsed-post.ts';

const CODE = /^(?=.*[a-z])(?=(?:.*\d){3})(?!\d+(?:mm|m|ft|th|st|nd|rd|s)$).{4,14}$/i;
const SHORT_CODE = /^[A-Z]{1,4}-?\d\d[A-Z]{0,2}$/;

/** The catalogue's name for each line, then the author's own words, then the reference. No word comes twice. */
export function modelName(post: ParsedPost, { lines, extra, code, spans }: Mention): string | null {
  const specific = lines.filter(({ isRange }) => !isRange);
  const widest = specific.filter(
    (line) => !specific.some((other) => other.words.length > line.words.length && isWithin(line, other)),
  );
  const named = widest.length > 0 || code ? widest : lines;
  const parts = [
    ...named.flatMap(({ name }) => name.split(' ')),
    ...extra.map(({ written }) => written),
    code ?? '',
  ];
  const name: string[] = [];
  for (const part of parts.filter((part) => part && couldBeName(part))) {
    const said = name.flatMap(wordsOf);
    if (!wordsOf(part).every((word) => said.includes(word)) || wordsOf(part).length === 0) name.push(part);
  }
  // SKX007J says all that SKX007 does, and SARX055 all that SARX does.
  const keyOf = (part: string): string => wordsOf(part).join('');
  const isCodeStem = (part: string): boolean =>
    part.length > 1 &&
    part === part.toUpperCase() &&
    name.some(
      (other) =>
        other !== part &&
        /\d{3}/.test(other) &&
        keyOf(other).length > keyOf(part).length &&
        keyOf(other).startsWith(keyOf(part)) &&
        !/^\d\d$/.test(part),
    );
  return (
    name.filter((part) => !isCodeStem(part)).join(' ') || strayCode(post) || nextWords(post, spans[0].end)
  );
}

/**
 * Failing all else, the few words after the brand, if they are written as it is and no sentence goes on from them:
 * "Tutima Seven Seas." and "piaget limelight gala from the sale".
 */
function nextWords(post: ParsedPost, start: number): string | null {
  const { tokens, catalogue } = post;
  const isTitle = isCapitalised(tokens[start - 1]) || !post.isEnglish;
  const fits = (place: number): boolean => {
    const token = tokens[place];
    if (!token || !couldBeName(token.raw) || !(place === start ? /^ #?$/ : /^[ -]?$/).test(token.gap))
      return false;
    if (post.is(place, 'preposition', 'article', 'mine', 'and', 'wearing', 'colour', 'again')) return false;
    if (isNumber(token.word)) return place > start && token.word.length < 3;
    if (isTitle) return isCapitalised(token) && token.word.length > 2 && !/day$/.test(token.word);
    return token.gap === ' ' && !post.isCue(place) && /^[a-z]{4,}(?<!ed|ing|s)$/.test(token.word);
  };
  let end = start;
  while (end < start + 3 && fits(end)) end++;
  const isRare = tokens
    .slice(start, end)
    .some(({ word }) => catalogue.english.familiarity(word) !== 'common');
  const stops = !post.sameClause(start, end) || (tokens[start]?.gap === ' ' && post.isCue(end));
  if (end === start || !stops || !(isTitle || isRare)) return null;
  return post.quote({ start, end }).replace(/(?<=^| )[a-z]/g, (letter) => letter.toUpperCase());
}

/** A reference that the catalogue does not know, anywhere in the post. */
function strayCode({ tokens }: ParsedPost): string | null {
  for (let start = 0; start < tokens.length; start = compoundEnd(tokens, start)) {
    const span = { start, end: compoundEnd(tokens, start) };
    const text = textOf(tokens, span);
    const isTag = tokens[start]?.inHashtag && !/^[A-Z\d-]+$/.test(text);
    if (!isTag && couldBeName(text) && (CODE.test(text) || SHORT_CODE.test(text))) return text.toUpperCase();
  }
  return null;
}
