import anyAscii from 'any-ascii';
import { UNSPACED } from './words.ts';

// Which muted words a text has. Unlike a search, it wants them whole and in order, and sees through disguises.

export const LONGEST_MUTE = 100;

/** What a reader does not see, and accents. The vowel signs of Indic scripts and the voicing of kana stay. */
const UNSEEN = /\p{DI}|\u0640|(?![\u3099\u309a])(?=[\p{sc=Inherited}\p{sc=Hebrew}])\p{M}/gu;
/** Blanks that count as letters, and signs that would become letters of the word before. */
const SPACERS = /[\u3164\uffa0™℠]/gu;
/** ø, ß, small capitals, letters in boxes, and the digits of other scripts. */
const STYLED = /(?![\0-~])[\p{sc=Latin}\p{Nd}\u{1f150}-\u{1f189}]/gu;
const LOOK_ALIKES = new Map(
  'аa вb еe кk мm нh оo рp сc тt уy хx іi јj ѕs ԁd ӏl αa βb εe ιi κk νv οo ρp τt υu χx'
    .split(' ')
    .map(([foreign, latin]) => [foreign, latin]),
);
/** In a script that writes no spaces, each character is a word. */
const WORD = new RegExp(String.raw`[${UNSPACED}]\p{M}*|(?:(?![${UNSPACED}])[\p{L}\p{N}\p{M}])+`, 'gu');
const SYMBOL = /[\p{Sc}\p{Extended_Pictographic}]/gu;

function fold(text: string): string {
  const plain = /^[ -~\n]*$/.test(text)
    ? text
    : text
        .replace(SPACERS, ' ')
        .normalize('NFKD')
        .replace(UNSEEN, '')
        .normalize('NFC')
        .replace(STYLED, anyAscii);
  return plain
    .replace(/#[a-z]+/gi, (tag) => tag.replace(/(?<=[a-z])(?=[A-Z])/g, '-'))
    .toLowerCase()
    .replaceAll('ς', 'σ');
}

/** Only a word that mixes alphabets is in disguise: the Russian "вот" is not "bot". */
function undisguised(word: string): string {
  return /[a-z]/.test(word) ? word.replace(/[^ -~]/gu, (letter) => LOOK_ALIKES.get(letter) ?? letter) : word;
}

/** The words, with a space where the text has one, and else a hyphen. Letters that are s p a c e d get hyphens too. */
function spell(folded: string): string {
  let [spelled, end, last] = ['', 0, ''];
  for (const { 0: word, index } of folded.matchAll(WORD)) {
    const isApart = /\s/.test(folded.slice(end, index)) && word.length + last.length > 2;
    spelled += `${isApart ? ' ' : '-'}${undisguised(word)}`;
    [end, last] = [index + word.length, word];
  }
  return `${spelled} `;
}

function partsOf(phrase: string): { words: string[]; symbols: string[] } {
  const folded = fold(phrase);
  return { words: (folded.match(WORD) ?? []).map(undisguised), symbols: [...new Set(folded.match(SYMBOL))] };
}

/** The same for all spellings of a phrase. Empty if it is only punctuation. */
export function muteKey(phrase: string): string {
  const { words, symbols } = partsOf(phrase);
  return [...words, ...symbols].join(' ');
}

/** Punctuation may part a word, and words may run together. Numbers stay as they are: "1:1" is not "11". */
function patternOf(words: string[]): RegExp {
  const source = words
    .join(' ')
    .replace(/(?<=[^ ])(?=[^ ])(?!(?<=\d)\d)/gu, '-?')
    .replace(/(?<!\d) | (?!\d)/g, ' ?')
    .replaceAll(' ', '[ -]');
  // Unchecked pattern: it repeats nothing, and no optional separator can match a letter.
  return new RegExp(words.length > 0 ? `[ -]${source}[ -]` : '', 'u');
}

/** Gives those of the muted phrases that are in one of the texts. */
export type FindMuted = (...texts: string[]) => string[];

export function muteFinder(phrases: string[]): FindMuted {
  if (phrases.length === 0) return () => [];
  const mutes = phrases.map((phrase) => {
    const { words, symbols } = partsOf(phrase);
    return { phrase, symbols, pattern: patternOf(words) };
  });
  return (...texts) => {
    const read = texts.map(fold).map((folded) => ({ folded, spelled: spell(folded) }));
    return mutes
      .filter(({ pattern, symbols }) =>
        read.some(
          ({ folded, spelled }) => pattern.test(spelled) && symbols.every((each) => folded.includes(each)),
        ),
      )
      .map(({ phrase }) => phrase);
  };
}
