import { COMMUNITY_ORDERS, HASHTAG_ORDERS } from './community-orders.ts';
import { LISTS, MODERATION, MUTING } from './moderation-orders.ts';
import { type Command, DICTATIONS, ORDERS, type Rule, STATEMENTS, STATUS } from './orders.ts';
import { compile } from './pattern.ts';
import { DECLINED, type OrderContext, Slots } from './slots.ts';
import { type Word, wordSet, wordsOf } from './words.ts';

const GREETINGS = wordSet('please pls hey hi hello ok okay oops sorry actually also now btw fyi');
const LONGEST_ORDER = 2000;
/** A dictation says what it is within this many characters. */
const LONGEST_OPENING = 400;

const compiled = (rules: Rule[]): [ReturnType<typeof compile>, Rule[1]][] =>
  rules.map(([pattern, build]) => [compile(pattern), build]);
const isStatus = compile(STATUS);
const [dictations, orders, lists, statements] = [
  compiled([...DICTATIONS, ...HASHTAG_ORDERS, ...MUTING]),
  compiled([...COMMUNITY_ORDERS, ...MODERATION, ...ORDERS]),
  compiled(LISTS),
  compiled(STATEMENTS),
];

/** The order that a whole message gives. Posts and watches stay in words, for the tool to resolve. */
export function parseOrder(message: string, context: OrderContext): Command | undefined {
  const text = message.trim();
  function firstOf(rules: typeof orders, words: Word[]): Command | undefined {
    for (const [match, build] of rules) {
      const found = match(words);
      try {
        const command = found && build(new Slots(text, found, context, words[0]?.text === 'i'));
        if (command) return command;
      } catch (error) {
        if (error !== DECLINED) throw error;
      }
    }
    return undefined;
  }
  const opening = withoutOpening(wordsOf(text.slice(0, LONGEST_OPENING)));
  // What is dictated may be an emoji, and no word.
  const end = opening.at(-1)?.end ?? 0;
  const rest = { text: '', start: text.length, end: text.length, gap: text.slice(end), quoted: false };
  const dictated = firstOf(dictations, /^: \S/.test(rest.gap) ? [...opening, rest] : opening);
  if (dictated) return dictated;

  const words = withoutClosing(withoutOpening(wordsOf(text)));
  if (text.length > LONGEST_ORDER) return firstOf(lists, words);
  const order = firstOf(orders, words);
  if (order || /[?？]/.test(text.replace(/\?\w/g, ''))) return order;
  const isRetort = ['no', 'nope'].includes(words[0]?.text ?? '') && words[1]?.gap !== ' ';
  const statement = firstOf(statements, isRetort ? words.slice(1) : words);
  return statement && { ...statement, isStatement: true };
}

/** The one order that is answered while Redis is away. */
export function asksForStatus(message: string): boolean {
  return (
    message.length <= LONGEST_OPENING &&
    isStatus(withoutClosing(withoutOpening(wordsOf(message)))) !== undefined
  );
}

function withoutOpening(words: Word[]): Word[] {
  let at = 0;
  for (;;) {
    const [word = '', next] = words.slice(at, at + 2).map(({ text }) => text);
    if (GREETINGS.has(word) || (word.startsWith('@') && next !== "'s")) at += 1;
    else if (['can', 'could', 'would'].includes(word) && next === 'you') at += 2;
    else if (word === 'let' && next === "'s") at += 2;
    else break;
  }
  const rest = words.slice(at);
  return rest.every(({ quoted }) => quoted) ? rest.map((word) => ({ ...word, quoted: false })) : rest;
}

function withoutClosing(words: Word[]): Word[] {
  // In a search, a hashtag is a word to look for.
  const isSignOff = (text = ''): boolean =>
    ['please', 'thanks', 'thx', 'cheers', 'btw'].includes(text) ||
    (/^#\p{L}/u.test(text) && words[0]?.text !== 'search');
  let end = words.length;
  for (;;) {
    if (isSignOff(words[end - 1]?.text)) end -= 1;
    else if (words[end - 2]?.text === 'thank' && words[end - 1]?.text === 'you') end -= 2;
    else return words.slice(0, end);
  }
}
