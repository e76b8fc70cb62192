import { sayDay } from '../../../lib/base/time-zone.ts';
import { brandKey } from '../../../lib/collection/classification.ts';
import { counted, escapeMarkdown } from '../../replies/markdown.ts';
import { sayPeriod } from '../periods.ts';
import { narrow, selectPosts, WATCH_ORDERS, type Wear } from '../select.ts';
import {
  type Answer,
  type Asked,
  about,
  capital,
  countWatches,
  day,
  type Inquiry,
  inWords,
  kindOf,
  LONGEST_LIST,
  listed,
  NAMED_IN_A_COUNT,
  title,
  toGallery,
  who,
} from './inquiry.ts';

const POSTS_LISTED = 10;

export async function listWatches(question: Asked<'watches'>, inquiry: Inquiry): Promise<Answer> {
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

export async function listPosts(question: Asked<'posts'>, inquiry: Inquiry): Promise<Answer> {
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
  const members =
    first?.meta?.kind === 'family' && items.length === 1 ? await collection.watchesById(first.watchIds) : [];
  const has =
    members.length > 0 ? `\n\nIt has ${inWords(members.map((watch) => title(watch, inquiry)))}.` : '';
  return { reply: `${heading}${end}:${list}${has}`, focus: { posts: items.map(({ id }) => id) } };
}
