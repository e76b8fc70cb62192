import { DAY_MS } from '../../../lib/base/durations.ts';
import type { Watch } from '../../../lib/collection/watch.ts';
import { counted, escapeMarkdown } from '../../replies/markdown.ts';
import { DETAILS } from '../../replies/wording.ts';
import { sayPeriod } from '../periods.ts';
import type { Detail } from '../questions.ts';
import { WATCH_ORDERS, wearOf } from '../select.ts';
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
  listed,
  title,
} from './inquiry.ts';
import { listPosts } from './lists.ts';

export async function countWears({ period }: Asked<'wears'>, inquiry: Inquiry): Promise<Answer> {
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

export async function tellDates(question: Asked<'dates'>, inquiry: Inquiry): Promise<Answer> {
  const { event, period } = question;
  if (event === 'all') return listPosts({ ...question, topic: 'posts' }, inquiry);
  const rows = (await wearOf(inquiry.watches, inquiry.calendar.bounds(period), inquiry.collection)).sort(
    WATCH_ORDERS[event],
  );
  const when = period ? ` ${sayPeriod(period)}` : '';
  return cards(rows, inquiry, ({ watch, count, firstAt, lastAt }) => {
    if (count === 0) return `was not worn${when}.`;
    const days = Math.round(
      (Date.parse(inquiry.calendar.today) - Date.parse(inquiry.calendar.dayOf(lastAt))) / DAY_MS,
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

export async function describe(
  { details }: Pick<Asked<'about'>, 'details'>,
  inquiry: Inquiry,
): Promise<Answer> {
  const prices = details.includes('price')
    ? await inquiry.collection.prices(inquiry.watches.slice(0, CARDS))
    : [];
  const rows = await Promise.all(
    inquiry.watches.map(async (watch, at) => {
      const isWanted = at < CARDS && details.includes('privateNotes') && inquiry.maySeePrivateNotes;
      return {
        watch,
        price: prices[at],
        privateNotes: isWanted ? await inquiry.collection.privateNotes(watch.id) : null,
      };
    }),
  );
  return cards(rows, inquiry, ({ watch, price, privateNotes }) => {
    const fact = (detail: Exclude<Detail, 'status' | 'price'>): string => {
      const name = detail === 'privateNotes' ? 'private notes' : detail;
      const value = detail === 'privateNotes' ? privateNotes : inquiry.wording.detail(watch, detail);
      if (value) return `the ${name} “${escapeMarkdown(`${value}`)}”`;
      return detail !== 'privateNotes' && watch[detail] ? `its ${name} on its page` : `no ${name} set`;
    };
    const known = DETAILS.filter((detail) => detail !== 'nickname' && watch[detail]).map(fact);
    if (details.length === 0)
      return history(watch, inquiry) + (known.length > 0 ? ` It has ${inWords(known)}.` : '');
    const sentences = details.map((detail) => {
      if (detail === 'status')
        return `${watch.status === 'sold' ? 'was' : 'is'} ${inquiry.wording.status(watch)}`;
      if (detail === 'price')
        return price
          ? `costs ${inquiry.wording.price(price)} (the maker's price)`
          : "has no maker's price here";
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
