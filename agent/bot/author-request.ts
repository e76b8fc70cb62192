import { endingRemover } from '../commands/ending.ts';

/** What anyone may ask about their own posts. */
export type AuthorRequest = { type: 'opt-out' | 'opt-in' } | Removal;

export interface Removal {
  type: 'remove';
  /** The id or link that was given. */
  post?: string;
  /** "my post", as opposed to "this". */
  saysMine: boolean;
}

const OPENING =
  /^(?:(?:@\S+|hi|hey|hello|please|pls|kindly|(?:can|could|would|will) you|(?:can|could|may) i|i(?:'d| would) like(?: you)? to|i (?:want|wish|need)(?: you)? to)[,!.:]? )+/i;
const withoutClosing = endingRemover(/[^\p{L}\p{N}]|\b(?:please|pls|thanks|thank you|thx|now|asap)/iu);

const PLACE =
  '(?:(?: (?:from|of|off|off of|out of|to|in|on))? (?:the|your|this) (?:gallery|collection|site|website|feed|bot)| (?:of|from) (?:this|here))?';
const THING = '(?:post|photo|picture|pic|image)';
const ID = '(?<post>(?:https?|at)://\\S+|3[a-z2-7]{2,12}\\S*)';
const MINE = `(?:my ${THING}(?: above| here)?|(?:this|that) (?:one|${THING}) of mine)(?::? ${ID})?`;
const ANY = `(?:(?:this|that|it)(?: one| ${THING})?|(?:(?:the )?${THING} )?${ID})`;

const SHOW = '(?:collect|show|includ|featur|us)(?:e|ing)?';
const ALL_MINE = `(?:(?:all|any) (?:of )?)?my (?:${THING}s|watches)`;
const UNWANTED = "i (?:don't|do not) want";
const IN_THE_GALLERY = '(?= (?:in|on) )';

const whole = (...phrases: string[]): RegExp[] =>
  phrases.map((phrase) => new RegExp(`^(?:${phrase})${PLACE}$`, 'i'));
const removalOf = (what: string): RegExp[] =>
  whole(
    `(?:remove|delete|hide|unlist|take down) ${what}`,
    // "I need to take it off" is talk about a watch.
    `take ${what}(?: down|(?= (?:off|out|from) ))`,
    `${UNWANTED} ${what}${IN_THE_GALLERY}`,
  );

const OPT_OUT = whole(
  "(?:i |i'm |i am )?opt(?:ing)?(?: me)?[ -]?out|leave me out|unsubscribe(?: me)?",
  `(?:remove|delete|hide|take down) (?:me|${ALL_MINE})`,
  `(?:stop|don't|do not) ${SHOW} ${ALL_MINE}(?: any ?more)?`,
  `${UNWANTED} (?:to be|${ALL_MINE})${IN_THE_GALLERY}`,
);
const OPT_IN = whole(
  "(?:i |i'm |i am )?opt(?:ing)?(?: me)?(?: back)?[ -]?in(?:to)?(?: again)?",
  `(?:you (?:can|may) )?${SHOW} ${ALL_MINE} again`,
);
const REMOVE_MINE = removalOf(MINE);
const REMOVE_ANY = removalOf(ANY);

const BETWEEN_CLAUSES = /(?<=[.!?,;])\s+|\n| [-–—] | (?:and|because) /i;
/** With one of these, another clause may take the request back, report it, or mean another post. */
const DOUBT =
  /["“”]|\?\s+(?:no|nah)\b|\b(?:no way|wait|kidding|jk|never ?mind|if|unless|but|except|instead|not (?:this|that|yet|really)|other|sa(?:y|ys|id)|told|type|write|how|what|should)\b/i;
const NAMED_THING = new RegExp(THING, 'i');
const NAMED_POST = /(?:https?|at):\/\/|\b3[a-z2-7]{2,12}/i;

/**
 * The request must be the whole message, or a whole clause of one that casts no doubt on it, so that talk about
 * opting out does nothing. An operator's plain "remove this" is an order, which waits for approval.
 */
export function parseAuthorRequest(words: string, isOperator: boolean): AuthorRequest | null {
  const text = words
    .replaceAll('’', "'")
    .replace(/(?<!\S)#\S+/g, '')
    .trim();
  const request = requestIn(text, isOperator);
  if (request || isOperator || DOUBT.test(text)) return request;
  for (const clause of text.split(BETWEEN_CLAUSES)) {
    const inClause = requestIn(clause, false);
    if (inClause && (inClause.type !== 'remove' || isClearRemoval(inClause, clause, text))) return inClause;
  }
  return null;
}

/** "Take it off and see the caseback" is no request, and "remove my post, 3mkv…" is not about the post above. */
function isClearRemoval({ post }: Removal, clause: string, text: string): boolean {
  return post !== undefined || (NAMED_THING.test(clause) && !NAMED_POST.test(text));
}

function requestIn(clause: string, isOperator: boolean): AuthorRequest | null {
  const phrase = withoutClosing(clause.replace(/\s+/g, ' ').replace(OPENING, ''));
  if (OPT_OUT.some((pattern) => pattern.test(phrase))) return { type: 'opt-out' };
  if (OPT_IN.some((pattern) => pattern.test(phrase))) return { type: 'opt-in' };
  for (const pattern of isOperator ? REMOVE_MINE : [...REMOVE_MINE, ...REMOVE_ANY]) {
    const match = pattern.exec(phrase);
    if (match) return { type: 'remove', post: match.groups?.post, saysMine: REMOVE_MINE.includes(pattern) };
  }
  return null;
}
