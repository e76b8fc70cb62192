import type { Kind } from '../../lib/collection/classification.ts';
import type { Status } from '../../lib/collection/watch.ts';
import type { Period } from './periods.ts';
import type { Phrase, Phrases, Tag } from './phrases.ts';
import type { During, WatchOrder } from './select.ts';
import { type Word, wordSet, wordsOf } from './words.ts';

const DETAILS = [
  'reference',
  'year',
  'strap',
  'nickname',
  'notes',
  'privateNotes',
  'status',
  'price',
] as const;
export type Detail = (typeof DETAILS)[number];

export type Topic =
  | { topic: 'watches'; during?: Exclude<During, 'there'>; isCount?: boolean; fewest?: number; most?: number }
  | { topic: 'ranking'; order: WatchOrder | 'popular'; limit: number }
  | { topic: 'compare'; by: 'wears' | 'watches' | 'first' | 'newest' | 'last-worn'; wantsLess?: boolean }
  | { topic: 'wears' }
  | { topic: 'dates'; event: 'first-worn' | 'last-worn' | 'all' }
  | { topic: 'about'; details: Detail[] }
  | { topic: 'posts'; kind?: Kind; isCount?: boolean; oldestFirst?: boolean; limit?: number }
  | { topic: 'brands'; byWears: boolean; wantsLeast: boolean; limit?: number }
  | { topic: 'people'; by?: 'posts' | 'watches'; others?: boolean; isCount?: boolean; limit?: number }
  | { topic: 'year' }
  | { topic: 'spreadsheet' };

/** What narrows a question, besides whose it is. */
interface Narrowing {
  /** One for each thing that is compared or asked about: "the Tank or the Santos" has two. */
  subjects: Phrase[][];
  /** It speaks of the post above, or of what the last reply named. */
  isThis: boolean;
  period?: Period;
  status?: Status;
  /** "Ever": watches that have gone count too. */
  isEver: boolean;
  saysHave: boolean;
}

export type Question = Topic & Narrowing;

const SHORT_LIST = 5;
const LONGEST_LIST = 50;
const KINDS = ['family', 'event', 'other', 'follow-on'] as const;
const ASKING: Tag[] = ['what', 'about', 'count', 'size', 'any', 'times', 'howMuch', 'when', 'who'];
const ORDER_VERBS = wordSet(
  'mark set change remove delete clear block unblock merge move split rename use undo add sell hide never',
);
/** A question may begin with one of these. */
const VERBS = wordSet('is are was were am do does did have has got');
const BEFORE_A_HASHTAG = wordSet(
  'in on under with for from to of tagged hashtag tag has use used uses using',
);
const PRAISE =
  /^(?:i |what an? |so |very |really )?(?:love|lovely|nice|gorgeous|beautiful|stunning|great|wow|cool|amazing|awesome|thank|hi|hey|hello|good)/i;

/** A message without the praise, greetings, hashtags and mentions around its question. */
export function withoutSmallTalk(message: string): string {
  const sentences = message
    .replace(/^(?:\s*@\S+(?<!['’]s)\s)+/, '')
    .replace(/#\p{L}\S*/gu, '')
    .split(/(?<=[?!]|\w[a-z\d]\.)\s+|\n/);
  const kept = sentences.filter(
    (sentence) => sentences.length === 1 || sentence.includes('?') || !PRAISE.test(sentence.trim()),
  );
  return kept
    .map((sentence) => sentence.replace(/ before(?=\W{0,3}$)/i, ''))
    .join(' ')
    .trim();
}

/** A hashtag that is part of the question, and no sign-off: "how many #WatchSky posts?", "who posts in #WatchSky?" */
export function hashtagAskedOf(message: string): string | undefined {
  const words = wordsOf(message);
  const isTag = (word?: Word): boolean => /^#\p{L}/u.test(word?.text ?? '');
  const tag = words.find((word, at) => {
    const [before, after] = [words[at - 1], words[at + 1]];
    if (!isTag(word) || !before || isTag(before) || /[.!?\n]/.test(word.gap)) return false;
    return (
      BEFORE_A_HASHTAG.has(before.text) ||
      message[word.end] === '?' ||
      (after?.gap === ' ' && !isTag(after) && !word.gap.includes(','))
    );
  });
  return tag && message.slice(tag.start + 1, tag.end);
}

/** It tells or orders something that no order took, so its words must not be answered as a question. */
export function isStatement(text: string, p: Phrases): boolean {
  const words = wordsOf(text)
    .map((word) => word.text)
    .filter((word) => word !== 'please');
  const [first = '', second] = words;
  if (
    ORDER_VERBS.has(first) ||
    (first === 'do' && second === 'not') ||
    (first === 'should' && !p.has('wear'))
  )
    return true;
  if (
    text.includes('?') ||
    p.has('what', 'about', 'count', 'size', 'howMuch', 'when', 'who') ||
    /^(?:how|any)/.test(first)
  )
    return false;
  return first === 'i' || (!VERBS.has(first) && words.some((word) => ['is', 'was', 'am'].includes(word)));
}

/** The whole question that "and last year?" or "what about the Tank?" stands for. */
export function followUp(p: Phrases, earlier: string, itsPhrases: Phrases): string | undefined {
  const [opening, ...rest] = p.all;
  const [change, another] = rest.filter(({ tag }) => tag !== 'whatAbout' && tag !== 'me');
  if (!change || another || (opening?.tag !== 'and' && opening?.tag !== 'whatAbout')) return undefined;
  const [old, second] = itsPhrases.all.filter(({ tag }) => tag === change.tag);
  if (second || !['period', 'words'].includes(change.tag)) return undefined;
  if (old) return earlier.slice(0, old.start) + change.text + earlier.slice(old.end);
  return change.tag === 'period' ? `${earlier} ${change.text}` : undefined;
}

/** Takes from the phrases what the question means. What it leaves there was not understood. */
export function parseQuestion(p: Phrases): Question | undefined {
  // A watch that has gone unworn has not gone.
  if (p.has('neglected', 'longest', 'wear')) p.drop(({ text }) => /^gone$/i.test(text));
  if (p.has('should')) p.drop(({ text }) => /^(?:today|tonight|tomorrow|next|this \w+)$/i.test(text));
  const subjects = subjectsIn(p);
  // "Who else has one?" and "how many times this year?" go on from the last reply.
  const goesOn = p.has('who')
    ? p.has('else') && p.has('watch')
    : p.has('times') &&
      !p.has('posted', 'post', 'each', 'watch', 'watches', 'most', 'least', 'number', 'rank');
  if (p.all[0]?.tag === 'and') return undefined;
  if (p.take('whatAbout') && subjects.length === 0) return undefined;
  const isThis = p.take('this', 'id') || (goesOn && subjects.length === 0);
  const topic = topicOf(p, subjects.length, isThis);
  if (!topic) return undefined;
  const isCard = topic.topic === 'about' || topic.topic === 'dates';
  const takesPeriod = !(
    topic.topic === 'about' ||
    topic.topic === 'spreadsheet' ||
    (topic.topic === 'watches' && !topic.during)
  );
  const status = isCard || topic.topic === 'year' ? undefined : statusIn(p);
  p.take('what', 'any', 'watch', 'watches', 'and');
  return {
    ...topic,
    subjects,
    isThis,
    status,
    isEver: p.take('ever'),
    saysHave: p.take(
      'have',
      'get',
      ...(['watches', 'brands', 'people', 'about'].includes(topic.topic) ? (['now'] as const) : []),
    ),
    period: takesPeriod ? periodIn(p) : undefined,
  };
}

/** What has not been worn "since last year" was last worn in that year. */
function periodIn(p: Phrases): Period | undefined {
  const { period, text = '' } = p.takeOne('period') ?? {};
  if (!p.has('not') || !/^since (?:last year|\d{4})$/i.test(text)) return period;
  return { from: `${Number(period?.from?.slice(0, 4)) + 1}-01-01` };
}

function subjectsIn(p: Phrases): Phrase[][] {
  const subjects: Phrase[][] = [[]];
  for (const [at, phrase] of p.all.entries()) {
    const isNext =
      phrase.tag === 'words' &&
      p.all[at - (p.all[at - 1]?.tag === 'me' ? 2 : 1)]?.tag === 'words' &&
      (phrase.afterComma || p.says(/^compare$/i));
    if (isNext || ['and', 'compare', 'over', 'under'].includes(phrase.tag)) subjects.push([]);
    if (phrase.tag !== 'words') continue;
    // "The black BB58 or the navy one."
    const earlier = subjects.findLast(({ length }) => length > 0)?.at(-1);
    const isElliptic =
      earlier?.text.includes(' ') &&
      subjects.at(-1)?.length === 0 &&
      /^one$/i.test(p.all[at + 1]?.text ?? '');
    subjects
      .at(-1)
      ?.push(
        isElliptic ? { ...phrase, text: `${phrase.text} ${earlier?.text.replace(/^\S+ /, '')}` } : phrase,
      );
  }
  p.take('words');
  return subjects.filter(({ length }) => length > 0);
}

function statusIn(p: Phrases): Status | undefined {
  if (p.negates('sold')) return p.take('not', 'sold', 'own') ? 'owned' : undefined;
  if (p.negates('own')) return p.take('not', 'own') ? 'sold' : undefined;
  if (p.has('sold', 'borrowed')) return p.takeOne('sold', 'borrowed')?.tag as Status;
  return p.take('own') && !p.has('ever') ? 'owned' : undefined;
}

function topicOf(p: Phrases, subjects: number, isThis: boolean): Topic | undefined {
  const isAbout = subjects > 0 || isThis;
  if (p.take('yearInReview')) return { topic: 'year' };
  if (p.take('spreadsheet')) return { topic: 'spreadsheet' };
  if (p.has('who')) return people(p, isAbout);
  if (subjects > 1 && p.has('compare', 'more', 'less', 'over', 'under')) return comparison(p);
  if (p.has('brand'))
    return isAbout && !p.has('most', 'count') && p.take('brand')
      ? { topic: 'about', details: [] }
      : brands(p);
  if (p.has('year') && p.has('arrive', 'get', 'sold', 'first') && isAbout)
    return p.take('year') ? dates(p) : undefined;
  if (p.has(...DETAILS) && isAbout) {
    if (p.has('privateNotes', 'price')) p.take('howMuch');
    p.take('about', 'wear');
    return { topic: 'about', details: p.takeAll(...DETAILS).map(({ tag }) => tag as Detail) };
  }
  if (
    isAbout &&
    p.all.every(({ tag }) => ['howMuch', 'words', 'this', 'me'].includes(tag)) &&
    p.take('howMuch')
  )
    return { topic: 'about', details: ['price'] };
  if (p.has('should')) return suggestion(p);
  if (p.negates('wear', 'posted', 'post') || p.has('neglected', 'longest')) return unworn(p);
  if (
    (p.has('once') || p.follows('number', 'times', 'posts', 'wear')) &&
    !p.has('first', 'last') &&
    !p.has('most', 'least')
  )
    return byTimes(p);
  if (p.has('most', 'least', 'rank', 'popular')) return ranking(p);
  if (p.has('times') || (p.has('howMuch') && p.has('wear'))) {
    p.take('times', 'howMuch', 'wear', 'posted', 'post');
    if (isAbout) return { topic: 'wears' };
    return p.take('each')
      ? { topic: 'ranking', order: 'worn', limit: LONGEST_LIST }
      : { topic: 'posts', isCount: true };
  }
  const isOfPosts = p.has('posts', ...KINDS) || (p.has('post', 'posted') && !p.has('watch', 'watches'));
  if (
    (p.has('when') ||
      (p.has('first', 'last') && p.has('wear', 'posted') && subjects > 0 && !p.has(...ASKING))) &&
    isAbout &&
    !p.has('family', 'event', 'watches')
  )
    return dates(p);
  if (isThis && p.has('count') && p.take('posts'))
    return p.take('count', 'posted') ? { topic: 'wears' } : undefined;
  if (isThis && !p.has('count', 'period', 'last') && !p.has('watches', 'posts')) {
    if (p.has('first', 'posted', 'arrive', 'wear')) return dates(p);
    p.take('about', 'post', 'sold', 'own', 'borrowed');
    return { topic: 'about', details: [] };
  }
  if (p.has('first') && p.has('posted') && p.all.every(({ tag }) => tag === 'first' || tag === 'posted'))
    return dates(p);
  if (isOfPosts && !(p.has('posted') && subjects > 0 && !p.has('post', 'posts'))) return posts(p);
  if (p.has('first', 'last', 'oldest') || (p.has('lately') && !p.has('period'))) return byTime(p);
  return watches(p, subjects);
}

function limitIn(
  p: Phrases,
  otherwise = p.has('watches') && !p.has('watch') && !p.says(/^which.* of$/i) ? SHORT_LIST : 1,
): number {
  return Math.min(Number(p.takeOne('number')?.text ?? otherwise), LONGEST_LIST);
}

function people(p: Phrases, isAbout: boolean): Topic {
  const isOfPosts =
    p.take('posted', 'post', 'posts') || p.takeAll('who').some(({ text }) => /poster/i.test(text));
  p.take('who', 'wear');
  const by = p.take('most', 'rank') ? (isOfPosts || p.has('wear') ? 'posts' : 'watches') : undefined;
  return {
    topic: 'people',
    by,
    others: isAbout && p.take('else'),
    isCount: p.take('count'),
    limit: by && limitIn(p, SHORT_LIST),
  };
}

function comparison(p: Phrases): Topic {
  const wantsLess = p.take('less', 'under', 'least');
  const isWorn = p.take('wear', 'posted', 'post', 'posts', 'times');
  p.take('compare', 'more', 'over', 'most');
  const end = p
    .takeOne('first', 'last', 'lately', ...(isWorn ? [] : (['longest'] as const)))
    ?.tag.replace('longest', 'first');
  if (end) p.take('arrive');
  if (end)
    return { topic: 'compare', by: end === 'first' ? 'first' : isWorn ? 'last-worn' : 'newest', wantsLess };
  const isCounted = p.take('count') || p.has('more', 'less', 'over', 'under', 'own', 'have');
  return { topic: 'compare', by: !isWorn && isCounted ? 'watches' : 'wears', wantsLess };
}

function brands(p: Phrases): Topic {
  const isLeader = p.take('most', 'popular') && !p.says(/^(?:brand|maker)s$/i);
  p.take('brand', 'count', 'rank');
  const byWears = p.take('wear', 'posted', 'post', 'posts');
  return {
    topic: 'brands',
    byWears,
    wantsLeast: p.take('least'),
    limit: p.has('number') || isLeader ? limitIn(p, 1) : undefined,
  };
}

function unworn(p: Phrases): Topic | undefined {
  const isNegated = p.negates('wear', 'posted', 'post');
  if (!isNegated && !p.has('neglected')) {
    if (p.has('when') && p.take('when', 'wear', 'last', 'longest'))
      return { topic: 'ranking', order: 'unworn', limit: limitIn(p) };
    return p.has('have', 'own') && p.take('longest')
      ? { topic: 'ranking', order: 'first', limit: limitIn(p) }
      : undefined;
  }
  // Every watch has been worn once, so "never" needs a period.
  if (isNegated && (p.has('period') || !p.says(/^never$/i))) p.takeOne('not');
  p.take('neglected', 'wear', 'posted', 'post');
  if (p.has('period')) return { topic: 'watches', during: 'not-worn', isCount: p.take('count') };
  const isOne = p.take('longest', 'most') && !p.has('watches');
  p.take('lately');
  return { topic: 'ranking', order: 'unworn', limit: limitIn(p, isOne ? 1 : SHORT_LIST) };
}

/** "What should I wear today?" */
function suggestion(p: Phrases): Topic | undefined {
  if (!p.has('what') || !p.take('wear')) return undefined;
  p.take('should', 'more');
  return { topic: 'ranking', order: 'unworn', limit: SHORT_LIST };
}

function byTimes(p: Phrases): Topic {
  const times = Number(p.takeOne('number')?.text ?? (p.takeAll('once')[0]?.text.includes('twice') ? 2 : 1));
  const bound = p.takeOne('over', 'under', 'atLeast')?.tag;
  p.take('times', 'wear', 'posted', 'post', 'posts', 'only');
  const fewest = bound === 'under' ? 0 : bound === 'over' ? times + 1 : times;
  const most = bound === 'under' ? times - 1 : bound ? undefined : times;
  return { topic: 'watches', during: 'worn', isCount: p.take('count'), fewest, most };
}

function ranking(p: Phrases): Topic | undefined {
  if (p.take('popular'))
    return p.take('most') ? { topic: 'ranking', order: 'popular', limit: limitIn(p) } : undefined;
  const isWorn = p.take('wear', 'posted', 'posts', 'times') || (p.follows('me', 'post') && p.take('post'));
  const end = p.takeOne('least') ?? p.takeAll('most')[0];
  if (p.says(/^top$/i)) p.take('most');
  // "The most" what? And a least favourite is not the least worn.
  if (!isWorn && /^(?:most|least|fewest|\w+ collection)$/i.test(end?.text ?? '')) return undefined;
  const limit = limitIn(
    p,
    p.take('rank') || (end?.text.toLowerCase() === 'top' && !p.has('watch')) ? 2 * SHORT_LIST : undefined,
  );
  return { topic: 'ranking', order: end?.tag === 'least' ? 'least-worn' : 'worn', limit };
}

function dates(p: Phrases): Topic {
  const isWorn = p.take('wear', 'posted', 'post');
  const end = p.takeOne('first', 'last')?.tag;
  const isSince = p.takeAll('when').some(({ text }) => /since|ago/i.test(text));
  if (p.take('sold', 'borrowed')) return { topic: 'about', details: ['status'] };
  const isArrival = p.take('arrive', 'own') || p.has('get', 'have');
  if (end === 'last' || (isSince && isWorn && !end)) return { topic: 'dates', event: 'last-worn' };
  return {
    topic: 'dates',
    event: end || isArrival || !isWorn || !p.has('wear', 'period') ? 'first-worn' : 'all',
  };
}

function posts(p: Phrases): Topic | undefined {
  const isOne = !p.has('posts');
  // "Was my last post the Tank?" does not ask for the Tank's last post.
  if (isOne && p.follows('post', 'words') && p.has('first', 'last') && !p.has(...ASKING)) return undefined;
  p.take('post', 'posts', 'posted', 'when', 'wear', 'each');
  const kind = p.takeOne(...KINDS)?.tag as Kind | undefined;
  const end = p.takeOne('first', 'oldest', 'last')?.tag;
  if (!p.has('count')) p.take('lately', 'about');
  const limit = end && limitIn(p, isOne ? 1 : SHORT_LIST);
  return {
    topic: 'posts',
    kind,
    isCount: !end && p.take('count'),
    oldestFirst: end && end !== 'last',
    limit,
  };
}

function byTime(p: Phrases): Topic {
  const end = p.takeOne('first', 'last', 'oldest', 'lately')?.tag;
  const limit = limitIn(p, end === 'lately' ? SHORT_LIST : undefined);
  p.take('when');
  if (end === 'oldest') return { topic: 'ranking', order: 'oldest', limit };
  if (p.has('sold') && end !== 'first') return { topic: 'ranking', order: 'last-sold', limit };
  const isWorn = !p.take('arrive') && p.take('wear', 'posted', 'post');
  if (end === 'first')
    return { topic: 'ranking', order: isWorn && p.has('period') ? 'first-worn' : 'first', limit };
  return { topic: 'ranking', order: isWorn ? 'last-worn' : 'newest', limit };
}

function watches(p: Phrases, subjects: number): Topic | undefined {
  const isCount = p.take('count') || (subjects === 0 && p.take('size'));
  const isAsked = p.has(...ASKING, 'watches');
  p.take('each');
  if (p.has('period')) {
    if (p.has('sold', 'borrowed')) return { topic: 'watches', during: 'sold', isCount };
    if (p.take('arrive') || (p.has('get') && !p.has('wear')))
      return { topic: 'watches', during: 'arrived', isCount };
    const isWorn = p.take('wear', 'posted', 'post');
    if (isWorn && subjects > 0 && !isAsked) return { topic: 'wears' };
    // What was owned at some time is not known.
    return { topic: 'watches', during: isWorn || !p.has('have', 'own') ? 'worn' : undefined, isCount };
  }
  if (p.has('arrive') && !isCount && !p.has('ever') && p.take('arrive'))
    return {
      topic: 'ranking',
      order: 'newest',
      limit: limitIn(p, p.has('watch') || subjects > 0 ? 1 : SHORT_LIST),
    };
  if (p.says(/^wearing$/i) && subjects === 0 && p.take('wear', 'now'))
    return { topic: 'ranking', order: 'last-worn', limit: 1 };
  if (subjects > 0 && !isCount && !p.has('watches', 'any') && p.take('about'))
    return { topic: 'about', details: [] };
  if (subjects > 0 && !isAsked && p.has('sold', 'borrowed', 'own') && !p.has('not') && !p.isGeneral) {
    p.take('sold', 'borrowed', 'own');
    return { topic: 'about', details: ['status'] };
  }
  const isWorn = p.take('wear', 'posted', 'post');
  p.take('arrive', 'about');
  if (isWorn && subjects > 0 && !isAsked) return { topic: 'wears' };
  return subjects > 0 || p.has('watch', 'watches', 'have', 'own', 'sold', 'borrowed')
    ? { topic: 'watches', isCount }
    : undefined;
}
