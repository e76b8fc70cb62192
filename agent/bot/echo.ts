import { QUESTION_WORDS } from '../concierge/question.ts';

const RUN = 4;
/** "Seikos in the gallery" is the question's own wording, and says nothing. */
const FEWEST_TELLING_WORDS = 2;
const ADDRESS = /^[^@].*\.\p{L}{2}/u;
/** With the dots of an address and the "@" of a handle. Chinese and Japanese go by the character. */
const WORD = /[\p{sc=Han}\p{sc=Hiragana}]|@?[\p{L}\p{N}]+(?:[.-][\p{L}\p{N}]+)*/gu;

/** Whether a model's reply repeats an address, or a run of words, that a stranger wrote. */
export function echoes(reply: string, strangersText: string): boolean {
  const theirs = new Set(phrasesOf(strangersText));
  return phrasesOf(reply).some((phrase) => theirs.has(phrase));
}

function phrasesOf(text: string): string[] {
  const words: string[] = text.normalize('NFKC').toLowerCase().match(WORD) ?? [];
  const runs = words
    .map((_, start) => words.slice(start, start + RUN))
    .filter(
      (run) =>
        run.length === RUN && run.filter((word) => !QUESTION_WORDS.has(word)).length >= FEWEST_TELLING_WORDS,
    );
  return [...words.filter((word) => ADDRESS.test(word)), ...runs.map((run) => run.join(' '))];
}
