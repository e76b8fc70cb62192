export interface Word {
  /** In lower case, with no punctuation around it. "isn't" is the two words `is` and `not`. */
  text: string;
  /** Where it stands in the message. */
  start: number;
  end: number;
  /** The punctuation and space before it. */
  gap: string;
  /** It stands between double quotes. */
  quoted: boolean;
}

/** A link, handle, id or number stays whole. Other words also end at a hyphen. */
const WORD = /[\p{L}\p{N}\p{M}@#$€£&](?:[\p{L}\p{N}\p{M}@#%&=+~/.:_'’?-]|,(?=\d{3}\b))*/gu;
const LETTERS = /[^\s_-]+/g;
const ONLY_LETTERS = /^[\p{L}_'’-]+$/u;
const CLOSING = ".:_'’?-";

const CONTRACTIONS = new Map(
  `whats=what is,whos=who is,wheres=where is,whens=when is,thats=that is,theres=there is,its=it is,hows=how is
  ,ive=i have,im=i am,youve=you have,weve=we have,theyre=they are,isnt=is not,arent=are not,wasnt=was not
  ,havent=have not,hasnt=has not,didnt=did not,dont=do not,doesnt=does not,cant=can not,wont=will not
  ,shouldnt=should not,wouldnt=would not,couldnt=could not,what'd=what did,i'd=i would,i'll=i will,todays=today 's
  ,yesterdays=yesterday 's,u=you,ur=your`
    .split(',')
    .map((pair) => pair.trim().split('=') as [string, string]),
);

export function wordsOf(message: string): Word[] {
  const words: Word[] = [];
  let quoted = false;
  function add(text: string, start: number, end: number): void {
    const gap = message.slice(words.at(-1)?.end ?? 0, start);
    for (const mark of gap) if ('"“”'.includes(mark)) quoted = !quoted;
    words.push({ text, start, end, gap, quoted });
  }
  for (const { 0: found, index } of message.replace(/[\u2010-\u2013]/g, '-').matchAll(WORD)) {
    let length = found.length;
    while (CLOSING.includes(found.charAt(length - 1))) length--;
    const whole = found.slice(0, length);
    const pieces = ONLY_LETTERS.test(whole) ? [...whole.matchAll(LETTERS)] : [{ 0: whole, index: 0 }];
    for (const { 0: piece, index: offset } of pieces) {
      const text = piece.toLowerCase().replaceAll('’', "'");
      const [start, end] = [index + offset, index + offset + piece.length];
      const expanded = CONTRACTIONS.get(text) ?? CONTRACTIONS.get(text.replace("'", ''));
      const [first = '', second] =
        expanded?.split(' ') ?? (text.endsWith("'s") ? [text.slice(0, -2), "'s"] : [text]);
      const cut = second ? Math.min(start + first.length, end) : end;
      // An emoji's variation selector counts as a mark.
      if (/[\p{L}\p{N}&]/u.test(first)) add(first === '&' ? 'and' : first, start, cut);
      if (second) add(second, cut, end);
    }
  }
  return words;
}

/** The words as they were typed. */
export function typed(message: string, words: Pick<Word, 'start' | 'end'>[]): string {
  return message.slice(words[0]?.start ?? 0, words.at(-1)?.end ?? 0).replace(/\s+/g, ' ');
}

export function wordSet(words: string): Set<string> {
  return new Set(words.split(/\s+/));
}

/** A post's id, the start of one, or a link. */
export function looksLikeId(word: string): boolean {
  return /^3[a-z]|:\/\/|\/(?:post|watch)\/|@did:/i.test(word) && !/^3(?:rd|k|x)$/i.test(word);
}

const NUMBERS = 'zero one two three four five six seven eight nine ten eleven twelve'.split(' ');
const ORDINALS = 'zeroth first second third fourth fifth sixth seventh eighth ninth tenth'.split(' ');

export function numberIn(word = ''): number | undefined {
  if (/^#?\d{1,6}$/.test(word)) return Number(word.replace('#', ''));
  return NUMBERS.includes(word) ? NUMBERS.indexOf(word) : undefined;
}

export function ordinalIn(word = ''): number | undefined {
  if (/^\d{1,2}(?:st|nd|rd|th)$/.test(word)) return Number.parseInt(word, 10);
  return ORDINALS.includes(word) ? ORDINALS.indexOf(word) : undefined;
}
