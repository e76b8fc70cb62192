import { withoutSmallTalk } from './questions.ts';
import { wordSet, wordsOf } from './words.ts';

// What someone who is no operator means by a message that gives no order.

/** With one of these, even a question is for a person. */
const REPORTS =
  wordSet(`report reporting reported spam spammer spamming scam scammer stolen stole copyright abuse abusive harassment
  harassing offensive inappropriate nsfw moderator moderators admin admins wrong wrongly incorrect incorrectly mistake
  mislabelled mislabeled misidentified misclassified`);
const COMPLAINTS =
  wordSet(`fix correct correction change rename merge remove delete hide block ban add update check look missing
  broken duplicate twice error typo fake replica counterfeit advert ad ads selling not never should why mod mods operator
  human someone somebody`);
const ASKING = wordSet('what which how when who whose where list show tell give search describe explain');
const POLITE = wordSet('please pls plz kindly can could would will you hi hey hello and so');
const PLEASANTRIES =
  wordSet(`thanks thank thx ty cheers love lovely nice great good cool beautiful gorgeous stunning amazing awesome wow
  perfect brilliant neat sweet congrats happy hi hey hello morning welcome lol haha ok okay bye`);
const SHORTEST_REMARK = 3;

/** A `remark` has no sign of being any of the others. */
export function toneOf(message: string): 'request' | 'question' | 'chatter' | 'remark' {
  const words = wordsOf(message).map(({ text }) => text);
  const has = (some: Set<string>): boolean => words.some((word) => some.has(word));
  if (has(REPORTS)) return 'request';
  const opening = wordsOf(withoutSmallTalk(message)).find(({ text }) => !POLITE.has(text))?.text ?? '';
  if (ASKING.has(opening) || /^(?:do|does|did|have|has|any)$/.test(opening)) return 'question';
  const isPolite = /\b(?:please|pls|plz|(?:can|could|would) (?:you|u))\b/i.test(message);
  if (isPolite || has(COMPLAINTS)) return 'request';
  if (/[?？]/.test(message)) return 'question';
  return has(PLEASANTRIES) || words.length < SHORTEST_REMARK ? 'chatter' : 'remark';
}
