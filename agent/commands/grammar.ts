import type { WatchNames } from '../../lib/classifier/classifier.ts';
import type { Kind } from '../../lib/collection/classification.ts';
import type { ToolCommand } from '../turn.ts';
import { endingRemover } from './ending.ts';

/** Stands for the post that a mention is under. */
export const THIS_POST = 'this';

/** These are no tools, so no model can say them. */
export type CodeWord = { word: 'help' } | { word: 'approve' | 'deny'; reason?: string };

export type Command = ToolCommand | CodeWord;

type Groups = Record<string, string | undefined>;

const A = '(?:(?:a|an|the) )?';
const POST = '(?:the )?(?:(?:posts?|id) )?';
const post = (name: string): string => `${POST}(?<${name}>(?:this|that) (?:one|post)|\\S+)`;
const NEXT_ID = '(?:,? and |, ?| & )(?!(?:as|to|an?|the):? )[^\\s,]+';
const POSTS = `${POST}(?<ids>(?:this|that) (?:one|post)|[^\\s,]+(?:${NEXT_ID})*)`;
const OF = '(?:(?:for|on|of|from) )?';
const AS = `,?(?: (?:as|to):?)? ${A}`;
const MARK = `(?:mark|set|tag|label|(?:re-?)?classify):? ${POSTS}${AS}`;
const HERO = `${A}hero(?: (?:image|picture|photo))?`;
const PICTURE = `${A}(?:image|picture|photo) #?(?<image>-?\\d+)`;
const SHOW = '(?:(?:show|list|get)(?: me)? )?(?:the )?';
const RULES = '(?:the )?house[ _-]?rules';

const call =
  (tool: string, args: (groups: Groups) => ToolCommand['args'] = () => ({})) =>
  (groups: Groups): ToolCommand => ({ tool, args: args(groups) });
const ids = (groups: Groups): { ids: string[] } => ({
  ids: `${groups.ids}`.split(/,? and |, ?| & /i).map(reference),
});
const id = (groups: Groups): { id: string } => ({ id: reference(`${groups.id}`) });
const followOn = call('setOverride', (groups) => ({
  ...ids(groups),
  kind: 'follow-on' satisfies Kind,
  references_post_id: reference(`${groups.first}`),
}));
const hero = call('setHero', (groups) => ({ ...id(groups), image: Number(groups.image) }));

/** The first that matches wins. */
const PHRASES: [pattern: string, build: (groups: Groups) => Command][] = [
  ['help|commands|what can you do', () => ({ word: 'help' })],
  ['undo(?: (?:that|it|(?:the |my )?last(?: change)?))?', call('undo')],
  ['(?:yes,? )?approved?(?: (?:it|that|this))?', () => ({ word: 'approve' })],
  ['(?:no,? )?(?:deny|denied)(?:[,:]? (?<reason>.+))?', ({ reason }) => ({ word: 'deny', reason })],

  [`${MARK}follow[ _-]?(?:on|up)(?: post)?,? (?:(?:of|to|for|from) )?${post('first')}`, followOn],
  [
    `merge ${post('id')} (?:into|with|and) ${post('first')}`,
    call('mergeWatches', (groups) => ({ ids: [reference(`${groups.id}`), reference(`${groups.first}`)] })),
  ],
  [
    `${MARK}(?<kind>event|family|other|follow[ _-]?on)(?: (?:post|shot|photo|picture))?`,
    call('setOverride', (groups) => ({
      ...ids(groups),
      kind: `${groups.kind}`.toLowerCase().replace(/^follow.*/, 'follow-on'),
    })),
  ],
  [
    `${MARK}(?:unique[ _-]?watch|unique|new watch)(?:(?:[,:]| -)? (?<name>.+))?`,
    call('setOverride', (groups) => ({
      ...ids(groups),
      kind: 'unique-watch' satisfies Kind,
      name: groups.name,
    })),
  ],
  [
    `(?:clear|remove|delete|reset)[ -]${A}(?:overrides?|corrections?):? ${OF}${POSTS}`,
    call('clearOverride', ids),
  ],
  [`(?:use|set|make) ${PICTURE} (?:as )?${HERO} ${OF}${post('id')}`, hero],
  [`(?:use|set|make) ${PICTURE} ${OF}${post('id')} (?:as )?${HERO}`, hero],
  [`(?:clear|remove|reset) ${HERO} ${OF}${post('id')}`, call('setHero', id)],

  [`${SHOW}${RULES}`, call('readMemory')],
  [`clear ${RULES}`, call('editMemory', () => ({ text: '', mode: 'replace' }))],

  [`${SHOW}(?:stats|statistics)`, call('getStats')],
  [`${SHOW}review(?: queue)?`, call('reviewQueue')],
  [`${SHOW}status`, call('getStatus')],
  [`${SHOW}audit(?: log)?`, call('auditLog')],
  [`${SHOW}history ${OF}${post('id')}`, call('watchHistory', id)],
  [`show(?: me)?:? ${post('id')}`, call('showPost', id)],
  [`search(?: for)?:? ${A}(?<query>.+)`, call('findPosts', ({ query }) => ({ query: unquote(`${query}`) }))],

  ['check[ -]now|check for new posts(?: now)?', call('checkNow')],
  ['import (?:(?:my|the) )?(?:history|old(?:er)? posts)', call('importHistory')],
  [
    'import (?:the )?(?:history|old(?:er)? posts) of (?<handle>\\S+)',
    call('importHistory', ({ handle }) => ({ handle })),
  ],
  ['(?:stop|cancel) (?:the )?import', call('importHistory', () => ({ stop: true }))],
  ['rebuild(?:[ -](?:the )?canonical(?: list)?)?', call('rebuildCanonical')],
  ['re-?classify (?:all(?: (?:the )?posts)?|everything)', call('reclassifyAll')],
  [
    're-?classify (?:all(?: (?:the )?posts)?|everything),? including model verdicts',
    call('reclassifyAll', () => ({ replaceModelVerdicts: true })),
  ],
  [`re-?classify:? ${POSTS}`, call('classifyWatch', (groups) => ({ ...ids(groups), again: true }))],
  [`(?:remove|delete):? ${POSTS}`, call('removePost', ids)],
  ['block (?:the )?(?:author )?(?<author>\\S+)', call('blockAuthor', ({ author }) => ({ author }))],
  ['unblock (?:the )?(?:author )?(?<author>\\S+)', call('unblockAuthor', ({ author }) => ({ author }))],
];

/** These end in the operator's own text, which keeps its lines and punctuation. */
const DICTATIONS: [pattern: string, build: (groups: Groups) => Command][] = [
  [`(?:add|new) ${A}(?:house )?rule:|house rule:`, call('editMemory', ({ text }) => ({ text }))],
  [`set ${RULES}(?: to)?:?`, call('editMemory', ({ text }) => ({ text, mode: 'replace' }))],
  ['post (?:to|on) bluesky:', call('postToBluesky', ({ text }) => ({ text }))],
];

const phrases = PHRASES.map(([pattern, build]) => ({ pattern: new RegExp(`^(?:${pattern})$`, 'i'), build }));
const dictations = DICTATIONS.map(([pattern, build]) => ({
  pattern: new RegExp(`^(?:${pattern})\\s+(?<text>\\S.*)$`, 'is'),
  build,
}));

const OPENING = /^(?:@\S+\s+|[/"'“‘`*]+|(?:please|hey|hi|ok|okay|(?:can|could|would) you)[,!]?\s+)+/i;
const withoutClosing = endingRemover(/[\s.,:;!?…*]|\b(?:please|thanks|thank you)/i);
/** How people sign a post off. In a search these are the words to look for. */
const withoutFlourish = endingRemover(
  /\p{Extended_Pictographic}|\p{Emoji_Modifier}|[\u200d\ufe0f]| #\p{L}[\p{L}\p{N}_]*| /u,
);
const withoutClosingMarks = endingRemover(/["'”’>)\],:;]/);
/** Set aside only for a second try, since a list of ids needs its commas and a name keeps its own. */
const PAUSES = /[,:;](?= )| [-—](?= )/g;
const QUOTED_KIND = /["'“‘](event|family|other|follow-on|unique-watch)["'”’]/i;
/** In "mark A as unique-watch and remove B", the rest of the sentence is not a watch's name. */
const SECOND_ORDER =
  /^(?:and|but|because|since|if|not|it|of)\b|\b(?:mark \S+ as|remove|reclassify|then|because)\b|\b3[a-z2-7]{12}\b/i;
const LONGEST_PHRASE = 2000;

export function parseCommand(message: string, names: Pick<WatchNames, 'split'>): Command | null {
  const trimmed = message.trim();
  const dictated = firstMatch(dictations, trimmed.replace(/^please,?\s+/i, ''));
  if (dictated || trimmed.length > LONGEST_PHRASE) return dictated;

  const quoted = /["'“‘]/.test(OPENING.exec(trimmed)?.[0] ?? '');
  const plain = trimmed
    .replace(OPENING, '')
    .replace(/`|\*\*/g, '')
    .replace(/[\u2010-\u2013]/g, '-')
    .replace(/\s+/g, ' ')
    .replace(/ (…|\.{3})/g, '$1')
    .replace(QUOTED_KIND, '$1');
  const words = withoutClosing(/^search\b/i.test(plain) ? plain : withoutFlourish(plain));
  const phrase = quoted ? withoutClosing(words.replace(/["'”’]$/, '')) : words;
  const command = firstMatch(phrases, phrase) ?? firstMatch(phrases, phrase.replace(PAUSES, ''));
  if (!command || !('tool' in command) || !('name' in command.args)) return command;
  const { name, ...args } = command.args;
  if (typeof name !== 'string') return { ...command, args };
  return SECOND_ORDER.test(name) ? null : { ...command, args: { ...args, ...names.split(unquote(name)) } };
}

function firstMatch(rules: typeof phrases, text: string): Command | null {
  for (const { pattern, build } of rules) {
    const match = pattern.exec(text);
    if (match) return build(match.groups ?? {});
  }
  return null;
}

function reference(word: string): string {
  if (/^(?:this|that|it)(?: one| post)?$/i.test(word)) return THIS_POST;
  return withoutClosingMarks(word.replace(/^["'“‘<([]+/, ''));
}

function unquote(text: string): string {
  return /^["'“‘](.+?)[.!]?["'”’]$/.exec(text)?.[1] ?? text;
}
