import { capitalise } from '../../base/capitalise.ts';
import {
  compoundEnd,
  couldBeName,
  isCapitalised,
  isKatakana,
  isNumber,
  isUnspaced,
  type Span,
  textOf,
} from '../text/tokens.ts';
import { loanwordAt, type ParsedPost } from './parsed-post.ts';

/** A word of a model's name that the catalogue does not list. */
export interface ModelWord {
  written: string;
  /** Without case or punctuation. */
  key: string;
  /** Plainly a name or a number, and not just the next word of the sentence. */
  firm: boolean;
}

const MAX_WORDS = 4;
/** Years, decades, sizes, depths and ordinals. */
const MEASURE =
  /^(?:(?:19[2-9]|20[0-3])\ds?|\d0s|\d+(?:mm|m|cm|ft|atm|bar|k|kt|ct|st|nd|rd|th|x|h|hr|am|pm|j))$/;
const UNIT =
  /^(?:days?|weeks?|months?|years?|yrs?|hours?|minutes?|seconds?|jewels?|dollars?|bucks|euros?|quid|times)$/;

/** The rest of a model's name after `from`, as in "Tissot | T-Classic Dream | is here". Stops before `limit`. */
export function modelWordsAt(
  post: ParsedPost,
  from: number,
  limit: number,
): { words: ModelWord[]; end: number } {
  const loanword = loanwordAfter(post, from, limit);
  if (loanword) return loanword;
  const words: ModelWord[] = [];
  let end = from;
  while (end < limit && words.length < MAX_WORDS && continuesName(post, end, words.length === 0)) {
    const whole = { start: end, end: compoundEnd(post.tokens, end) };
    if (!couldBeName(textOf(post.tokens, whole))) break;
    const span = { start: end, end: Math.min(whole.end, limit) };
    const word = modelWord(post, span);
    if (word === 'stop') break;
    if (word !== 'skip') words.push(word);
    end = span.end;
  }
  return { words, end };
}

/** "シチズンのアナデジ": in Japanese, the katakana after a brand is its model. */
function loanwordAfter(
  post: ParsedPost,
  from: number,
  limit: number,
): { words: ModelWord[]; end: number } | undefined {
  const start = post.tokens[from]?.word === 'の' ? from + 1 : from;
  if (!isKatakana(post.tokens[start]) || !post.sameClause(from - 1, start)) return undefined;
  const span = loanwordAt(post, start);
  if (!span || span.end > limit) return undefined;
  const written = post.quote(span);
  return { words: [{ written, key: written, firm: true }], end: span.end };
}

function continuesName(post: ParsedPost, place: number, isFirst: boolean): boolean {
  const token = post.tokens[place];
  if (!token || isUnspaced(token) || /[$£€]/.test(token.gap)) return false;
  const hasDigit = post.tokens
    .slice(place, compoundEnd(post.tokens, place))
    .some(({ word }) => isNumber(word));
  if (token.gap.includes('#')) return hasDigit;
  if (post.sameClause(place - 1, place)) return /^[\s"“„«'‘’-]*$/.test(token.gap);
  // "[Stowa] Antea" and "Marine Star (98H37)".
  return (
    (isFirst && /^\]\s*$/.test(token.gap) && post.catalogue.english.familiarity(token.word) !== 'common') ||
    (hasDigit && /^\s*\($/.test(token.gap))
  );
}

function modelWord(post: ParsedPost, span: Span): ModelWord | 'skip' | 'stop' {
  const { tokens, catalogue } = post;
  const first = tokens[span.start];
  const written = textOf(tokens, span);
  const key = tokens.slice(span.start, span.end).reduce((joined, { word }) => joined + word, '');
  if (/\d/.test(key)) {
    if (UNIT.test(tokens[span.end]?.word ?? '') || /^[%:]/.test(tokens[span.end]?.gap ?? '')) return 'stop';
    const isMeasure = MEASURE.test(key) || tokens[span.end]?.word === 'mm' || /^[2-4]\d[.,]\d$/.test(written);
    // A lone digit may be a name, as in "Kudoke 2", or a count.
    if (/^\d$/.test(key)) return { written, key, firm: false };
    return isMeasure ? 'skip' : { written: written.toUpperCase(), key, firm: true };
  }
  if (key === 'ref' || key === 'cal' || key === 'mm') return 'skip';
  if (key.length === 1 && /['’]/.test(first?.gap ?? '')) return 'stop';
  if (/^['’]$/.test(tokens[span.end]?.gap ?? '') && !post.is(span.start, 'variant', 'trait')) return 'stop';
  const name = isCapitalised(first) ? written : capitalise(written);
  if (post.is(span.start, 'variant')) return { written: name, key, firm: false };
  if (post.is(span.start, 'colour') || /^(?:automatic|auto|quartz)$/.test(key)) return 'skip';
  const isTitled =
    isCapitalised(first) && key.length > 3 && post.is(span.start, 'filler') && !/day$/.test(key);
  if (span.end - span.start === 1 && post.isCue(span.start) && !isTitled) return 'stop';
  if (post.followedBy(span, 1, 'strap')) return 'stop';
  const familiarity = catalogue.english.familiarity(first?.word ?? '');
  if (isCapitalised(first)) {
    const isShouted = written.length > 1 && written === written.toUpperCase();
    return isShouted && familiarity === 'common' ? 'stop' : { written, key, firm: familiarity !== 'common' };
  }
  return familiarity === 'unknown' && post.isEnglish && key.length > 2
    ? { written: name, key, firm: true }
    : 'stop';
}
