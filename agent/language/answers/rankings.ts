import { sayDay } from '../../../lib/base/time-zone.ts';
import { brandKey } from '../../../lib/collection/classification.ts';
import { paths } from '../../../lib/collection/paths.ts';
import { bullets, counted, escapeMarkdown, link } from '../../replies/markdown.ts';
import { sayPeriod } from '../periods.ts';
import {
  allPosts,
  type During,
  narrow,
  WATCH_ORDERS,
  type WatchOrder,
  type Wear,
  wearOf,
} from '../select.ts';
import {
  type Answer,
  type Asked,
  about,
  CARDS,
  capital,
  countWatches,
  day,
  type Inquiry,
  inWords,
  kindOf,
  LONGEST_LIST,
  listed,
  NAMED_IN_A_COUNT,
  noSuchWatch,
  title,
  toGallery,
  who,
  whose,
} from './inquiry.ts';
import { countWears } from './one-watch.ts';

/** What a period means in a ranking, where it is not what was worn. */
const RANKED_DURING: Partial<Record<WatchOrder, During>> = {
  newest: 'arrived',
  first: 'arrived',
  'last-sold': 'sold',
  'least-worn': 'there',
  unworn: 'there',
};

export async function rank(question: Asked<'ranking'>, inquiry: Inquiry): Promise<Answer> {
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

export async function rankBrands(question: Asked<'brands'>, inquiry: Inquiry): Promise<Answer> {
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

export async function listPeople(question: Asked<'people'>, inquiry: Inquiry): Promise<Answer> {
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
  if (people.length === 0 && !isCount)
    return { reply: `Nobody${question.others ? ' else' : ''} ${verb.replace(/^have/, 'has')}.` };
  if (people.length === 0 || (isCount && people.length > NAMED_IN_A_COUNT))
    return { reply: `${number} ${verb}.` };
  return { reply: `${number} ${verb}${by ? ', led by' : ''}:\n\n${listed(lines, by ? 0 : people.length)}` };
}

function groups<Item>(items: Item[], keyOf: (item: Item) => string): [Item, ...Item[]][] {
  const found = new Map<string, [Item, ...Item[]]>();
  for (const item of items) if (!found.get(keyOf(item))?.push(item)) found.set(keyOf(item), [item]);
  return [...found.values()];
}
