import { type Order, type Rule, unlessAsked } from './orders.ts';
import type { Slots } from './slots.ts';
import { looksLikeId, type Word } from './words.ts';

// What a moderator says to keep spam out.

const SHOW = 'show_me|show|list|list_me|get|the?';
const POSTS = 'posts|post|anything|everything';
const SAYING =
  'that_say|that_says|which_say|saying|that_contain|that_contains|containing|that_mention|that_mentions|mentioning|with_the_word|with_the_words|with_the_phrase|with_words|with_word';
const PEOPLE = 'everyone|everybody|anyone|anybody|whoever|all|accounts|authors|users|people';
const ACCOUNT = 'account|author|user|seller|spammer|person|guy|one|post';
const ACCOUNTS = 'these_accounts|these|the_following|author|authors|account|accounts|user|users';
const THEM = 'them|them_all|all_of_them|these|those|all_these|all_those|the_results|their_authors';
const NEWCOMERS =
  'new_authors|new_author|new_accounts|new_users|new_members|new_posters|new_people|newcomers|first_posts|first_time_posters';
const FOR_APPROVAL =
  'for_approval|for_review|for_moderation|until_approved|until_i_approve|from_now_on|for_now?';
const HELD = 'held|on_hold|waiting';
const SPAM = 'spam|scam|spammer';
const BLOCK = 'block|ban';
const LIFT = 'remove|lift|clear|end|cancel|turn_off';
const MUTED_WORDS = 'muted_words|muted_list|mute_list|mutes';

const order = (tool: string, args: (s: Slots) => Order['args'] | false): Rule[1] =>
  unlessAsked((s) => {
    const given = args(s);
    return given && { tool, args: given };
  });
const holding = (args: (s: Slots) => Order['args'] | false): Rule[1] => order('holdPosts', args);
const block = (author: string): Rule[1] => order('blockAuthor', () => ({ author }));
const list =
  (name: string): Rule[1] =>
  () => ({ tool: 'listHeld', args: { list: name } });

const QUOTED = /(?<![\p{L}\p{N}])["“„«'‘](.{1,200}?)["”“»'’](?![\p{L}\p{N}])/gu;
/** Unless quotes say otherwise, these are a remark, an exception, a time limit or a second order. */
const NO_PHRASES = [
  /^(?:is|was|does|did)(?:n['’]?t)?\b/i,
  /^(?:all|everything|nothing|everyone|everybody|nobody)$/i,
  /\s(?:except|unless|but not|apart from|until)\s/i,
  /\sfor (?:an?|one|two|three|\d{1,3}) (?:hour|day|week|month)s?$/i,
  /(?:,|\band|\bthen) (?:block|ban|remove|delete|hide|release|hold|mute|unmute)\s/i,
];

/** Phrases in quotes, or else between commas or on lines of their own. False if they are a second thought. */
function phrasesIn(s: Slots): string[] | false {
  const text = s.list();
  const quoted = Array.from(text.matchAll(QUOTED), ([, phrase = '']) => phrase.trim());
  const rest = text.replace(QUOTED, '').replace(/\b(?:and|or|please|thanks|too)\b/gi, '');
  if (quoted.length > 0) return !/[\p{L}\p{N}]/u.test(rest) && quoted;
  if (NO_PHRASES.some((pattern) => pattern.test(text))) return false;
  const parts = text.split(/,(?!\d{3}\b)|[;\n，、]/);
  // "Buy and sell" is one phrase, but "wts, wtb and wtt" are three.
  const last = parts.length > 1 && !text.includes('\n') ? parts.pop()?.split(/ (?:and|or) /i) : undefined;
  const phrases = [...parts, ...(last ?? [])]
    .map((each) =>
      each
        .trim()
        .replace(/[.!?]$/, '')
        .replace(/^(?:and|or|[-*•]) /i, ''),
    )
    .filter(Boolean);
  return phrases.length > 0 && phrases;
}

const withPhrases = (field: string) => (s: Slots) => {
  const phrases = phrasesIn(s);
  return phrases && { [field]: phrases };
};
const [mute, unmute] = [holding(withPhrases('mute')), holding(withPhrases('unmute'))];

/** These end in the words to mute, which may be any. */
export const MUTING: Rule[] = [
  ['mute list', list('muted')],
  [`mute|hide|hold|block|filter_out|filter|ban all|any|every? ${POSTS} ${SAYING} {text}`, mute],
  [`mute|hold all|any|every? ${POSTS} with {text}`, mute],
  ['mute|block|ban|filter_out word|words|phrase|phrases|keyword|keywords {text}', mute],
  ['mute {text}', mute],
  [`unmute|un_mute|allow|stop_hiding|stop_holding all? ${POSTS} ${SAYING} {text}`, unmute],
  ['unmute|un_mute|stop_muting|unblock|unban word|words|phrase|phrases|keyword|keywords {text}', unmute],
  ['unmute|un_mute|stop_muting {text}', unmute],
  [`${LIFT} mute on|of|for {text}`, unmute],
  // An emoji is no word.
  ['mute', mute],
  ['unmute', unmute],
  [
    `${BLOCK} all|every|any? ${PEOPLE}|account who|that? has|have? posted|posts|post|posting|said|says|say|saying|wrote|mentioned|mentions|mentioning {text}`,
    order('blockAuthor', withPhrases('saying')),
  ],
];

const isAddress = (text: string): boolean => /\w[.:]\w|^\d+$/.test(text) || looksLikeId(text);

/** Handles, DIDs, links and ids need no commas between them. */
function pasted(s: Slots, slot: string): string[] | false {
  const isLineNumber = ({ text, gap }: Word): boolean => /^\d+$/.test(text) && gap.includes('\n');
  const words = s.words(slot).filter((word) => word.text !== 'and' && !isLineNumber(word));
  return words.length > 1 && words.every(({ text }) => isAddress(text)) && s.eachWord(words);
}

const accounts = (s: Slots): Order['args'] => {
  const authors = pasted(s, 'author') || s.refs('author');
  return authors.length > 1 && authors.some(isAddress) ? { authors } : { author: s.ref('author') };
};

/** These take a list, so they are read in a message of any length. */
export const LISTS: Rule[] = [
  [`${BLOCK} ${ACCOUNTS}? {author}`, order('blockAuthor', accounts)],
  [`unblock|un_block|unban ${ACCOUNTS}? {author}`, order('unblockAuthor', accounts)],
  [
    'release posts|post|number? {posts}',
    holding((s) => ({ release: pasted(s, 'posts') || s.refs('posts') })),
  ],
  [
    'remove|delete|hide {posts}',
    order('removePost', (s) => {
      const ids = pasted(s, 'posts');
      return ids !== false && ids.every(looksLikeId) && { ids };
    }),
  ],
];

export const MODERATION: Rule[] = [
  [`${SHOW} ${HELD} posts|list|queue?`, list('held')],
  [`${SHOW} posts ${HELD}`, list('held')],
  [
    `what|anything|what_posts|which_posts|how_many_posts|how_many is|are? being? held|on_hold now?`,
    list('held'),
  ],
  [`is_anything|are_any_posts|any|are_there_any held|on_hold posts?`, list('held')],
  ['are|is we|you|it holding new_authors|everything|anything|posts', list('held')],
  [`${SHOW} muted|mutes words|phrases|list?`, list('muted')],
  ['what|what_words|which_words|which_phrases is|are|have_i|have_we|did_i|did_we muted|mute', list('muted')],
  ['is|are {words} still? muted', list('muted')],
  ['is|are {authors} still? blocked|banned', list('blocked')],
  [`${SHOW} blocked|blocks|banned|block_list|blocklist accounts|authors|users|people|list?`, list('blocked')],
  [
    'who|which_accounts|which_authors|how_many_accounts|how_many_authors is|are|have_i|have_we|did_i|did_we blocked|banned|block',
    list('blocked'),
  ],

  [
    `hold all? posts_from|posts_by|posts_of? ${NEWCOMERS} 's? posts? ${FOR_APPROVAL}`,
    holding(() => ({ hold: 'new authors' })),
  ],
  [
    `hold everything|all|all_posts|every_post|all_new_posts|new_posts|every_new_post ${FOR_APPROVAL}`,
    holding(() => ({ hold: 'everything' })),
  ],
  ['hold nothing|none|no_posts', holding(() => ({ hold: 'nothing' }))],
  [`stop holding posts|everything|anything|${NEWCOMERS}?`, holding(() => ({ hold: 'nothing' }))],
  [`${LIFT} hold`, holding(() => ({ hold: 'nothing' }))],
  [`add {value} to ${MUTED_WORDS}`, holding((s) => !s.value().includes(',') && { mute: [s.value()] })],
  [`remove {value} from ${MUTED_WORDS}`, holding((s) => ({ unmute: [s.value()] }))],
  [`release all|everything|all_posts ${HELD}? posts?`, holding(() => ({ release: ['held'] }))],
  [`release|approve|approve_all ${HELD} posts?`, holding(() => ({ release: ['held'] }))],
  [`release ${THEM}`, holding(() => ({ release: ['them'] }))],
  [
    'release posts|post|number|numbers? {numbers}',
    holding((s) => ({ release: s.numbers('numbers').map(String) })),
  ],
  [
    `release all|everything|posts|all_posts by|from|of {author}`,
    holding((s) => ({ release: [s.ref('author')] })),
  ],
  ['let this|it|that one|post? through|in', holding(() => ({ release: ['this'] }))],
  [`remove|delete all|everything? ${HELD} posts?`, order('removePost', () => ({ ids: ['held'] }))],
  [`remove|delete|hide ${THEM}`, order('removePost', () => ({ ids: ['them'] }))],

  [`${BLOCK} ${THEM} accounts|authors?`, block('them')],
  [`${BLOCK} everyone|everybody|all? who_is? ${HELD} accounts|authors?`, block('held')],
  [`${BLOCK} this|that|him|her ${ACCOUNT}?`, block('this')],
  [`this_is|that_is|it_is|more? ${SPAM} account|post?`, block('this')],
  [`this_is|that_is|it_is? ${SPAM} ${BLOCK} this|it|them|him|her? ${ACCOUNT}?`, block('this')],
  [
    `this_is|that_is|it_is? ${SPAM} remove|delete|hide this|it post?`,
    order('removePost', () => ({ ids: ['this'] })),
  ],
  [`mark|flag|report {author} as ${SPAM}`, order('blockAuthor', accounts)],
  [
    `${BLOCK} {author} for|as|he_'s|he_is|she_'s|she_is|they_are|it_is ${SPAM}|spamming|spammers`,
    order('blockAuthor', accounts),
  ],
  ['add {author} to block_list|blocklist', order('blockAuthor', accounts)],
  [`${LIFT} ${BLOCK} on|of|for {author}`, order('unblockAuthor', accounts)],
  ['remove {author} from block_list|blocklist', order('unblockAuthor', accounts)],
  ...LISTS,
];
