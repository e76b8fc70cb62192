import { gather } from '../text/gather.ts';
import { memoOfLast } from '../text/memo.ts';
import { isKatakana, isNumber, isUnspaced, type Span } from '../text/tokens.ts';
import type { Passage } from './passage.ts';

/** The words that could bring this post to mind later. */
export const memorableWords = memoOfLast((passage: Passage): string[] => {
  const { tokens } = passage;
  const words = gather(tokens, (token, place) => {
    const { word } = token;
    if (isKatakana(token)) {
      const span = isKatakana(tokens[place - 1]) && token.gap === '' ? undefined : loanwordAt(passage, place);
      return span && passage.quote(span);
    }
    if (isUnspaced(token)) {
      const next = tokens[place + 1];
      const isPair =
        next?.gap === '' && /^[^\p{sc=Hiragana}]{2}$/u.test(word + next.word) && !passage.isCue(place);
      return isPair ? word + next.word : undefined;
    }
    if (isNumber(word)) return word.length >= 2 ? word : undefined;
    return word.length < 3 || passage.isCue(place) ? undefined : singular(word);
  });
  const emoji = passage.emoji.filter((each) => each !== '⌚');
  return [...new Set(words.concat(emoji))];
});

function singular(word: string): string {
  return word.length > 3 && word.endsWith('s') && !word.endsWith('ss') ? word.slice(0, -1) : word;
}

/** Katakana spells out sounds, so only a whole run of it is a word. */
export function loanwordAt(passage: Passage, start: number): Span | undefined {
  let end = start + 1;
  while (isKatakana(passage.tokens[end]) && passage.tokens[end]?.gap === '') end++;
  return end - start > 1 && !passage.isCue(start) ? { start, end } : undefined;
}
