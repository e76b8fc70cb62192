import { type Caller, may, type Permission } from '../operators/callers.ts';
import type { Topic } from './questions.ts';
import { wordsOf } from './words.ts';

/** Each line is shown to whoever may use its tool, and has any permission that it names. */
const HELP: [tool: string, line: string, ...also: Permission[]][] = [
  [
    'findWatches',
    "`list watches`, `which Seikos do I have?`, `what did I wear most in 2025?`, `what haven't I worn since March?`",
  ],
  [
    'findWatches',
    '`when did I last wear the Tank?`, `which do I wear more, the Tank or the Santos?`, `who else has a Speedmaster?`',
  ],
  ['showPost', '`show ID`, `show my last post`, `how many posts this week?`, `search WORDS`, `stats`'],
  ['getStats', "`weekly round-up`, `last week's round-up`"],
  ['watchHistory', '`history WATCH`'],
  [
    'movePosts',
    "`yesterday's post is the Nomos`, `move POST, POST to WATCH`, `split WATCH at POST as NAME`, `add WATCH to POST` (a family shot)",
  ],
  [
    'updateWatch',
    '`rename WATCH to Omega Speedmaster`, `I sold the PRX in March`, `mark WATCH as sold` (also `owned`, `borrowed`)',
  ],
  [
    'updateWatch',
    '`set notes of WATCH to TEXT` (also `nickname`, `reference`, `year`, `strap`), `use image 2 of POST as cover`',
  ],
  ['updateWatch', '`set private notes of WATCH to TEXT`', 'private'],
  ['setPriceSource', '`set product url of WATCH to URL`, `what does WATCH cost?`'],
  ['mergeWatches', '`merge WATCH with WATCH`'],
  [
    'setOverride',
    '`mark ID as event` (also `family`, `other`), `mark ID as unique-watch Brew Metric PVD Black`, `mark ID as follow-on of ID`',
  ],
  ['clearOverride', '`clear override ID`'],
  ['setHero', '`use image 2 as hero for ID`'],
  ['auditLog', '`audit`, `undo`, `undo ENTRY`, `approvals`, `approve REQUEST`'],
  ['reviewQueue', '`review`'],
  ['getMissed', '`what did I miss?`'],
  ['answerRequests', '`inbox`, then `accept 3` or `dismiss 3, 4`'],
  ['checkNow', '`check now`, `status`'],
  ['importHistory', '`import history`, `stop the import`'],
  ['setHashtags', '`hashtags`, `also collect #TAG`, `take out #TAG`'],
  ['classifyWatch', '`reclassify ID`'],
  ['reclassifyAll', '`reclassify all`, `rebuild canonical`'],
  ['removePost', '`remove POST`, then `approve` or `deny`'],
  [
    'blockAuthor',
    '`block HANDLE, HANDLE`, `block everyone who posted WORDS`, `unblock HANDLE`, `who is blocked?`',
  ],
  [
    'holdPosts',
    '`mute WORDS`, `unmute WORDS`, `what is muted?`, `hold new authors` (also `everything`, `nothing`), `held`, `release POST`',
  ],
  ['editMemory', '`house rules`, `add rule: TEXT`, `clear house rules`'],
  ['listOverheard', '`what did you hear?`'],
  ['postRoundUp', '`draft the round-up`'],
  ['postToBluesky', '`post to Bluesky: TEXT`'],
];

/** What to offer for a question that could not all be read. */
const QUESTIONS: Record<Topic['topic'], string> = {
  watches: 'which Seikos do I have?',
  ranking: 'what did I wear most this year?',
  compare: 'which do I wear more, the Tank or the Santos?',
  wears: 'how often did I wear the Tank this year?',
  dates: 'when did I last wear the Tank?',
  about: 'tell me about the Tank',
  posts: 'show my posts from March',
  brands: 'which brands do I wear most?',
  people: 'who else has a Speedmaster?',
  year: 'my year in review',
  spreadsheet: 'export to a spreadsheet',
};

/** What to offer an operator whose message has one of these words. */
const ORDERS: [words: string, example: string][] = [
  ['sold sell selling traded borrowed loan', 'mark WATCH as sold'],
  ['rename name called', 'rename WATCH to Omega Speedmaster'],
  ['merge same duplicate', 'merge WATCH with WATCH'],
  ['split', 'split WATCH at POST as NAME'],
  ['cover', 'use image 2 of POST as cover'],
  ['hero', 'use image 2 as hero for POST'],
  ['price prices url', 'set product url of WATCH to URL'],
  ['note notes nickname reference strap set', 'set notes of WATCH to TEXT'],
  ['mute unmute spam advert adverts', 'mute "WORDS"'],
  ['hold release held', 'held'],
  ['hashtag hashtags collect collecting', 'also collect #TAG'],
  ['inbox accept dismiss', 'inbox'],
  ['remove delete hide', 'remove POST'],
  ['block', 'block HANDLE'],
  ['move', 'move POST to WATCH'],
  ['mark', 'mark POST as event'],
];

export function helpText(caller: Caller, tools: string[], hasBrain: boolean): string {
  return [
    hasBrain
      ? 'Ask in your own words, or use a command:'
      : 'I understand these commands and questions, and many like them:',
    HELP.flatMap(([tool, line, ...also]) =>
      tools.includes(tool) && may(caller, ...also) ? `- ${line}` : [],
    ).join('\n'),
    (tools.includes('findWatches') ? 'A `WATCH` is any part of its name, such as `the blue Aquis`. ' : '') +
      'A `POST` is an `ID` or words, such as `my last post` or `the Lisbon post`. ' +
      "An `ID` is a post's id, the start of it, its link on Bluesky or in the gallery, or its AT URI.",
  ].join('\n\n');
}

/** Short enough for one post. */
export function publicHelp(knowsWatches: boolean, takesCorrections: boolean): string {
  const correcting = knowsWatches && takesCorrections ? '"this is my Seiko SKX007" or ' : '';
  return [
    knowsWatches
      ? 'Ask me "how many Seikos?" or "what did I wear most this year?".'
      : 'Ask me "how many posts?".',
    `Under your own post, say ${correcting}"remove my post". To leave, say "opt out". I pass reports on to the moderators.`,
  ].join(' ');
}

/** The nearest thing that works, as a sentence. */
export function nearestExample(
  message: string,
  topic: Topic['topic'] | undefined,
  isOperator: boolean,
  knowsWatches: boolean,
): string {
  const words = wordsOf(message).map(({ text }) => text);
  const order = ORDERS.find(([cues]) => cues.split(' ').some((cue) => words.includes(cue)))?.[1];
  const isAsked = topic && (message.includes('?') || !order);
  const told =
    order ?? (/^(?:i|this|that|it|today)\b/i.test(message) ? "today's post is the Nomos" : undefined);
  const example = !knowsWatches ? QUESTIONS.posts : isAsked ? QUESTIONS[topic] : isOperator && told;
  return example
    ? `Try the likes of \`${example}\`, or say \`help\`.`
    : 'Say `help` to see what I understand.';
}
