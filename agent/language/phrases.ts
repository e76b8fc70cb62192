import type { Calendar, Period } from './periods.ts';
import { type Meaning, meaningOf } from './vocabulary.ts';
import { looksLikeId, numberIn, typed, type Word } from './words.ts';

/** `words` are those with no meaning of their own: a watch's name, a caption's words, or what cannot be read. */
export type Tag = Meaning | 'words' | 'period' | 'author' | 'id' | 'number';

export interface Phrase {
  tag: Tag;
  /** As it was typed. For an author, the handle. */
  text: string;
  start: number;
  end: number;
  period?: Period;
  /** It stands in quotes or after a word such as "in", so it may be a caption's. */
  mayBeCaption?: boolean;
  isIndefinite?: boolean;
  afterComma?: boolean;
}

/** What the reader knows of the collection. */
export interface Knowledge {
  calendar: Calendar;
  /** Whether two words stand side by side in a watch's name, as in "Ocean One" or "Merry Christmas". */
  areInName(first: string, second: string): boolean;
  /** The handle of the author whom a word such as "Ann" names. */
  handleOf(word: string): string | undefined;
}

const LOOKAHEAD_WORDS = 14;
const HANDLE = /^@?[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]{2,}$/;
/** Beside these, a number says how many to list, or how many times. */
const COUNTED: Tag[] = [
  'most',
  'least',
  'first',
  'last',
  'oldest',
  'neglected',
  'over',
  'under',
  'atLeast',
  'times',
];

const NOUNS: Tag[] = ['watch', 'watches', 'post', 'posts', 'brand', 'words'];

/** A message as tagged phrases. Whoever reads it takes those that it understands, and must own up to the rest. */
export class Phrases {
  all: Phrase[] = [];
  readonly #taken = new Set<Phrase>();

  constructor(message: string, words: Word[], known: Knowledge) {
    const texts = words.map(({ text }) => text);
    const isName = words.map(
      ({ text, quoted }, at) =>
        quoted || known.areInName(texts[at - 1] ?? '', text) || known.areInName(text, texts[at + 1] ?? ''),
    );
    let afterPreposition = false;
    for (let at = 0; at < words.length; ) {
      const ahead = texts.slice(at, at + LOOKAHEAD_WORDS);
      const named = isName.slice(at, at + LOOKAHEAD_WORDS).indexOf(true);
      const { length, ...found } = read(named < 0 ? ahead : ahead.slice(0, named), this.all.at(-1), known);
      const own = words.slice(at, at + length);
      const [start, end] = [own[0]?.start ?? 0, own.at(-1)?.end ?? 0];
      const last = this.all.at(-1);
      at += length;
      // The "that" of "watches that I sold".
      const isRelative =
        own[0]?.text === 'that' && last?.end === start - 1 && NOUNS.includes(last.tag) && at < words.length;
      if (found.tag === 'words' && last?.tag === 'words' && /^[\s-]*$/.test(message.slice(last.end, start))) {
        Object.assign(last, { end, text: typed(message, [last, ...own]) });
      } else if (found.tag !== 'filler' && found.tag !== 'at' && !isRelative) {
        this.all.push({
          text: typed(message, own),
          start,
          end,
          afterComma: message.slice(last?.end, start).includes(','),
          isIndefinite: /^an?$/.test(texts[at - length - 1] ?? ''),
          mayBeCaption: afterPreposition || own[0]?.quoted,
          ...found,
        });
      }
      if (found.tag !== 'filler' && found.tag !== 'me') afterPreposition = found.tag === 'at';
    }
  }

  has(...tags: Tag[]): boolean {
    return this.all.some(({ tag }) => tags.includes(tag));
  }

  /** Whether a phrase with the first tag is followed at once by one with any of the others. */
  follows(first: Tag, ...next: Tag[]): boolean {
    return this.all.some(
      ({ tag }, at) => tag === first && next.some((each) => each === this.all[at + 1]?.tag),
    );
  }

  /** Whether any phrase was typed as one of these words. */
  says(words: RegExp): boolean {
    return this.all.some(({ text }) => words.test(text));
  }

  /** Whether "not" stands before one of these, as in "haven't I worn". */
  negates(...tags: Tag[]): boolean {
    const said = this.all.filter(({ tag }) => !['me', 'author', 'they', 'have', 'ever', 'get'].includes(tag));
    return said.some(({ tag }, at) => tag === 'not' && tags.some((each) => each === said[at + 1]?.tag));
  }

  /** It names a kind of watch, as "a Seiko" and "Seikos" do, and no particular one. */
  get isGeneral(): boolean {
    return this.all.some(
      ({ tag, text, isIndefinite }) => tag === 'words' && (isIndefinite || /[^ios]s$|kos$/i.test(text)),
    );
  }

  drop(saysNothing: (phrase: Phrase) => boolean): void {
    this.all = this.all.filter((phrase) => !saysNothing(phrase));
  }

  /** Takes every phrase with one of these tags, and says whether there was one. */
  take(...tags: Tag[]): boolean {
    return this.takeAll(...tags).length > 0;
  }

  takeAll(...tags: Tag[]): Phrase[] {
    const found = this.all.filter(({ tag }) => tags.includes(tag));
    for (const phrase of found) this.#taken.add(phrase);
    return found;
  }

  /** Takes only the first, so that a second period or author is left unread. */
  takeOne(...tags: Tag[]): Phrase | undefined {
    const found = this.all.find(({ tag }) => tags.includes(tag));
    if (found) this.#taken.add(found);
    return found;
  }

  get unread(): string[] {
    return this.all.filter((phrase) => !this.#taken.has(phrase)).map(({ text }) => text);
  }
}

function read(
  words: string[],
  before: Phrase | undefined,
  known: Knowledge,
): Partial<Phrase> & { tag: Tag; length: number } {
  const [word = ''] = words;
  const period = known.calendar.read(words);
  const phrase = meaningOf(words);
  if (period && period.length >= (phrase?.length ?? 0)) return { tag: 'period', ...period };
  const number = numberIn(word);
  const neighbours = [before?.tag, meaningOf(words.slice(1))?.meaning];
  if (
    number &&
    word !== 'one' &&
    !phrase &&
    before?.tag !== 'words' &&
    COUNTED.some((tag) => neighbours.includes(tag))
  )
    return { tag: 'number', text: `${number}`, length: 1 };
  if (word === 'not') return { tag: 'not', text: word, length: 1 };
  // What is for sale is not sold.
  if (['for', 'on'].includes(word) && words[1] === 'sale') return { tag: 'words', length: 2 };
  if (phrase) return { tag: phrase.meaning, length: phrase.length };
  if (looksLikeId(word)) return { tag: 'id', length: 1 };
  const handle =
    word.startsWith('did:') || HANDLE.test(word)
      ? word.replace('@', '')
      : known.handleOf(word.replace('@', ''));
  return handle ? { tag: 'author', text: handle, length: 1 } : { tag: 'words', length: 1 };
}
