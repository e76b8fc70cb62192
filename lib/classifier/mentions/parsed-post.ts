import type { Catalogue, Name } from '../catalogue/catalogue.ts';
import type { Cue, CueKind } from '../catalogue/cues.ts';
import { filterMap, memoOfLast } from '../text/memo.ts';
import type { Match } from '../text/phrases.ts';
import type { SpeltToken } from '../text/speller.ts';
import {
  emojiIn,
  isKatakana,
  isNumber,
  isUnspaced,
  type Span,
  type Token,
  textOf,
  tokenize,
} from '../text/tokens.ts';

export interface PostText {
  text: string;
  /** Of every picture, a line each. */
  alt: string;
}

export interface CueMatch extends Cue, Span {}

/** Well above a post's 300 graphemes and a picture's alt text, so that no input costs more than this. */
const LONGEST_TEXT = 2000;
const ENGLISH_SHARE = 0.6;
const NO_CUES: CueMatch[] = [];
/** These mean nothing inside a name: a Sherpa Guide is no tutorial, and a Master Collection one watch. */
const SCENE_CUES: CueKind[] = ['topic', 'event', 'visit', 'family', 'group', 'object', 'wish'];
const OF_A_WATCH: CueKind[] = ['watch', 'watches', 'part', 'trait', 'wearing'];

/** A post's text and then its alt text as one run of tokens, with the cues found in it. */
export class ParsedPost {
  readonly catalogue: Catalogue;
  readonly tokens: Token[];
  /** The same tokens, with plurals and typos of names undone. */
  readonly spelt: SpeltToken[];
  /** At each token, the catalogue's names that start there, the longest first. */
  readonly names: (readonly Match<Name>[])[];
  readonly altStart: number;
  readonly emoji: string[];
  /** In English, a word that the dictionary lacks is probably a name. */
  readonly isEnglish: boolean;
  readonly #covering: CueMatch[][];
  readonly #outermost = new Map<CueKind, CueMatch[]>();

  constructor(catalogue: Catalogue, { text, alt }: PostText) {
    const [own = [], described = []] = [text, alt].map((part) =>
      catalogue.speller.splitHashtags(tokenize(catalogue.withoutIdleHashtags(part.slice(0, LONGEST_TEXT)))),
    );
    const offset = (own.at(-1)?.clause ?? 0) + 1;
    for (const token of described) {
      token.clause += offset;
      token.sentence += offset;
    }
    // Without a gap, the text's last word and the alt text's first would read as one.
    if (described[0]) described[0].gap = `. ${described[0].gap}`;
    this.catalogue = catalogue;
    this.tokens = [...own, ...described];
    this.spelt = this.tokens.map((token) => catalogue.speller.respell(token));
    this.names = this.spelt.map((_, start) => catalogue.names.at(this.spelt, start));
    this.altStart = own.length;
    this.emoji = emojiIn(text.slice(0, LONGEST_TEXT));
    this.#covering = this.tokens.map(() => []);
    this.isEnglish = this.#readsAsEnglish();
    this.#findCues();
  }

  /** The cues of a kind, without those inside a longer one: "new release" is not also "new". */
  cues(kind: CueKind): CueMatch[] {
    return this.#outermost.get(kind) ?? NO_CUES;
  }

  has(...kinds: CueKind[]): boolean {
    return kinds.some((kind) => this.#outermost.has(kind));
  }

  cueKinds(): CueKind[] {
    return [...this.#outermost.keys()];
  }

  /** Whether the alt text speaks of a watch or a part of one. */
  altShowsWatch(): boolean {
    return this.tokens.some((_, place) => place >= this.altStart && this.is(place, ...OF_A_WATCH));
  }

  senses(kind: CueKind): string[] {
    return filterMap(this.cues(kind), ({ sense }) => sense);
  }

  isCue(place: number): boolean {
    return (this.#covering[place]?.length ?? 0) > 0;
  }

  /** Whether this token is part of a cue of one of these kinds. */
  is(place: number, ...kinds: CueKind[]): boolean {
    for (const { kind } of this.#covering[place] ?? NO_CUES) if (kinds.includes(kind)) return true;
    return false;
  }

  covering(place: number, kind: CueKind): CueMatch | undefined {
    return this.#covering[place]?.find((cue) => cue.kind === kind);
  }

  sameSentence(one: Span, other: Span): boolean {
    return this.tokens[one.start]?.sentence === this.tokens[other.start]?.sentence;
  }

  quote(span: Span): string {
    return textOf(this.tokens, span).replace(/\s+/g, ' ');
  }

  sameClause(one: number, other: number): boolean {
    return this.tokens[one] !== undefined && this.tokens[one].clause === this.tokens[other]?.clause;
  }

  /** Whether such a cue leads up to this token, with at most words like "my old blue" between. */
  ledBy(place: number, ...kinds: CueKind[]): boolean {
    let spare = 1;
    for (let before = place - 1; this.sameClause(before, place); before--) {
      if (this.#covering[before]?.some(({ kind, end }) => end === before + 1 && kinds.includes(kind)))
        return true;
      if (this.is(before, 'article', 'mine')) spare = 0;
      else if (!this.#describes(before) && (this.is(before, 'preposition', 'and') || spare-- <= 0)) break;
    }
    return false;
  }

  /** "the Seiko" or "my Seiko": one that the reader is taken to know. */
  isDefinite(place: number): boolean {
    return this.ledBy(place, 'article', 'mine') && !this.ledBy(place, 'indefinite');
  }

  /** Whether such a cue starts within so many tokens after a span, in its clause and before any preposition. */
  followedBy({ end }: Span, reach: number, ...kinds: CueKind[]): boolean {
    for (let next = end; next < end + reach && this.sameClause(next, end - 1); next++) {
      if (this.#covering[next]?.some(({ kind, start }) => start === next && kinds.includes(kind)))
        return true;
      if (this.is(next, 'preposition', 'and', 'article', 'mine')) break;
    }
    return false;
  }

  /** Whether such a cue stands within so many words of a span, on either side and in its clause. */
  near({ start, end }: Span, reach: number, ...kinds: CueKind[]): boolean {
    const tokens = isUnspaced(this.tokens[start]) ? reach * 3 : reach;
    for (let place = start - tokens; place < end + tokens; place++) {
      if (this.sameClause(place, start) && this.is(place, ...kinds)) return true;
    }
    return false;
  }

  #describes(place: number): boolean {
    const word = this.tokens[place]?.word ?? '';
    return word === 's' || isNumber(word) || this.is(place, 'colour', 'trait', 'new', 'heirloom');
  }

  /** Names and numbers belong to no language. */
  #readsAsEnglish(): boolean {
    let [english, foreign, nameEnd] = [0, 0, 0];
    this.tokens.forEach(({ word }, place) => {
      nameEnd = Math.max(nameEnd, this.names[place]?.[0]?.end ?? 0);
      if (this.catalogue.english.has(word)) english++;
      else if (place >= nameEnd && !isNumber(word)) foreign++;
    });
    return english >= (english + foreign) * ENGLISH_SHARE;
  }

  #findCues(): void {
    let [reached, nameEnd] = [0, 0];
    this.tokens.forEach((_, start) => {
      const matches = this.catalogue.cues.at(this.tokens, start);
      const reachedByName = nameEnd;
      nameEnd = Math.max(nameEnd, this.names[start]?.[0]?.end ?? 0);
      for (const { end, meanings } of matches) {
        for (const { kind, sense } of meanings) {
          if (end <= reachedByName && SCENE_CUES.includes(kind)) continue;
          const cue = { kind, sense, start, end };
          for (let place = start; place < end; place++) this.#covering[place]?.push(cue);
          if (end > reached && end === matches[0]?.end) this.#outermost.set(kind, [...this.cues(kind), cue]);
        }
      }
      reached = Math.max(reached, matches[0]?.end ?? 0);
    });
  }
}

/** The words that could bring this post to mind later. */
export const distinctiveWords = memoOfLast((post: ParsedPost): string[] => {
  const { tokens } = post;
  const words = filterMap(tokens, (token, place) => {
    const { word } = token;
    if (isKatakana(token)) {
      const span = isKatakana(tokens[place - 1]) && token.gap === '' ? undefined : loanwordAt(post, place);
      return span && post.quote(span);
    }
    if (isUnspaced(token)) {
      const next = tokens[place + 1];
      const isPair =
        next?.gap === '' && /^[^\p{sc=Hiragana}]{2}$/u.test(word + next.word) && !post.isCue(place);
      return isPair ? word + next.word : undefined;
    }
    if (isNumber(word)) return word.length >= 2 ? word : undefined;
    return word.length < 3 || post.isCue(place) ? undefined : singular(word);
  });
  const emoji = post.emoji.filter((each) => each !== '⌚');
  return [...new Set(words.concat(emoji))];
});

function singular(word: string): string {
  return word.length > 3 && word.endsWith('s') && !word.endsWith('ss') ? word.slice(0, -1) : word;
}

/** Katakana spells out sounds, so only a whole run of it is a word. */
export function loanwordAt(post: ParsedPost, start: number): Span | undefined {
  let end = start + 1;
  while (isKatakana(post.tokens[end]) && post.tokens[end]?.gap === '') end++;
  return end - start > 1 && !post.isCue(start) ? { start, end } : undefined;
}
