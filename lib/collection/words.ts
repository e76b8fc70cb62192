const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}ー`;
const UNSPACED_CHARACTER = new RegExp(`^[${UNSPACED}]$`, 'u');
const RUN = new RegExp(String.raw`([${UNSPACED}]+)|\p{N}+|(?:(?![${UNSPACED}])[\p{L}\p{M}])+`, 'gu');
const ASCII = /^[ -~\s]*$/;
/** Accents, the vowel marks of Hebrew and Arabic, and the stroke that stretches an Arabic word. */
const OPTIONAL_MARKS = /[\u0300-\u036f]|(?=\p{M})[\u0591-\u06ed]|\u0640|\p{Variation_Selector}/gu;
const LONGEST = 40;

/**
 * What search matches on, without case or accents. Digits part from letters, so "SKX 007" finds "SKX007". Scripts
 * that write no spaces give every pair of neighbours.
 */
export function wordsOf(text: string): string[] {
  if (ASCII.test(text)) return (text.toLowerCase().match(/[a-z]+|\d+/g) ?? []).map(shorten);
  const folded = text.normalize('NFKD').replace(OPTIONAL_MARKS, '').normalize('NFC').toLowerCase();
  return [...folded.matchAll(RUN)].flatMap(([run, unspaced]) => {
    if (!unspaced) return [shorten(run)];
    // The last character stands alone, so that it can be found as the start of a pair can.
    return [...run].map((character, at, all) => character + (all[at + 1] ?? ''));
  });
}

/** Whether the word, when it ends a query, also finds the words that begin with it. */
export function matchesAsPrefix(word: string): boolean {
  return /^\p{L}{2}/u.test(word) || isUnspacedCharacter(word);
}

/** In a query, one such character is always the start of a pair: the text may go on where the query stops. */
export function isUnspacedCharacter(word: string): boolean {
  return UNSPACED_CHARACTER.test(word);
}

function shorten(word: string): string {
  return word.length > LONGEST ? [...word].slice(0, LONGEST).join('') : word;
}
