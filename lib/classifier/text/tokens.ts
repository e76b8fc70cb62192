import { memoByWord } from './memo.ts';

/** A run of letters, a run of digits, or one character of a script that is written without spaces. */
export interface Token {
  /** Without case, accents or a Russian case ending. */
  word: string;
  /** As the author wrote it. */
  raw: string;
  /** What stands between the token before and this one. */
  gap: string;
  /** Tokens share a number until a comma, a bracket or the like. */
  clause: number;
  sentence: number;
  inHashtag: boolean;
}

/** Tokens `start` up to, but without, `end`. */
export interface Span {
  start: number;
  end: number;
}

const UNSPACED = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}ー';
const TOKEN = new RegExp(`[${UNSPACED}]|(?:(?![${UNSPACED}])\\p{L}\\p{M}*)+|\\d+|[&+]`, 'gu');
/** The same for most posts, and several times faster. */
const ASCII_TOKEN = /[a-z]+|\d+|[&+]/gi;
/** Anything but ASCII, general punctuation, symbols and emoji. */
const NEEDS_UNICODE = /[^\s -~\u2010-\u205e\u2190-\u2bff\ud83c-\ud83e\udc00-\udfff]/;
const UNSPACED_CHARACTER = new RegExp(`^[${UNSPACED}]`, 'u');
const LINK_OR_HANDLE = /https?:\/\/\S+|(?<![\w.-])(?:@[\w.-]+|[\w.-]+\.[a-z]{2,}\/\S*|r\/\w+)/gi;
const SENTENCE_END = /[!?\n。]|\.\s|\.\./;
const CLAUSE_END = /[,;:()[\]|、—–→]|\s[-/]|[-/]\s/;
const RUSSIAN_ENDING = /(?<=[а-я]{3})(?:ами|ями|ого|ому|ыми|ими|[оеыи][ихме]|[ая][яхм]|ую|ов|[аяуюеоыиь])$/;
const LONGEST_NAME_WORD = 26;
const MAX_JOINED_WORDS = 3;
const PLAIN_LETTERS: Record<string, string> = { ß: 'ss', ø: 'o', ł: 'l', æ: 'ae', œ: 'oe', ı: 'i' };

const fold = memoByWord((raw): string => {
  if (raw === '&' || raw === '+') return 'and';
  return raw
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize('NFC')
    .replace(/[ßøłæœı]/g, (letter) => PLAIN_LETTERS[letter] ?? letter)
    .replace(RUSSIAN_ENDING, '');
});

export function tokenize(text: string): Token[] {
  const normal = text.replace(/[™®№]/g, ' ').normalize('NFKC');
  const plain = /[/@]/.test(normal) ? normal.replace(LINK_OR_HANDLE, ' ') : normal;
  const tokens: Token[] = [];
  let [end, clause, sentence] = [0, 0, 0];
  const pattern = NEEDS_UNICODE.test(plain) ? TOKEN : ASCII_TOKEN;
  for (let match = pattern.exec(plain); match; match = pattern.exec(plain)) {
    const { 0: raw, index } = match;
    const previous = tokens.at(-1);
    const gap = plain.slice(end, index);
    if (gap !== ' ' && gap !== '') {
      const afterInitial = gap === '. ' && /^(?:[A-Z]|ref|cal|no|vs|mr|st)$/i.test(previous?.raw ?? '');
      const newSentence = SENTENCE_END.test(gap) && !afterInitial;
      if (newSentence) sentence++;
      if (newSentence || CLAUSE_END.test(gap)) clause++;
    }
    const inHashtag = gap.endsWith('#') || (previous?.inHashtag === true && (gap === '' || gap === '_'));
    tokens.push({ word: fold(raw), raw, gap, clause, sentence, inHashtag });
    end = index + raw.length;
  }
  return tokens;
}

export const wordsOf = memoByWord((name): string[] => tokenize(name).map(({ word }) => word));

export function emojiIn(text: string): string[] {
  return text.match(/\p{Extended_Pictographic}/gu) ?? [];
}

export function textOf(tokens: Token[], { start, end }: Span): string {
  return tokens
    .slice(start, end)
    .map(({ gap, raw }, place) => (place === 0 ? raw : gap.replace('#', '') + raw))
    .join('');
}

export function isUnspaced(token: Pick<Token, 'raw'> | undefined): boolean {
  return token !== undefined && token.raw > 'z' && UNSPACED_CHARACTER.test(token.raw);
}

export function isKatakana(token: Token | undefined): boolean {
  return token !== undefined && token.raw > 'z' && /^[\p{sc=Katakana}ー]/u.test(token.raw);
}

export function isNumber(word: string): boolean {
  return word.charAt(0) >= '0' && word.charAt(0) <= '9';
}

export function isCapitalised(token: Token | undefined): boolean {
  return token !== undefined && /^\p{Lu}/u.test(token.raw);
}

/** Where a word such as `GA-B2100C` or `3570.50`, which is several tokens, ends. */
export function compoundEnd(tokens: Token[], start: number): number {
  let end = start + 1;
  for (let next = tokens[end]; next && next.gap !== ' ' && /^[-./]?$/.test(next.gap); next = tokens[++end]) {
    if (isUnspaced(next) || next.word === 'and') break;
  }
  return end;
}

/** Whether one word could be part of a watch's name. An address, or a sentence joined by hyphens, is not. */
export function couldBeName(word: string): boolean {
  return (
    word.length <= LONGEST_NAME_WORD &&
    !isAddress(word) &&
    (word.match(/\p{Ll}{2,}/gu)?.length ?? 0) <= MAX_JOINED_WORDS
  );
}

/** References have dots too: `511.NX.1171.RX`, `CAW211P.FC6356`. */
export function isAddress(text: string): boolean {
  return /:\/\/|[^\s.]\.(?:\p{Ll}{2}|\p{Lu}{3}(?!\p{Lu}?\d))|\p{L}{3}\.\p{L}{2}/u.test(text);
}

export function overlaps(one: Span, other: Span): boolean {
  return one.start < other.end && other.start < one.end;
}
