import type { WatchNames } from '../../lib/classifier/classifier.ts';
import { endingRemover } from './ending.ts';
import type { Matched } from './pattern.ts';
import type { Calendar } from './periods.ts';
import { meaningOf } from './vocabulary.ts';
import { looksLikeId, numberIn, ordinalIn, typed, type Word, wordSet, wordsOf } from './words.ts';

/** Thrown when a slot's words are not what its place calls for, so that the pattern does not match after all. */
export const DECLINED = Symbol('declined');

export interface OrderContext {
  names: WatchNames;
  calendar: Calendar;
  /** The last reply was about a watch, so "it" is no post. */
  itIsWatch?: boolean;
}

type Name = ReturnType<WatchNames['split']>;
type Arguments = Record<string, unknown>;

/** With one of these, the words are a question, a negation, a wish or a second clause, and no name. */
const HEDGES =
  wordSet(`not never if unless but because since then or maybe perhaps probably possibly might may should would could
  will wish want hope think guess suppose kidding tomorrow later soon what which who when why how is are was were do does did it
  whether tell list find remove delete reclassify merge rename block undo`);
const ORDER_VERBS = wordSet('mark set move add use split hide');
const IMITATIONS = wordSet('homage clone fake replica copy lookalike killer');
const STRAPS = wordSet('strap bracelet nato rubber leather mesh jubilee suede sailcloth cordovan band');
const THIS = /^(?:this|that|it)(?: one| post)?$/i;
const LONGEST_NAME_WORDS = 14;
const LONGEST_RANGE = 1000;
const withoutCourtesy = endingRemover(
  /[\s,;.!?]|(?<=[\s,])(?:please|pls|thx|cheers|(?:many )?thanks(?: a lot)?|thank you(?: very much| so much)?|for me|too|as well|again|from now on|for now)/iu,
);

function decline(): never {
  throw DECLINED;
}

/** The words that a pattern's slots took, as a tool's arguments. */
export class Slots {
  readonly #message: string;
  readonly #matched: Matched;
  readonly #context: OrderContext;
  /** The message begins with "I", so its watch is the speaker's own. */
  readonly #isFirstPerson: boolean;

  constructor(message: string, matched: Matched, context: OrderContext, isFirstPerson: boolean) {
    this.#message = message;
    this.#matched = matched;
    this.#context = context;
    this.#isFirstPerson = isFirstPerson;
  }

  has(slot: string): boolean {
    return slot in this.#matched;
  }

  words(slot: string): Word[] {
    return this.#matched[slot] ?? [];
  }

  /** The id of a run or an audit entry: whole, or its first eight characters. */
  uuid(slot: string): string {
    const id = typed(this.#message, this.words(slot)).toLowerCase();
    return /^(?:run-)?[\da-f]{8}(?:-[\da-f-]{27})?$/.test(id) ? id : decline();
  }

  /** A post, a watch or an author, in the words that were typed. */
  ref(slot: string): string {
    return slot === 'watch' ? this.#watch(this.words(slot)) : this.#reference(this.words(slot));
  }

  /** In "the green Aquis and the blue one", the second is the blue Aquis. */
  refAfter(slot: string, earlier: string): string {
    const name = this.words(earlier)
      .filter(({ text }) => text !== 'the' && text !== 'my')
      .slice(1);
    const reference = this.ref(slot);
    return name.length > 0 &&
      /^the \S+ one$/i.test(reference) &&
      !/first|second|third|last|other/i.test(reference)
      ? reference.slice(0, -3) + typed(this.#message, name)
      : reference;
  }

  isPeriod(slot: string): boolean {
    const texts = this.words(slot).map(({ text }) => text);
    return this.#periodAt(texts, 0) === texts.length;
  }

  refs(slot: string): string[] {
    const groups: Word[][] = [[]];
    const words = this.words(slot);
    for (const [at, word] of words.entries()) {
      const isAnd =
        word.text === 'and' && !word.quoted && !this.#isBrand(words.slice(Math.max(0, at - 1), at + 2));
      // Not at the comma of "March 3, 2025" or of "the post, 3mkv".
      const isComma = word.gap.includes(',') && !word.quoted && !/^20\d\d$/.test(word.text);
      if (isAnd || isComma) groups.push([]);
      if (!isAnd) groups.at(-1)?.push(word);
    }
    return groups.filter((group) => group.length > 0).map((group) => this.#reference(group));
  }

  number(slot: string): number {
    const [word, another] = this.words(slot).filter(({ text }) => text !== 'the');
    const number = (!another && (numberIn(word?.text) ?? ordinalIn(word?.text))) ?? decline();
    return word?.gap.endsWith(' -') ? -number : number === false ? decline() : number;
  }

  /** "1, 3 and 5-7". */
  numbers(slot: string): number[] {
    const texts = this.words(slot).flatMap(({ text }) => (text === 'and' ? [] : text));
    return texts
      .join(' ')
      .replaceAll(' to ', '-')
      .split(' ')
      .flatMap((range) => {
        const [first = 0, last = first, extra] = range.split('-').map((end) => numberIn(end) ?? decline());
        if (extra !== undefined || last < first || last - first >= LONGEST_RANGE) decline();
        return Array.from({ length: last - first + 1 }, (_, at) => first + at);
      });
  }

  eachWord(words: Word[]): string[] {
    return words.map((word) => typed(this.#message, [word]));
  }

  /** "Block them?" asks, and "can you block them?" orders. */
  isQuestion(): boolean {
    return (
      /[?？]$/.test(this.#message) && !/\b(?:(?:can|could|would) (?:you|u)|please)\b/i.test(this.#message)
    );
  }

  /** What follows the last word: marks and emoji. */
  #tail(): string {
    return this.#message.slice(wordsOf(this.#message).at(-1)?.end).replace(/^:?\s*/, '');
  }

  /** All that follows, as it was typed. */
  text(): string {
    return this.#message.slice(this.#startOf(this.words('text')));
  }

  /** All that follows, up to its "please" or "from now on". */
  list(): string {
    return withoutCourtesy(this.has('text') ? this.text() : this.#tail());
  }

  note(): string {
    return unquote(this.text());
  }

  /** A short text, without its quotes or the full stop after it. */
  value(slot = 'value'): string {
    return unquote(this.#withMarks(this.words(slot)));
  }

  detail(field: string): Arguments {
    if (field === 'name') return this.newName('value');
    if (field === 'year') return { year: /^\d{4}$/.test(this.value()) ? Number(this.value()) : decline() };
    if (field !== 'nickname' && !/notes/i.test(field)) refuseHedges(this.words('value'));
    return { [field]: this.value() };
  }

  /** "The strap of the Nomos is awful" is an opinion, so a value that is only told must look like one. */
  statedDetail(field: string): Arguments {
    const words = this.words('value');
    refuseHedges(words);
    if (field === 'name') return this.knownName('value');
    const isPlausible =
      field === 'strap'
        ? this.isStrap('value')
        : /\d/.test(this.value()) || (field !== 'reference' && words.some((word) => this.#isMarked(word)));
    return isPlausible ? this.detail(field) : decline();
  }

  /** The watch and the nickname in `the Nomos "Old Faithful"`. */
  nicknamed(slot: string): Arguments {
    const words = this.words(slot);
    const at = words.findIndex(({ quoted }) => quoted);
    if (at < 1 || !words.at(-1)?.quoted) decline();
    return {
      watch: this.#reference(words.slice(0, at)),
      nickname: unquote(this.#withMarks(words.slice(at))),
    };
  }

  /** Quotes mark a brand of several words that the catalogue does not know. */
  name(slot = 'name'): Name {
    return this.#quotedBrand(slot) ?? this.#context.names.split(this.value(slot));
  }

  /** Unless quotes say where the brand ends, the tool decides: it knows the watch's present brand. */
  newName(slot = 'name'): Arguments {
    return this.#quotedBrand(slot) ?? { name: this.value(slot) };
  }

  knownName(slot = 'name'): Arguments {
    const name = this.catalogueName(slot) ?? decline();
    return { brand: name.brand, model: name.model ?? undefined };
  }

  /** A known brand, with a model of known words, capitals or figures: "a Rolex killer" is none. */
  catalogueName(slot = 'name'): Name | undefined {
    const { names } = this.#context;
    const all = this.words(slot);
    const words = all.slice(all.findIndex(({ text }) => !['a', 'an', 'the', 'my', 'new'].includes(text)));
    const quoted = this.#quotedBrand(slot, words);
    if (quoted) return quoted;
    const text = unquote(this.#withMarks(words));
    const split = names.split(text);
    // "Panthère" is only Cartier's.
    const [first] = names.terms(text);
    const [maker, rival] = new Set(first?.isKnown ? first.names.map(({ brand }) => brand) : []);
    const name = maker && !rival && !names.publicName(split.brand) ? { brand: maker, model: text } : split;
    const isKnown = names
      .terms(typed(this.#message, words))
      .flatMap((term) => (term.isKnown ? term.words : []));
    const isName = words.every(
      (word) => this.#isMarked(word) || isKnown.includes(word.text) || word.text === 'and',
    );
    return isName && !words.some(({ text }) => IMITATIONS.has(text)) && names.publicName(name.brand)
      ? name
      : undefined;
  }

  /** A date, and any other circumstances, which go into the private notes: "in March to Bob for 500". */
  status(status: string, how: Word[]): Arguments {
    const texts = how.map(({ text }) => text);
    const at = texts.findIndex((_, start) => this.#periodAt(texts, start) > 0);
    const date = at < 0 ? [] : how.slice(at, at + this.#periodAt(texts, at));
    const rest = [how.slice(0, Math.max(0, at)), how.slice(Math.max(0, at) + date.length)].filter(
      ({ length }) => length > 0,
    );
    for (const words of rest) {
      refuseHedges(words);
      // What is on loan to somebody is not borrowed.
      if (!['for', status === 'sold' ? 'to' : 'from'].includes(words[0]?.text ?? '')) decline();
    }
    const note = rest.map((words) => typed(this.#message, words)).join(' ');
    return {
      status,
      statusDate: typed(this.#message, date) || undefined,
      ...(note && {
        privateNotes: `${status.replace(/^./, (letter) => letter.toUpperCase())} ${note}`,
        append: true,
      }),
    };
  }

  /** "The PRX to Bob last week", cut after the watch. */
  beforeCircumstances(slot: string): [watch: string, how: Word[]] {
    const words = this.words(slot);
    const texts = words.map(({ text }) => text);
    const found = texts.findIndex(
      (text, at) =>
        at > 0 &&
        (text === 'to' ||
          text === 'for' ||
          (text !== 'from' && texts[at - 1] !== 'from' && this.#periodAt(texts, at) > 0)),
    );
    const at = found < 0 ? words.length : found;
    return [this.#watch(words.slice(0, at)), words.slice(at)];
  }

  isOneWord(slot: string): boolean {
    return !this.ref(slot).includes(' ');
  }

  isDefinite(slot: string): boolean {
    return ['the', 'my', 'his', 'her', 'their'].includes(this.words(slot)[0]?.text ?? '');
  }

  /** It has a capital and no article, as a nickname has. */
  isOnlyName(slot: string): boolean {
    return this.words(slot).every((word) => this.#isMarked(word));
  }

  isStrap(slot: string): boolean {
    return this.words(slot).some(({ text }) => STRAPS.has(text));
  }

  isPost(slot: string): boolean {
    const texts = this.words(slot).map(({ text }) => text);
    if (THIS.test(texts.join(' '))) return !this.#context.itIsWatch || texts.includes('post');
    return texts.some(
      (text, at) =>
        looksLikeId(text) ||
        ['post', 'posts'].includes(meaningOf([text])?.meaning ?? '') ||
        (text !== 'christmas' && this.#periodAt(texts, at) > 0),
    );
  }

  isFamilyShot(slot: string): boolean {
    const reference = this.ref(slot);
    return (
      THIS.test(reference) ||
      looksLikeId(reference) ||
      this.words(slot).some(({ text }) => meaningOf([text])?.meaning === 'family')
    );
  }

  #watch(words: Word[]): string {
    const reference = this.#reference(words);
    return this.#isFirstPerson && !/^the \S+ one$/i.test(reference)
      ? reference.replace(/^the /i, 'my ')
      : reference;
  }

  #reference(all: Word[]): string {
    const texts = all.map(({ text }) => text);
    if (THIS.test(texts.join(' '))) return 'this';
    // "The post 3mkv" is the id alone.
    const isBare = texts
      .slice(0, -1)
      .every((text) => ['the', 'post', 'posts', 'id', 'author'].includes(text));
    const words = isBare && /[\d.:]/.test(texts.at(-1) ?? '') ? all.slice(-1) : all;
    if (words.length === 0 || words.length > LONGEST_NAME_WORDS) decline();
    refuseHedges(words, ['it', 'may', 'since']);
    return words.length === 1 || !words.some(({ quoted }) => quoted)
      ? typed(this.#message, words)
      : this.#withMarks(words);
  }

  #quotedBrand(slot: string, words = this.words(slot)): Name | undefined {
    if (words.length > LONGEST_NAME_WORDS) decline();
    // "Swatch Will Power" is a name.
    refuseHedges(
      words.filter((word) => word.gap !== ' ' || !/^\p{Lu}\p{Ll}/u.test(typed(this.#message, [word]))),
    );
    if (
      ['and', 'of'].includes(words[0]?.text ?? '') ||
      words.some(({ text }) => text.length === 13 && looksLikeId(text))
    )
      decline();
    const [, brand, model] = /^["“'‘]([^"”'’]+)["”'’] (.+)$/.exec(this.#withMarks(words)) ?? [];
    return brand && model ? { brand: this.#context.names.spell(brand), model: unquote(model) } : undefined;
  }

  #isBrand(words: Word[]): boolean {
    return words.length === 3 && this.#context.names.terms(typed(this.#message, words)).length === 1;
  }

  #isMarked(word: Word): boolean {
    return word.quoted || /[\p{Lu}\d]/u.test(typed(this.#message, [word]));
  }

  #periodAt(texts: string[], at: number): number {
    return this.#context.calendar.read(texts.slice(at, at + LONGEST_NAME_WORDS))?.length ?? 0;
  }

  /** Before the quote or bracket that opens the first word. */
  #startOf([first]: Word[]): number {
    const gap = first?.gap ?? '';
    return (first?.start ?? 0) - gap.replace(/^\s*(?:[,:;—]|- )?\s*/, '').length;
  }

  /** With the quotes and brackets around them. */
  #withMarks(words: Word[]): string {
    const end = words.at(-1)?.end ?? 0;
    const closing = /^[.!]?["”'’)\]]{1,3}/.exec(this.#message.slice(end, end + 4))?.[0] ?? '';
    const text = (this.#message.slice(this.#startOf(words), end) + closing)
      .replace(/`|\*\*/g, '')
      .replace(/\s+/g, ' ');
    return /["“'‘]/.test(text.slice(0, -1)) ? text : text.replace(/[.!]?["”'’]$/, '');
  }
}

function refuseHedges(words: Word[], allowed: string[] = []): void {
  const isHedge = ({ text, quoted }: Word, at: number): boolean =>
    !quoted &&
    ((at === 0 && text === 'show') ||
      (HEDGES.has(text) && !allowed.includes(text)) ||
      (ORDER_VERBS.has(text) && words[at - 1]?.text === 'and'));
  if (words.some(isHedge)) decline();
}

function unquote(text: string): string {
  return /^["'“‘]([^"“”]+?)[.!]?["'”’]\.?$/s.exec(text)?.[1] ?? text;
}
