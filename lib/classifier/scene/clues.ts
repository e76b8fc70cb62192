import type { Span } from '../text/tokens.ts';

/** The rules that point to a kind of post, each with the words that it rests on. The most telling come first. */
export type Clues = Map<string, Span>;

export function cluesOf(rules: Record<string, Span | false | undefined>): Clues {
  const clues: Clues = new Map();
  for (const name in rules) if (rules[name]) clues.set(name, rules[name]);
  return clues;
}
