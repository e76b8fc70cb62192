import { expect, test } from 'vitest';
import { parseOrder } from '../../../agent/language/parse-order.ts';
import { Calendar } from '../../../agent/language/periods.ts';
import { loadCatalogue } from '../../../lib/classifier/catalogue/load.ts';
import { watchNames } from '../../../lib/classifier/names.ts';

const context = { names: watchNames(loadCatalogue()), calendar: new Calendar('UTC') };
const parse = (message) => parseOrder(message, context);
const HANDLES = Array.from({ length: 500 }, (_, n) => `seller-${n}.bsky.social`);

const WAYS = [
  [
    'holdPosts',
    { mute: ['for sale'] },
    'mute for sale|Mute: for sale.|please mute "for sale"|mute for sale, please|can you mute ‘for sale’?|hide posts that say for sale|hide all posts containing “for sale”|mute the phrase for sale|block posts that mention for sale|hold anything with the words for sale|mute for sale, thank you|mute for sale too|mute "for sale" from now on|Could you mute for sale for me?|add for sale to the muted words',
  ],
  [
    'holdPosts',
    { mute: ['wts', 'dm me'] },
    'mute wts, dm me|mute "wts" and "dm me"|mute\n- wts\n- dm me|mute wts, and dm me',
  ],
  ['holdPosts', { mute: ['wts', 'wtb', 'wtt'] }, 'mute wts, wtb and wtt|mute wts, wtb, or wtt as well'],
  ['holdPosts', { mute: ['buy and sell'] }, 'mute buy and sell'],
  ['holdPosts', { mute: ['dm for me'] }, 'mute "dm for me"'],
  ['holdPosts', { mute: ['#forsale'] }, 'mute #forsale'],
  ['holdPosts', { mute: ['💰'] }, 'mute 💰'],
  ['holdPosts', { mute: ['$1,000'] }, 'mute $1,000'],
  ['holdPosts', { mute: ["don't miss out"] }, 'mute don\'t miss out|mute "don\'t miss out"'],
  ['holdPosts', { mute: ['出售'] }, 'mute 出售'],
  [
    'holdPosts',
    { unmute: ['for sale'] },
    'unmute for sale|stop muting "for sale"|allow posts that say for sale|remove the mute on for sale|remove "for sale" from the muted words',
  ],
  [
    'holdPosts',
    { hold: 'new authors' },
    'hold new authors|Hold new authors for approval.|hold posts from new accounts',
  ],
  ['holdPosts', { hold: 'everything' }, 'hold everything|hold all new posts for review'],
  [
    'holdPosts',
    { hold: 'nothing' },
    'hold nothing|stop holding new authors|turn off the hold|let’s lift the hold',
  ],
  ['holdPosts', { release: ['1', '2', '3'] }, 'release 1-3|release 1–3|release 1 to 3|release #1, 2-3'],
  ['holdPosts', { release: ['ann.test'] }, 'release all from ann.test|release the posts by ann.test'],
  ['answerRequests', { ids: [1, 2, 5], accept: false }, 'dismiss 1-2 and 5|reject requests 1, 2, 5'],
  ['setHashtags', { hashtags: ['WatchSky'] }, 'add the hashtag WatchSky please'],
  [
    'setHashtags',
    { hashtags: ['#WatchSky'] },
    'can you collect #WatchSky from now on?|collect #WatchSky, thank you',
  ],
  [
    'setPriceSource',
    { watch: 'the PRX', field: 'product_url', value: '' },
    'set product url of the PRX to ""|set the product URL of the PRX to “”.',
  ],
  ['unblockAuthor', { author: 'eve.test' }, 'lift the block on eve.test|remove eve.test from the block list'],
  [
    'holdPosts',
    { release: ['3mkv', '3mkx'] },
    'release 3mkv, 3mkx|release 3mkv 3mkx|release posts 3mkv and 3mkx',
  ],
  ['holdPosts', { release: ['1', '3'] }, 'release 1, 3|release 1 and 3|release 1,3'],
  [
    'holdPosts',
    { release: ['held'] },
    'release all|release all held posts|approve all held posts|release everything',
  ],
  ['holdPosts', { release: ['this'] }, 'release this|let this through'],
  [
    'listHeld',
    { list: 'held' },
    "held|show held posts|what's held?|how many posts are held?|is anything held?",
  ],
  [
    'listHeld',
    { list: 'muted' },
    'what is muted?|muted|list muted words|which words are muted?|mute list|is replica muted?',
  ],
  [
    'listHeld',
    { list: 'blocked' },
    "who is blocked?|who's blocked|blocked|list blocked accounts|who have I blocked?|is eve.test blocked?",
  ],
  [
    'blockAuthor',
    { author: 'eve.test' },
    'block eve.test|block author eve.test|ban eve.test|could you block eve.test?|block eve.test for spam|block eve.test, she’s a spammer',
  ],
  [
    'blockAuthor',
    { authors: ['a.test', 'did:plc:b'] },
    'block a.test, did:plc:b|block a.test and did:plc:b|block these accounts:\n1. a.test\n2. did:plc:b',
  ],
  ['blockAuthor', { authors: HANDLES }, `block ${HANDLES.join(', ')}|block ${HANDLES.join('\n')}`],
  [
    'blockAuthor',
    { saying: ['super clone'] },
    "block everyone who posted 'super clone'|block all accounts that say super clone",
  ],
  ['blockAuthor', { author: 'them' }, 'block them|block them all|block these accounts'],
  [
    'blockAuthor',
    { author: 'this' },
    'spam|@bot.test SPAM!|this is spam|block this|block this account|spam, block them',
  ],
  ['unblockAuthor', { authors: HANDLES }, `unblock ${HANDLES.join(', ')}`],
  ['removePost', { ids: ['this'] }, 'hide this|hide this post'],
  ['removePost', { ids: ['held'] }, 'remove all held posts'],
];

test.each(
  WAYS.flatMap(([tool, args, ways]) => ways.split('|').map((way) => [way.slice(0, 60), way, { tool, args }])),
)('%j', (_, message, order) => expect(parse(message)).toEqual(order));

test.each([
  'spam?',
  'is this spam?',
  'this is not spam',
  'not spam',
  "don't block this",
  'do not mute for sale',
  'should I mute for sale?',
  'mute for sale?',
  'mute "for sale" if it gets worse',
  'mute is not working',
  'mute everything',
  'mute replica for a week',
  'mute replica until Monday',
  'mute replica and block the seller',
  'mute replica, then release all',
  'accept 3?',
  'dismiss all?',
  'dismiss 3-1',
  'collect #WatchSky?',
  'Watch on #WatchSky',
  'post the round-up?',
  'hold everything?',
  'hold on',
  'never hold new authors',
  'release all?',
  'block them?',
  'block eve.test?',
  'block a.test but not b.test',
  "block everyone who posted 'super clone' except ann.test",
  'block everyone who posted super clone except ann.test',
])('%j changes nothing', (message) => expect(parse(message)).toBeUndefined());
