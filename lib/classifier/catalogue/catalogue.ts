import { brandKey } from '../../collection/classification.ts';
import { memoByWord } from '../text/memo.ts';
import { Phrases } from '../text/phrases.ts';
import { English, Speller } from '../text/speller.ts';
import { isNumber, isUnspaced, type Token, tokenize, wordsOf } from '../text/tokens.ts';
import { type Cue, parseCues } from './cues.ts';
import type { BrandEntry, Entry, SourceFile, Strength } from './entries.ts';

/** No maker's is longer, so a caption's longer words need meet no pattern. */
const LONGEST_REFERENCE = 20;

export interface Brand {
  name: string;
  key: string;
  traits: string[];
}

export interface Line {
  name: string;
  words: string[];
  traits: string[];
  /** A name such as Spring Drive, which many lines share, and so tells none apart. */
  isRange: boolean;
}

/** One thing that a phrase or a reference number can mean. */
export interface Name {
  brand: Brand;
  line: Line | null;
  strength: Strength;
}

const SHORTEST_HALF = 3;
const HASHTAG = /#[\p{L}\p{M}\d_]+/gu;

/** What the classifier knows of watches, and of how people write about them. */
export class Catalogue {
  readonly english = new English();
  readonly names = new Phrases<Name>((word) => this.english.has(word));
  readonly cues: Phrases<Cue>;
  /** Names that are everyday words of another language. */
  readonly homonyms: Set<string>;
  /** The trait that a word such as "snorkelling" calls for. */
  readonly settings: Map<string, string>;
  readonly speller: Speller;
  readonly #cueWords: Set<string>;
  readonly #idleHashtags: Set<string>;
  readonly #brands = new Map<string, Brand>();
  readonly #references: { pattern: RegExp; name: Name }[] = [];

  /** Where two entries share a name and nothing else decides, the earlier one wins. */
  constructor(entries: BrandEntry[], cueFile: SourceFile) {
    const { phrases, words, hashtags, homonyms, settings } = parseCues(cueFile, this.english);
    this.cues = phrases;
    this.homonyms = homonyms;
    this.settings = settings;
    this.#cueWords = words;
    this.#idleHashtags = hashtags;
    for (const entry of entries) {
      const key = brandKey(entry.name);
      const brand = this.#brands.get(key) ?? { name: entry.name, key, traits: [] };
      brand.traits.push(...entry.traits);
      this.#brands.set(key, brand);
      this.#learn(entry, brand, null);
      for (const line of entry.lines) {
        const { name, traits } = line;
        this.#learn(line, brand, { name, words: wordsOf(name), traits, isRange: traits.includes('range') });
      }
    }
    this.speller = new Speller(this.names.vocabulary, (word) => this.isOrdinary(word));
  }

  get brands(): Brand[] {
    return [...this.#brands.values()];
  }

  /** The gallery's own hashtag is on every post, so it says nothing, unless it names a brand. */
  passOver(hashtag: string): void {
    const tokens = this.speller.splitHashtags(tokenize(`#${hashtag}`));
    const names = tokens.flatMap((_, start) =>
      this.names.at(tokens, start).flatMap(({ meanings }) => meanings),
    );
    if (!names.some(({ strength }) => strength === 'sure')) this.#idleHashtags.add(hashtag.toLowerCase());
  }

  withoutIdleHashtags(text: string): string {
    if (!text.includes('#')) return text;
    return text.replace(HASHTAG, (tag) => (this.#idleHashtags.has(tag.slice(1).toLowerCase()) ? '' : tag));
  }

  isOrdinary(word: string): boolean {
    return this.english.has(word) || this.#cueWords.has(word);
  }

  readonly isColour = memoByWord(
    (word): boolean =>
      this.cues.at(tokenize(word), 0)[0]?.meanings.some(({ kind }) => kind === 'colour') ?? false,
  );

  /** What a reference number, without its punctuation, may belong to. */
  readonly references = memoByWord((code): Name[] =>
    code.length > LONGEST_REFERENCE
      ? []
      : this.#references.filter(({ pattern }) => pattern.test(code)).map(({ name }) => name),
  );

  /** The brand that a name, in any of its spellings, stands for. */
  brand(written: string): Brand | null {
    const known = this.#brands.get(brandKey(written));
    if (known) return known;
    const tokens = tokenize(written.replace(/\swatch(?:es)?(?:\s+co(?:mpany|\.)?)?$/i, ''));
    const [match] = this.names.at(tokens, 0);
    if (match?.end !== tokens.length) return null;
    return match.meanings.find(({ line, strength }) => !line || strength === 'sure')?.brand ?? null;
  }

  #learn({ spellings }: Entry, brand: Brand, line: Line | null): void {
    for (const { form, strength } of spellings) {
      if (typeof form === 'string') {
        const tokens = tokenize(form);
        this.names.add(tokens, { brand, line, strength: strength ?? this.#strengthOf(tokens, line) });
        for (const apart of line ? this.#writtenApart(wordsOf(form)) : [])
          this.names.insert(apart, { brand, line, strength: 'paired' });
      } else {
        this.#references.push({ pattern: form, name: { brand, line, strength: strength ?? 'sure' } });
      }
    }
  }

  /** "Super Ocean" for a Superocean: each way to cut one word of a name into two English ones. */
  #writtenApart(words: string[]): string[][] {
    return words.flatMap((word, place) => {
      const ways: string[][] = [];
      for (let cut = SHORTEST_HALF; cut <= word.length - SHORTEST_HALF; cut++) {
        const halves = [word.slice(0, cut), word.slice(cut)];
        if (halves.every((half) => this.english.has(half))) ways.push(words.toSpliced(place, 1, ...halves));
      }
      return ways;
    });
  }

  #strengthOf(tokens: Token[], line: Line | null): Strength {
    if (tokens.some(isUnspaced)) return line ? 'cued' : 'sure';
    const isPlain = ({ word }: Token): boolean => word.length < 3 || isNumber(word) || this.isOrdinary(word);
    // Many lines are named after places and people, but none of those has a number.
    if (line)
      return tokens.length > 1 && tokens.some(({ word }) => isNumber(word)) && !tokens.every(isPlain)
        ? 'cued'
        : 'paired';
    return tokens.length === 1 && tokens.every(isPlain) ? 'cued' : 'sure';
  }
}
