import type { Collection } from '../../lib/collection/collection.ts';
import { endingRemover } from '../language/ending.ts';
import { isBy, type Message, nameOf } from './event.ts';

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

const WHICH_POST = 'Which post? Say "remove my post" in a reply to it, or with its link.';
export const NOT_YOURS = 'I can remove a post only when its author asks, so nothing has changed.';

/** Carries out a request for the author's own posts, and gives the reply. `subject` is what "my post" stands under. */
export async function applyAuthorRequest(
  collection: Collection,
  request: AuthorRequest,
  author: Message['author'],
  subject: string | undefined,
): Promise<string> {
  switch (request.type) {
    case 'opt-out':
      await collection.exclude(author.did, 'opted-out', nameOf(author));
      return 'Done: your posts are out of the gallery, and I will collect no more of them. Say "opt in" to change that.';
    case 'opt-in':
      await collection.include(author.did, 'opted-out', nameOf(author));
      return 'Done: you are opted in, so your tagged posts can appear in the gallery.';
    case 'remove':
      if (!request.post && !subject && !request.saysMine) return WHICH_POST;
      return removeOwnPost(collection, author, request.post ?? subject);
  }
}

async function removeOwnPost(
  collection: Collection,
  author: Message['author'],
  reference: string | undefined,
): Promise<string> {
  const found = await postsMeant(collection, author.did, reference);
  const [post, another] = found.filter(({ uri }) => isBy(uri, author.did));
  if (another) return WHICH_POST;
  if (!post && found.length > 0) return NOT_YOURS;
  if (!post) return reference ? 'That post is not in the gallery.' : 'The gallery has no post of yours.';
  await collection.remove([post.id], nameOf(author), { byAuthor: true });
  return 'Done: your post is removed from the gallery, and it will stay out.';
}

async function postsMeant(
  collection: Collection,
  did: string,
  reference: string | undefined,
): Promise<{ id: string; uri: string }[]> {
  // An author who has a single post means that one.
  if (!reference) return (await collection.page({ did }, { offset: 0, limit: 2 })).items;
  // A post that is only hidden may come back, so it can be removed too.
  const id = await collection.identify(reference);
  const known = id === null ? null : await collection.inspect(id);
  if (!known) return collection.resolve(reference);
  return known.post || known.erased === 'expired' ? [known] : [];
}
