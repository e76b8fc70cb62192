import type { WatchNames } from '../../lib/classifier/classifier.ts';
import { brandKey } from '../../lib/collection/classification.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Author } from '../../lib/collection/post.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { bullets, counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { DETAILS, type Wording } from '../replies/wording.ts';
import type { Focus } from './focus.ts';
import { type Calendar, sayDay, sayPeriod } from './periods.ts';
import type { Detail, Question } from './questions.ts';
import {
  allPosts,
  type During,
  narrow,
  selectPosts,
  WATCH_ORDERS,
  type WatchOrder,
  type Wear,
  wearOf,
} from './select.ts';

/** The watches that a name in a question stands for, or all of the owner's. */
export interface Subject {
  watches: Watch[];
  isNamed: boolean;
  /** Set when the name is just a brand. */
  brand?: string;
}

/** A question with its names looked up. */
export interface Inquiry extends Subject {
  collection: Collection;
  wording: Wording;
  names: WatchNames;
  calendar: Calendar;
  /** Whose posts it is about. Undefined means everyone's. */
  owner?: Author;
  isAsker: boolean;
  /** Words that a post must have. */
  caption?: string;
  maySeePrivateNotes: boolean;
}

export interface Answer {
  reply: string;
  focus?: Focus;
}

type Asked<Topic> = Extract<Question, { topic: Topic }>;

const LONGEST_LIST = 50;
const NAMED_IN_A_COUNT = 10;
const POSTS_LISTED = 10;
const CARDS = 5;
/** What a period means in a ranking, where it is not what was worn. */
const RANKED_DURING: Partial<Record<WatchOrder, During>> = {
  newest: 'arrived',
  first: 'arrived',
  'last-sold': 'sold',
  'least-worn': 'there',
  unworn: 'there',
};

export const inWords = (items: string[]): string => new Intl.ListFormat('en-GB').format(items);
const countWatches = (count: number, kind = ''): string =>
  counted(count, `${kind} watch`.trim(), `${kind} watches`.trim());
const about = (watches: Watch[]): Focus => ({ watches: watches.map(({ id }) => id) });
const capital = (text: string): string => text.replace(/^the /, 'The ');

/** With no "@", nobody is notified of a question about them. */
function who({ owner, isAsker }: Inquiry, one: string, you = one): string {
  return isAsker ? `You ${you}` : `${owner ? escapeMarkdown(owner.handle) : 'The gallery'} ${one}`;
}

function whose({ owner, isAsker }: Inquiry): string {
  return isAsker ? 'Your' : `${owner ? escapeMarkdown(owner.handle) : 'The gallery'}'s`;
}

function title(watch: Watch, { owner, wording }: Inquiry): string {
  return wording.watchTitle(watch, watch.owner.did !== owner?.did);
}

function day(time: number, { calendar }: Inquiry): string {
  return sayDay(calendar.dayOf(time));
}

function toGallery(
  label: string,
  { owner, brand, wording }: Inquiry,
  page: 'posts' | 'watches' = 'watches',
): string {
  const root = owner ? paths.author(owner.handle) : '';
  const filter = brand && wording.watchName({ brand }) ? `?brand=${encodeURIComponent(brand)}` : '';
  if (filter && !owner) return link(label, wording.url(paths.brand(`${brand}`)));
  return link(label, wording.url((page === 'watches' ? `${root}/watches` : root || '/') + filter));
}

function kindOf({ brand, isNamed, wording }: Inquiry): string {
  return (brand && wording.watchName({ brand })) || (isNamed ? 'such' : '');
}

function listed(rows: string[], total = rows.length): string {
  const shown = rows.slice(0, LONGEST_LIST);
  return bullets(
    total > shown.length ? [...shown, `… and ${counted(total - shown.length, 'more', 'more')}`] : shown,
  );
}

export function noSuchWatch(inquiry: Inquiry, more = ' yet'): Answer {
  const kind = kindOf(inquiry);
  const label = kind === 'such' ? 'such watch' : `${kind} watches`.trim();
  return {
    reply: `${who(inquiry, 'has', 'have')} no ${toGallery(label, { ...inquiry, brand: undefined })}${more}.`,
  };
}

async function listWatches(question: Asked<'watches'>, inquiry: Inquiry): Promise<Answer> {
  const { during, period, status, isCount, fewest, most = Infinity } = question;
  const { collection, calendar, owner } = inquiry;
  const rows = (
    await narrow(
      inquiry.watches,
      { during: fewest === undefined ? during : undefined, period },
      calendar,
      collection,
    )
  )
    .filter(({ count }) => fewest === undefined || (count >= fewest && count <= most))
    .sort(WATCH_ORDERS[during === 'arrived' ? 'first' : during === 'not-worn' ? 'unworn' : 'worn']);
  // What somebody has does not count what they sold or borrowed.
  const isOwning = !during && !status && !question.isEver && (owner !== undefined || question.saysHave);
  const gone = during || status ? [] : rows.filter(({ watch }) => watch.status !== 'owned');
  const counts = isOwning ? rows.filter((row) => !gone.includes(row)) : rows;
  const kind = kindOf(inquiry);
  const number = toGallery(countWatches(counts.length, kind), inquiry);
  const when = period ? ` ${sayPeriod(period)}` : '';
  const times =
    most === fewest
      ? counted(most, 'time')
      : fewest
        ? `at least ${counted(fewest, 'time')}`
        : `at most ${counted(most, 'time')}`;
  const brands = new Set(counts.flatMap(({ watch }) => (watch.brand ? brandKey(watch.brand) : []))).size;
  const wore = owner ? who(inquiry, 'wore') : 'People wore';
  const headings = {
    worn: `${wore} ${number}${fewest === undefined ? '' : ` ${times}`}${when || ' in all'}`,
    'not-worn': `${number} went unworn${when}`,
    arrived: `${number} first appeared${when}`,
    sold: `${who(inquiry, status ?? 'sold')} ${number}${when}`,
    none: status
      ? `${status === 'owned' ? who(inquiry, 'still has', 'still own') : who(inquiry, `has ${status}`, `have ${status}`)} ${number}`
      : `${who(inquiry, 'has', 'have')} ${number}${inquiry.isNamed ? '' : ` from ${counted(brands, 'brand')}`}`,
  };
  const others = inWords(
    (['sold', 'borrowed'] as const).flatMap((each) => {
      const { length } = gone.filter(({ watch }) => watch.status === each);
      return length > 0 ? `${length} ${each}` : [];
    }),
  );
  const heading =
    headings[during ?? 'none'] + (others && `, ${isOwning ? 'not counting' : 'including'} ${others}`);
  const named = isCount ? counts : [...counts, ...(isOwning ? gone : [])];
  const focus = about(named.slice(0, LONGEST_LIST).map(({ watch }) => watch));

  if (named.length === 0 && during === 'worn' && !inquiry.isNamed && fewest === undefined) {
    const posts = await listPosts({ ...question, topic: 'posts', isCount: false }, inquiry);
    return {
      ...posts,
      reply: posts.focus?.posts?.length
        ? `No post${when} is filed as one watch. ${posts.reply}`
        : posts.reply,
    };
  }
  const isPlain = !inquiry.isNamed && !during && !status;
  if (named.length === 0 || (isCount && (isPlain || named.length > NAMED_IN_A_COUNT)))
    return { reply: `${heading}.` };
  if (isCount)
    return { reply: `${heading}: ${inWords(named.map(({ watch }) => title(watch, inquiry)))}.`, focus };
  const isOneDay = period?.from !== undefined && period.from === period.to;
  const fact = ({ watch, count, lastAt }: Wear): string => {
    if (during === 'arrived') return `, on ${day(watch.firstAt, inquiry)}`;
    if (during === 'not-worn') return `, last worn on ${day(watch.lastAt, inquiry)}`;
    if (status && status !== 'owned' && watch.statusAt) return `, on ${sayDay(watch.statusAt)}`;
    if (during !== 'worn' || isOneDay) return '';
    return count === 1 ? `, on ${day(lastAt, inquiry)}` : `, ${counted(count, 'time')}`;
  };
  const lines = named.map((row) => title(row.watch, inquiry) + fact(row));
  return {
    reply: lines.length === 1 ? `${heading}: ${lines[0]}.` : `${heading}:\n\n${listed(lines.map(capital))}`,
    focus,
  };
}

async function rank(question: Asked<'ranking'>, inquiry: Inquiry): Promise<Answer> {
  const { order, limit, period, status } = question;
  if (order === 'popular') return rankModels(question, inquiry);
  const isOfOwned = (order === 'unworn' || order === 'least-worn') && !status && !question.isEver;
  const all = inquiry.watches.filter((watch) => !isOfOwned || watch.status === 'owned');
  const rows = await narrow(
    all,
    { during: RANKED_DURING[order] ?? 'worn', period },
    inquiry.calendar,
    inquiry.collection,
  );
  const dated = rows.filter(({ watch }) => watch.year);
  if (order === 'oldest' && dated.length === 0) {
    const first = await rank({ ...question, order: 'first' }, inquiry);
    return { ...first, reply: `No watch has its year set, so I cannot tell which is oldest. ${first.reply}` };
  }
  const sorted = (order === 'oldest' ? dated : rows).sort(WATCH_ORDERS[order]);
  const when = period ? ` ${sayPeriod(period)}` : '';
  const [top] = sorted;
  if (!top) return noSuchWatch(inquiry, period ? ` for that${when}` : undefined);
  const isByWears = order === 'worn' || order === 'least-worn';
  if (isByWears && inquiry.isNamed && all.length === 1)
    return countWears({ ...question, topic: 'wears' }, inquiry);

  const posts = ({ count }: Wear): string => `with ${counted(count, 'post')}`;
  const arrival = ({ watch }: Wear): string => `first posted on ${day(watch.firstAt, inquiry)}`;
  const [adjective, fact] = (
    {
      worn: ['most-posted', posts],
      'least-worn': ['least-posted', posts],
      unworn: ['longest unworn', ({ watch }) => `last worn on ${day(watch.lastAt, inquiry)}`],
      'last-worn': ['last worn', ({ lastAt }) => `on ${day(lastAt, inquiry)}`],
      'first-worn': ['first worn', ({ firstAt }) => `on ${day(firstAt, inquiry)}`],
      newest: ['newest', arrival],
      first: ['first', arrival],
      name: ['first', arrival],
      oldest: ['oldest', ({ watch }) => `from ${watch.year}`],
      'last-sold': [
        'last sold',
        ({ watch }) => `on ${watch.statusAt ? sayDay(watch.statusAt) : 'an unknown day'}`,
      ],
    } satisfies Record<string, [string, (row: Wear) => string]>
  )[order];
  const isOne = limit === 1 || sorted.length === 1;
  const kind = [status !== 'sold' || order !== 'last-sold' ? status : '', kindOf(inquiry)]
    .filter(Boolean)
    .join(' ');
  const heading = `${whose(inquiry)} ${adjective} ${escapeMarkdown(`${kind} watch`)}${isOne ? '' : 'es'}${isByWears ? ` ${sayPeriod(period)}` : when}`;
  const caveat =
    order === 'oldest' && dated.length < rows.length
      ? `\n\nOnly ${dated.length} of ${rows.length} have a year set.`
      : '';
  const shown = sorted.slice(0, limit);
  const last = shown.at(-1) ?? top;
  const level = isByWears ? sorted.slice(limit).filter(({ count }) => count === last.count) : [];
  const names = level.slice(0, CARDS).map(({ watch }) => title(watch, inquiry));
  const tie = inWords(level.length > CARDS ? [...names, `${level.length - CARDS} more`] : names);
  const reply = isOne
    ? `${heading} is ${title(top.watch, inquiry)}, ${fact(top)}${tie && `, level with ${tie}`}.`
    : `${heading}:\n\n${listed(shown.map((row) => `${capital(title(row.watch, inquiry))}, ${fact(row)}`))}${tie && `\n\nLevel with the last: ${tie}.`}`;
  return {
    reply: reply + caveat,
    focus: about([...shown, ...level.slice(0, CARDS)].map(({ watch }) => watch)),
  };
}

/** The model that most people have. Where no two share one, the most posted watch. */
async function rankModels(question: Asked<'ranking'>, inquiry: Inquiry): Promise<Answer> {
  const rows = await narrow(
    inquiry.watches,
    { during: 'worn', period: question.period },
    inquiry.calendar,
    inquiry.collection,
  );
  const models = groups(
    rows.filter(({ watch }) => watch.model),
    ({ watch }) => brandKey(inquiry.names.line(watch)),
  )
    .map((same) => ({ watch: same[0].watch, owners: new Set(same.map(({ watch }) => watch.owner.did)).size }))
    .sort((a, b) => b.owners - a.owners);
  const [top] = models;
  if (!top || top.owners < 2) return rank({ ...question, order: 'worn' }, inquiry);
  const shown = models
    .filter(({ owners }, at) => at < question.limit || owners === top.owners)
    .slice(0, LONGEST_LIST);
  const names = shown.map(
    ({ watch, owners }) =>
      `the ${escapeMarkdown(inquiry.wording.watchName(inquiry.names.split(inquiry.names.line(watch))) || 'unlisted model')} (${counted(owners, 'owner')})`,
  );
  return {
    reply: `The ${shown.length > 1 ? 'models' : 'model'} with the most owners ${sayPeriod(question.period)}: ${inWords(names)}.`,
  };
}

export async function compare(question: Asked<'compare'>, sides: Inquiry[]): Promise<Answer> {
  const { period, wantsLess } = question;
  const isEachOne = sides.every(({ watches, brand }) => watches.length === 1 && !brand);
  const by = question.by === 'watches' && (isEachOne || period) ? 'wears' : question.by;
  const measured = await Promise.all(
    sides.map(async (side) => {
      const isOwning = by === 'watches' && !question.status && !question.isEver;
      const watches = side.watches.filter(({ status }) => !isOwning || status === 'owned');
      const rows = await wearOf(watches, side.calendar.bounds(period), side.collection);
      const arrivals = watches.map(({ firstAt }) => firstAt);
      const value = {
        watches: rows.length,
        wears: rows.reduce((sum, { count }) => sum + count, 0),
        first: -Math.min(...arrivals),
        newest: Math.max(...arrivals),
        'last-worn': Math.max(0, ...rows.map(({ lastAt }) => lastAt)),
      }[by];
      const names = inWords(watches.slice(0, CARDS).map((watch) => title(watch, side)));
      const brand = kindOf(side) !== 'such' && toGallery(kindOf(side), side);
      return {
        value,
        name: brand || (watches.length > CARDS ? `${names} and others` : names) || 'none of the other',
      };
    }),
  );
  const sorted = measured.sort((a, b) => (wantsLess ? a.value - b.value : b.value - a.value));
  const [best, next] = sorted;
  const [side] = sides;
  if (!best || !next || !side) return { reply: '' };
  const fact = ({ name, value }: typeof best): string => {
    if (by === 'watches' || by === 'wears')
      return `${name}, ${by === 'wears' ? counted(value, 'post') : countWatches(value)}`;
    return `${name}, ${value && Number.isFinite(value) ? `${by === 'last-worn' ? 'last worn' : 'first posted'} on ${day(Math.abs(value), side)}` : 'never'}`;
  };
  const score = by === 'watches' || by === 'wears' ? `, ${best.value} to ${next.value}` : '';
  const verdict = best.value === next.value ? 'They are level' : capital(best.name);
  const when = by === 'wears' || period ? ` ${sayPeriod(period).replace('of all', 'over all')}` : '';
  return { reply: `${verdict}${score}${when}.\n\n${bullets(sorted.map((each) => capital(fact(each))))}` };
}

async function countWears({ period }: Asked<'wears'>, inquiry: Inquiry): Promise<Answer> {
  const rows = (await wearOf(inquiry.watches, inquiry.calendar.bounds(period), inquiry.collection)).sort(
    WATCH_ORDERS.worn,
  );
  const total = rows.reduce((sum, { count }) => sum + count, 0);
  const times = `${counted(total, 'time')} ${period ? sayPeriod(period) : 'in all'}`;
  const [only, another] = rows;
  const focus = about(rows.map(({ watch }) => watch));
  if (only && !another) {
    const latest = only.count > 0 ? `, last on ${day(only.lastAt, inquiry)}` : '';
    return { reply: `${capital(title(only.watch, inquiry))} was worn ${times}${latest}.`, focus };
  }
  const lines = rows.map(
    ({ watch, count }) => `${capital(title(watch, inquiry))}, ${counted(count, 'time')}`,
  );
  return { reply: `${countWatches(rows.length)} fit, worn ${times}:\n\n${listed(lines)}`, focus };
}

async function tellDates(question: Asked<'dates'>, inquiry: Inquiry): Promise<Answer> {
  const { event, period } = question;
  if (event === 'all') return listPosts({ ...question, topic: 'posts' }, inquiry);
  const rows = (await wearOf(inquiry.watches, inquiry.calendar.bounds(period), inquiry.collection)).sort(
    WATCH_ORDERS[event],
  );
  const when = period ? ` ${sayPeriod(period)}` : '';
  return cards(rows, inquiry, ({ watch, count, firstAt, lastAt }) => {
    if (count === 0) return `was not worn${when}.`;
    const days = Math.round(
      (Date.parse(inquiry.calendar.today) - Date.parse(inquiry.calendar.dayOf(lastAt))) / 86_400_000,
    );
    if (event === 'last-worn')
      return `was last worn${when} on ${day(lastAt, inquiry)}, ${days > 0 ? `${counted(days, 'day')} ago` : 'today'}.`;
    return period ? `first appeared${when} on ${day(firstAt, inquiry)}.` : history(watch, inquiry);
  });
}

function history(watch: Watch, inquiry: Inquiry): string {
  const { firstAt, lastAt, postCount } = watch;
  const rest =
    postCount === 1
      ? ', in its only post so far'
      : `. It has ${counted(postCount, 'post')}, the latest on ${day(lastAt, inquiry)}`;
  const sale = watch.status === 'sold' ? ` It was ${inquiry.wording.status(watch)}.` : '';
  return `first appeared on ${day(firstAt, inquiry)}${rest}.${sale}`;
}

async function describe({ details }: Pick<Asked<'about'>, 'details'>, inquiry: Inquiry): Promise<Answer> {
  const rows = await Promise.all(
    inquiry.watches.map(async (watch, at) => {
      const isWanted = at < CARDS && details.includes('privateNotes') && inquiry.maySeePrivateNotes;
      return { watch, privateNotes: isWanted ? await inquiry.collection.privateNotes(watch.id) : null };
    }),
  );
  return cards(rows, inquiry, ({ watch, privateNotes }) => {
    const values = { ...watch, privateNotes };
    const fact = (detail: Exclude<Detail, 'status'>): string => {
      const name = detail === 'privateNotes' ? 'private notes' : detail;
      return values[detail] ? `the ${name} “${escapeMarkdown(`${values[detail]}`)}”` : `no ${name} set`;
    };
    const known = DETAILS.filter((detail) => detail !== 'nickname' && watch[detail]).map(fact);
    if (details.length === 0)
      return history(watch, inquiry) + (known.length > 0 ? ` It has ${inWords(known)}.` : '');
    const sentences = details.map((detail) => {
      if (detail === 'status')
        return `${watch.status === 'sold' ? 'was' : 'is'} ${inquiry.wording.status(watch)}`;
      if (detail === 'privateNotes' && !inquiry.maySeePrivateNotes)
        return 'may have private notes, which only an operator can read, and never in public';
      return `has ${fact(detail)}`;
    });
    return `${inWords([...new Set(sentences)])}.`;
  });
}

function cards<Row extends { watch: Watch }>(
  rows: Row[],
  inquiry: Inquiry,
  say: (row: Row) => string,
): Answer {
  const shown = rows.slice(0, CARDS);
  const lines = shown.map((row) => `${capital(title(row.watch, inquiry))} ${say(row)}`);
  const reply =
    rows.length === 1 ? lines.join('') : `${countWatches(rows.length)} fit:\n\n${listed(lines, rows.length)}`;
  return { reply, focus: about(shown.map(({ watch }) => watch)) };
}

async function listPosts(question: Asked<'posts'>, inquiry: Inquiry): Promise<Answer> {
  const { kind, period, isCount, oldestFirst, limit = POSTS_LISTED, status } = question;
  const { collection, wording, owner, caption, calendar } = inquiry;
  const watches = inquiry.isNamed || status ? inquiry.watches : undefined;
  const query = {
    did: owner?.did,
    kind,
    watches,
    words: caption,
    oldestFirst,
    limit,
    ...calendar.bounds(period),
  };
  const { items, total, isPartial } = await selectPosts(query, collection);
  const noun = { family: 'family shot', event: 'event post' }[kind as string] ?? `${kind ?? ''} post`.trim();
  const [only, another] = watches ?? [];
  const brand = inquiry.brand ? kindOf(inquiry) : '';
  const of =
    watches && !brand
      ? ` of ${only && !another ? title(only, inquiry) : countWatches(watches.length, status ?? 'such')}`
      : '';
  const saying = caption
    ? wording.isPublic
      ? ' with those words'
      : ` with “${escapeMarkdown(caption)}”`
    : '';
  const number = toGallery(
    `${isPartial ? 'at least ' : ''}${counted(total, `${brand} ${noun}`.trim())}`,
    inquiry,
    'posts',
  );
  const heading = `${who(inquiry, 'has', 'have')} ${number}${of}${saying}${period ? ` ${sayPeriod(period)}` : ''}`;
  if (isCount || total === 0) return { reply: `${heading}.` };
  const [first] = items;
  const end = question.limit
    ? `. The ${oldestFirst ? 'first' : 'latest'}${limit > 1 ? ` ${items.length}` : ''}`
    : '';
  const list =
    question.limit === 1 && first
      ? ` ${wording.line(first)} ${wording.thumbnail(first)}`
      : `\n\n${wording.list(items, end ? 0 : total)}`;
  return { reply: `${heading}${end}:${list}`, focus: { posts: items.map(({ id }) => id) } };
}

async function rankBrands(question: Asked<'brands'>, inquiry: Inquiry): Promise<Answer> {
  const { period, wantsLeast, status, limit = NAMED_IN_A_COUNT } = question;
  const byWears = question.byWears || period !== undefined;
  const isOwning = !byWears && !status && !question.isEver && inquiry.owner;
  const watches = inquiry.watches.filter((watch) => watch.brand && (!isOwning || watch.status === 'owned'));
  const rows = await narrow(watches, { during: 'worn', period }, inquiry.calendar, inquiry.collection);
  const brands = groups(rows, ({ watch }) => brandKey(`${watch.brand}`))
    .map((same) => ({
      brand: `${same[0].watch.brand}`,
      count: same.reduce((sum, { count }) => sum + (byWears ? count : 1), 0),
    }))
    .sort((a, b) => (wantsLeast ? a.count - b.count : b.count - a.count) || a.brand.localeCompare(b.brand));
  if (brands.length === 0) return noSuchWatch(inquiry, period && ` worn ${sayPeriod(period)}`);
  const shown = brands.filter(
    ({ count }, at) => at < limit || (question.limit && count === brands[limit - 1]?.count),
  );
  const names = shown
    .slice(0, LONGEST_LIST)
    .map(
      ({ brand, count }) =>
        `${escapeMarkdown(inquiry.wording.watchName({ brand }) || 'an unlisted brand')} (${byWears ? counted(count, 'post') : count})`,
    );
  const number = toGallery(counted(brands.length, 'brand'), inquiry);
  const heading = byWears
    ? `${who(inquiry, 'has', 'have')} posts of ${number} ${period ? sayPeriod(period) : 'in all'}`
    : `${who(inquiry, 'has', 'have')} ${status && status !== 'owned' ? `${status} ` : ''}watches from ${number}`;
  return {
    reply: `${heading}${wantsLeast ? ', the rarest first:' : brands.length > shown.length ? ', led by' : ':'} ${inWords(names)}.`,
  };
}

async function listPeople(question: Asked<'people'>, inquiry: Inquiry): Promise<Answer> {
  const { period, by, isCount, limit = LONGEST_LIST } = question;
  const { collection, calendar, wording, isNamed } = inquiry;
  const isOwning = !period && by !== 'posts' && (question.status ?? 'owned') === 'owned' && !question.isEver;
  const watches = inquiry.watches.filter(({ status }) => !isOwning || status === 'owned');
  const rows = await narrow(watches, { during: 'worn', period }, calendar, collection);
  const people =
    isNamed || by === 'watches' || question.status
      ? groups(rows, ({ watch }) => watch.owner.did).map((own) => ({
          author: own[0].watch.owner,
          count: own.reduce((sum, { count }) => sum + (by === 'posts' ? count : 1), 0),
          fact: by ? '' : inWords(own.slice(0, CARDS).map(({ watch }) => wording.watchTitle(watch))),
        }))
      : groups(await allPosts(calendar.bounds(period), collection), ({ author }) => author.did).map(
          (own) => ({
            author: own[0].author,
            count: own.length,
            fact: '',
          }),
        );
  people.sort((a, b) => b.count - a.count);
  const unit =
    by === 'watches' || (by !== 'posts' && question.status)
      ? countWatches
      : (count: number): string => counted(count, 'post');
  const lines = people
    .slice(0, limit)
    .map(
      ({ author, count, fact }) =>
        `${link(author.handle, wording.url(paths.author(author.handle)))}: ${fact || unit(count)}`,
    );
  const number = question.others
    ? counted(people.length, 'other person', 'other people')
    : counted(people.length, 'person', 'people');
  const verb =
    isOwning && (isNamed || by)
      ? `${people.length === 1 ? 'has' : 'have'} ${isNamed ? 'one' : 'watches'}`
      : `${question.status === 'sold' ? 'sold' : 'posted'}${isNamed || question.status ? ' one' : ''} ${period ? sayPeriod(period) : 'in all'}`;
  if (people.length === 0 || (isCount && people.length > NAMED_IN_A_COUNT))
    return { reply: `${number} ${verb}.` };
  return { reply: `${number} ${verb}${by ? ', led by' : ''}:\n\n${listed(lines, by ? 0 : people.length)}` };
}

function groups<Item>(items: Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const found = new Map<string, [Item, ...Item[]]>();
  for (const item of items) if (!found.get(keyOf(item))?.push(item)) found.set(keyOf(item), [item]);
  return [...found.values()];
}

export async function answer(
  question: Exclude<Question, { topic: 'compare' }>,
  inquiry: Inquiry,
): Promise<Answer> {
  const { owner, wording, calendar } = inquiry;
  if (inquiry.caption)
    return listPosts(
      { ...question, topic: 'posts', isCount: question.topic === 'posts' && question.isCount },
      inquiry,
    );
  switch (question.topic) {
    case 'watches': {
      const isLookUp =
        inquiry.isNamed &&
        !inquiry.brand &&
        inquiry.watches.length === 1 &&
        !question.during &&
        !question.isCount &&
        !question.status;
      return isLookUp ? describe({ details: [] }, inquiry) : listWatches(question, inquiry);
    }
    case 'ranking':
      return rank(question, inquiry);
    case 'wears':
      return countWears(question, inquiry);
    case 'dates':
      return tellDates(question, inquiry);
    case 'about':
      return describe(question, inquiry);
    case 'posts':
      return listPosts(question, inquiry);
    case 'brands':
      return rankBrands(question, inquiry);
    case 'people':
      return listPeople(question, inquiry);
    case 'year': {
      const year = (question.period?.from ?? calendar.today).slice(0, 4);
      const path = `${owner ? paths.author(owner.handle) : ''}/year/${year}`;
      return {
        reply: `Here is ${link(`${year} in review`, wording.url(path))}: what arrived, what left, the most worn and the neglected.`,
      };
    }
    case 'spreadsheet': {
      const url = wording.url(`/watches.csv${owner ? `?handle=${encodeURIComponent(owner.handle)}` : ''}`);
      return {
        reply: `${link('This CSV file', url)} has a row for each watch, and opens in any spreadsheet.`,
      };
    }
  }
}
