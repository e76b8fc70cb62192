import { isKatakana, isNumber, isUnspaced, type Span, type Token } from './tokens.ts';

interface Node<Meaning> {
  meanings: Meaning[];
  next?: Map<string, Node<Meaning>>;
}

export interface Match<Meaning> extends Span {
  meanings: Meaning[];
}

const NO_MATCHES: readonly never[] = [];
const SHORTEST_RUN_TOGETHER = 5;
/** Longer katakana names are safe to find inside a compound; ジン inside ジンジャー is not. */
const SHORT_KATAKANA = 3;

/** Finds known phrases in a text, in time that does not depend on how many are known. */
export class Phrases<Meaning> {
  readonly #root: Node<Meaning> = { meanings: [] };
  /** Every word of every phrase. */
  readonly vocabulary = new Set<string>();
  readonly #isWord: (letters: string) => boolean;

  constructor(isWord: (letters: string) => boolean) {
    this.#isWord = isWord;
  }

  /** "Oak & Oscar" is also found as "oak oscar", "oakandoscar" and "oakoscar". */
  add(tokens: Token[], meaning: Meaning): void {
    const withoutAnd = tokens.filter(({ word }) => word !== 'and');
    for (const form of withoutAnd.length > 1 ? [tokens, withoutAnd] : [tokens]) {
      this.insert(
        form.map(({ word }) => word),
        meaning,
      );
      const joined = runTogether(form);
      const letters = joined.join('');
      // "Sea-Gull" run together is another word.
      if (letters.length >= SHORTEST_RUN_TOGETHER && !this.#isWord(letters)) this.insert(joined, meaning);
    }
  }

  /** Every phrase that starts at this token, the longest first. */
  at(tokens: Token[], start: number): readonly Match<Meaning>[] {
    if (!this.#root.next?.has(tokens[start]?.word ?? '')) return NO_MATCHES;
    const matches: Match<Meaning>[] = [];
    let node: Node<Meaning> | undefined = this.#root;
    for (let place = start; place < tokens.length; place++) {
      const token = tokens[place];
      if (!token || token.clause !== tokens[start]?.clause) break;
      node = node.next?.get(token.word);
      if (!node) break;
      const match = { start, end: place + 1, meanings: node.meanings };
      if (node.meanings.length > 0 && standsAlone(tokens, match)) matches.unshift(match);
    }
    return matches;
  }

  /** Adds exactly these words. */
  insert(words: string[], meaning: Meaning): void {
    let node = this.#root;
    for (const word of words) {
      this.vocabulary.add(word);
      node.next ??= new Map();
      const child = node.next.get(word) ?? { meanings: [] };
      node.next.set(word, child);
      node = child;
    }
    if (node.meanings.at(-1) !== meaning) node.meanings.push(meaning);
  }
}

function runTogether(tokens: Token[]): string[] {
  const isLetters = (token: Token | undefined): boolean =>
    !!token && !isNumber(token.word) && !isUnspaced(token);
  const words: string[] = [];
  tokens.forEach((token, place) => {
    words.push(isLetters(token) && isLetters(tokens[place - 1]) ? words.pop() + token.word : token.word);
  });
  return words;
}

function standsAlone(tokens: Token[], { start, end }: Span): boolean {
  if (!isUnspaced(tokens[start]) && !isUnspaced(tokens[end - 1])) return true;
  const runsInto = (isInScript: (token: Token | undefined) => boolean, place: number): boolean =>
    tokens[place]?.gap === '' && isInScript(tokens[place]) && isInScript(tokens[place - 1]);
  // Korean particles follow a word with no space, so only its start can be checked.
  if (runsInto((token) => /^\p{sc=Hangul}/u.test(token?.raw ?? ''), start)) return false;
  return end - start > SHORT_KATAKANA || !(runsInto(isKatakana, start) || runsInto(isKatakana, end));
}
