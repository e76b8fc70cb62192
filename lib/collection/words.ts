import anyAscii from 'any-ascii';

// What search matches on. The index holds `indexedWords`, so a change here needs `reindex`.

export const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}ー`;
const IS_UNSPACED = new RegExp(`^[${UNSPACED}]`, 'u');
/** Digits part from letters, so "SKX 007" finds "SKX007". */
const TOKEN = new RegExp(String.raw`[${UNSPACED}]+|\p{N}+|(?:(?![${UNSPACED}])\p{L})+`, 'gu');
/** Accents, vowel marks, and the stroke that stretches an Arabic word. The voicing marks of kana make other sounds. */
const MARKS = /(?![\u3099\u309a])\p{M}|\u0640/gu;
/** ø, ł, ß and their like, and the digits of other scripts. */
const TYPED_IN_ASCII = /(?![\0-~])[\p{sc=Latin}\p{Nd}]/gu;
const ARABIC_ARTICLE = /(?<!\p{L})ال(?=\p{L}{2})/gu;
const MAX_WORD_LENGTH = 40;
/** A name or a reference is matched whole, however it is spaced, up to this many parts. */
const MAX_PARTS = 8;

function fold(text: string): string {
  // Nearly every handle ends so, which would put nearly every post in two more indexes.
  const plain = text.replace(/&| \+ /g, ' and ').replaceAll('.bsky.social', '');
  if (/^[ -~\s]*$/.test(plain)) return plain.toLowerCase();
  const unmarked = plain.normalize('NFKD').replace(MARKS, '').normalize('NFC');
  return unmarked
    .replace(TYPED_IN_ASCII, anyAscii)
    .toLowerCase()
    .replaceAll('ς', 'σ')
    .replace(ARABIC_ARTICLE, '');
}

const tokensIn = (folded: string): string[] => folded.match(TOKEN) ?? [];

const shorten = (word: string): string =>
  word.length > MAX_WORD_LENGTH ? [...word].slice(0, MAX_WORD_LENGTH).join('') : word;

/**
 * Scripts that write no spaces are cut into pairs of neighbours, not by a dictionary such as `Intl.Segmenter`'s:
 * that cuts a query and a sentence in different places, and so misses セイコー in グランドセイコー.
 */
function pairsIn(run: string): string[] {
  const characters = [...run];
  return characters.length < 2 ? characters : characters.slice(1).map((next, at) => characters[at] + next);
}

/** The words of a text, without case, accents or punctuation. */
export function wordsOf(text: string): string[] {
  return tokensIn(fold(text)).flatMap((token) => (IS_UNSPACED.test(token) ? pairsIn(token) : shorten(token)));
}

/** All that finds a post: its words, "G-Shock" and "310.30.42" as one, and each of `names` without its spaces. */
export function indexedWords(text: string, names: string[]): Set<string> {
  const words = new Set<string>();
  for (const chunk of fold([text, ...names].join(' ')).split(/\s+/)) {
    // Most are one plain word.
    if (/^[a-z]+$/.test(chunk)) {
      words.add(shorten(chunk));
      continue;
    }
    const tokens = tokensIn(chunk);
    for (const token of tokens) {
      for (const word of IS_UNSPACED.test(token) ? [...token, ...pairsIn(token)] : [token])
        words.add(shorten(word));
    }
    const isPunctuated = /[\p{L}\p{N}][-‐‑./'’][\p{L}\p{N}]/u.test(chunk);
    if (isPunctuated && !tokens.some((token) => IS_UNSPACED.test(token))) words.add(shorten(tokens.join('')));
  }
  for (const name of names) {
    const tokens = tokensIn(fold(name)).filter((token) => token !== 'and');
    // Where a letter meets a digit a query is cut anyway.
    const isWord = (token = '0'): boolean => !/\d/.test(token) && !IS_UNSPACED.test(token);
    for (const [from, token] of tokens.entries()) {
      for (let to = from + 1; isWord(token) && isWord(tokens[to]) && to - from < MAX_PARTS; to++) {
        words.add(shorten(tokens.slice(from, to + 1).join('')));
      }
    }
  }
  return words;
}

/** One way to read the words of a query from `from` up to `to`. A text matches when its readings cover the query. */
export interface Reading {
  from: number;
  to: number;
  /** The text must have them all. */
  words: string[];
  /** The word may be just the start of one. */
  unfinished?: boolean;
}

/** Each word as it stands, and joined to its neighbours: "le coultre" is also "lecoultre". In the order of `from`. */
export function readingsOf(query: string): Reading[] {
  const chunks = fold(query).split(/\s+/).map(tokensIn);
  const tokens = chunks.flatMap((chunk) =>
    chunk.map((text, at) => ({ text, chunk: chunk.join(''), endsChunk: at === chunk.length - 1 })),
  );
  return tokens.flatMap(({ text }, from): Reading[] => {
    if (IS_UNSPACED.test(text)) return [{ from, to: from + 1, words: pairsIn(text) }];
    return tokens.slice(from, from + MAX_PARTS).map(({ chunk, endsChunk }, at) => {
      const to = from + at + 1;
      const word = shorten(tokens.slice(from, to).reduce((joined, token) => joined + token.text, ''));
      const isReference = /\d/.test(chunk) && chunk.length >= 3;
      const isLastWord = to === tokens.length && /^\p{L}./u.test(word);
      return { from, to, words: [word], unfinished: (endsChunk && isReference) || isLastWord };
    });
  });
}

/** Whether `words` cover a query. Search's script makes the same walk over the index. */
export function covers(readings: Reading[], words: Set<string>): boolean {
  const reached = new Set([0]);
  for (const { from, to, words: wanted, unfinished } of readings) {
    const has = (word: string): boolean =>
      words.has(word) || (!!unfinished && [...words].some((each) => each.startsWith(word)));
    if (reached.has(from) && wanted.every(has)) reached.add(to);
  }
  return reached.has(Math.max(...readings.map(({ to }) => to)));
}
