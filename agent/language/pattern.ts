import type { Word } from './words.ts';

type Element = { slot: string } | { choices: string[][]; optional: boolean };

export type Matched = Record<string, Word[] | undefined>;

const ARTICLES = ['a', 'an', 'the'];

/**
 * Compiles a pattern of words: `a|b_c` is "a" or "b c", a `?` after that makes it optional, `:` is a colon, `,` any
 * pause, and `{name}` takes as few words as will do. An article may stand before any word but the first.
 * No place in the pattern meets the same word twice, so matching takes linear time.
 */
export function compile(pattern: string): (words: Word[]) => Matched | undefined {
  const elements = pattern.split(/\s+/).map((part): Element => {
    if (part.startsWith('{')) return { slot: part.slice(1, -1) };
    const choices = part.replace('?', '').split('|');
    return { choices: choices.map((choice) => choice.split('_')), optional: part.endsWith('?') };
  });

  return (words) => {
    const tried = elements.map(() => new Set<number>());
    /** For each slot, the earliest end that has been tried, as were all later ones. */
    const slotEnds = elements.map(() => words.length + 1);

    function match(place: number, at: number): Matched | undefined {
      const element = elements[place];
      if (!element) return at === words.length ? {} : undefined;
      if (tried[place]?.has(at)) return undefined;
      tried[place]?.add(at);
      if ('slot' in element) {
        const limit = slotEnds[place] ?? 0;
        slotEnds[place] = Math.min(limit, at + 1);
        for (let end = at + 1; end < limit; end++) {
          const rest = match(place + 1, end);
          if (rest) return { ...rest, [element.slot]: words.slice(at, end) };
        }
        return undefined;
      }
      const starts = at > 0 && ARTICLES.includes(words[at]?.text ?? '') ? [at, at + 1] : [at];
      for (const choice of element.choices) {
        const ends =
          choice[0] === ':' || choice[0] === ','
            ? [at].filter(() => (choice[0] === ':' ? /:/ : /[:,;.\n—-]/).test(words[at]?.gap ?? ''))
            : starts
                .filter((start) => choice.every((text, index) => words[start + index]?.text === text))
                .map((start) => start + choice.length);
        for (const end of ends) {
          const rest = match(place + 1, end);
          if (rest) return rest;
        }
      }
      return element.optional ? match(place + 1, at) : undefined;
    }
    return match(0, 0);
  };
}
