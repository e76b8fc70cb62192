import { type Topic, topicOf } from './topics.ts';

/** Whose posts a question is about: the asker's, the author's of the post above, a named account's, or all. */
export type Whose = 'mine' | 'theirs' | { handle: string } | 'all';

export interface Question {
  topic: Topic;
  whose: Whose;
  /** The sentence that asks, as it was written. */
  sentence: string;
  /** The runs of words that are not the question's own: "seikos", "black bay", but also "curious". */
  phrases: string[];
  /** The one that stands where a watch's name would, or nothing. */
  naming: string;
  /** A post's id or link that stands in the question. */
  reference?: string;
}

export const QUESTION_WORDS = new Set(
  `a about added addition ago all altogether am an and any anybody anyone anything appear appearance appeared
  appears are at be been before biggest brand brands by can collected collection common could count
  currently debut debuted did different distinct do does earliest entire ever exactly far favorite favourite
  featured feed first for frequent frequently from gallery get gets go got had has have he hello her here
  hey hi his history how i id identify in is it its just know large last latest like link list long loved m
  make maker makers makes many me mine model models more most much my new newest now number of often oh ok
  oldest on one ones or original other our overall own owned owns photo photographed photos pic pics picture
  pictures piece pieces please pls popular post posted posting posts question quick recent s see seen share
  shared she shot shots show showed shown shows sighting since site so somebody someone start tell than
  thank thanks that the their them there these they this those time timepiece timepieces times to top total
  unique up us used ve very was watch watches we wear wearing wears were what whats when where which who
  whole whose with wonder wondering wore worn would wrist yet you your`.split(/\s+/),
);

const BEFORE_A_NAME = /\b(?:many|number of|any|my|an?|first|latest|newest|oldest)(?: different| unique)? $/;
const AFTER_A_NAME = /^ (?:watch|posts|piece|count)/;
const MOST_PHRASES = 8;
const MENTION = /(?<![\w/])@([a-z0-9-]+(?:\.[a-z0-9-]+)+)/gi;
const REFERENCE = /(?:https?|at):\/\/\S*[^\s?!.,)]|\b3[a-z2-7]{12}\b|\b3[a-z2-7]{2,11}(?=…|\.\.\.)/;
const LONGEST_QUESTION = 1000;

/** Null for anything that is not a question about the collection. */
export function parseQuestion(message: string): Question | null {
  if (message.length > LONGEST_QUESTION) return null;
  const reference = REFERENCE.exec(message)?.[0];
  const sentence = questionIn(message.replace(REFERENCE, 'this').replace(/^(?:\s*@\S+(?<!['’]s)\s)+/, ''));
  const [handle] = [...sentence.matchAll(MENTION)].map(([, name]) => `${name}`.toLowerCase());
  const clauses = sentence
    .replace(MENTION, 'they')
    .replace(/#1\b/, 'top')
    .replace(/#\S+/g, '')
    .toLowerCase()
    .split(/[,;:(]\s*/)
    .map((clause) => clause.replace(/[^\p{L}\p{N}\p{M}&]+/gu, ' ').trim());
  const words = clauses.join(' ').trim();
  const topic = topicOf(words);
  if (!topic) return null;

  const phrases = clauses.flatMap(phrasesIn).slice(0, MOST_PHRASES);
  const naming = phrases.find((phrase) => standsAsName(phrase, clauses.join(', '))) ?? '';
  return { topic, whose: handle ? { handle } : whoseIn(words), sentence, phrases, naming, reference };
}

function phrasesIn(clause: string): string[] {
  return clause
    .replace(/\bwhat (?:date|day)\b|\bhow big\b|\bto date\b/g, 'what')
    .replace(/\S+/g, (word) => (QUESTION_WORDS.has(word) ? '|' : word))
    .split('|')
    .map((phrase) => phrase.trim())
    .filter(Boolean);
}

function standsAsName(phrase: string, words: string): boolean {
  const start = ` ${words}`.indexOf(` ${phrase}`);
  return BEFORE_A_NAME.test(words.slice(0, start)) || AFTER_A_NAME.test(words.slice(start + phrase.length));
}

/** "Lovely piece! When did it first appear? Thanks" asks only its middle sentence. */
function questionIn(message: string): string {
  const sentences = message.split(/(?<=[?!]|\w[a-z\d]\.)\s+|\n/);
  return sentences.find((sentence) => sentence.includes('?') && sentence.includes(' ')) ?? message;
}

function whoseIn(words: string): Whose {
  if (/\b(?:my|mine|(?:do|did|have|am) i|i (?:have|ve|own|wear|wore|post\w*)|by me)\b/.test(words))
    return 'mine';
  return /\b(?:he|she|they|his|her|their)\b/.test(words) ? 'theirs' : 'all';
}
