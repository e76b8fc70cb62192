import { en } from 'chrono-node';
import { DAY_MS } from '../../lib/base/durations.ts';
import { isoDay, sayDay, TimeZone } from '../../lib/base/time-zone.ts';
import { numberIn, ordinalIn, wordSet } from './words.ts';

/** Days as `YYYY-MM-DD`, both included. An open end is left out. */
export interface Period {
  from?: string;
  to?: string;
}

type Closed = Required<Period>;
type Found<Value = Period> = { period: Value; length: number } | undefined;
type Unit = 'day' | 'week' | 'month' | 'year';

const UNITS: Unit[] = ['day', 'week', 'month', 'year'];
const MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const WEEKDAYS = 'sunday monday tuesday wednesday thursday friday saturday'.split(' ');
/** As the northern hemisphere has them. A reply gives the days. */
const SEASONS = new Map(Object.entries({ spring: 3, summer: 6, autumn: 9, fall: 9, winter: 12 }));
const HOLIDAYS = Object.entries({
  'christmas eve': '12-24',
  'christmas day': '12-25',
  christmas: '12-25',
  xmas: '12-25',
  'boxing day': '12-26',
  "new year 's eve": '12-31',
  "new year 's day": '01-01',
  "valentine 's day": '02-14',
  halloween: '10-31',
});
const UNTIL = wordSet('until till through by to');
const WITHIN = wordSet('in on during from of for at over within throughout');
/** An earlier year is when a watch was made, or part of its name. */
const YEAR = /^20(?:1[5-9]|[2-9]\d)$/;
const LONGEST_DATE_WORDS = 5;

const oneDay = (day: string): Closed => ({ from: day, to: day });

/** Days and periods in the gallery's time zone. */
export class Calendar extends TimeZone {
  readonly today: string;

  constructor(timeZone: string, now = Date.now()) {
    super(timeZone);
    this.today = this.dayOf(now);
  }

  /** In milliseconds: the period's first moment, and the first after it. */
  bounds({ from, to }: Period = {}): { since: number; before: number } {
    return {
      since: from ? this.startOf(from) : -Infinity,
      before: to ? this.startOf(add(to, 1)) : Infinity,
    };
  }

  /** The period that begins at the first of these words, if one does, and how many words it takes. */
  read(words: string[]): Found {
    const [word = '', ...rest] = words;
    const next = readSpan(rest, this.today, true);
    if (!next) return readSpan(words, this.today, false);
    const { period } = next;
    const length = next.length + 1;
    const joint = words[length] ?? '';
    const isRange = word === 'between' ? joint === 'and' : word === 'from' && UNTIL.has(joint);
    const end = isRange ? readSpan(words.slice(length + 1), this.today, true) : undefined;
    if (end) {
      // "Between March and June 2025" begins in 2025.
      const start = period.from > end.period.to ? readSpan(rest, end.period.to, true)?.period : period;
      return { period: { from: start?.from, to: end.period.to }, length: length + 1 + end.length };
    }
    if (word === 'since') return { period: { from: period.from }, length };
    if (word === 'after') return { period: { from: add(period.to, 1) }, length };
    if (word === 'before') return { period: { to: add(period.from, -1) }, length };
    if (UNTIL.has(word)) return { period: { to: period.to }, length };
    return WITHIN.has(word) ? { period, length } : readSpan(words, this.today, false);
  }
}

/** "in March 2026", "since 1 March 2026". */
export function sayPeriod({ from, to }: Period = {}): string {
  if (!from) return to ? `up to ${sayDay(to)}` : 'of all time';
  if (!to) return `since ${sayDay(from)}`;
  if (from === to) return `on ${sayDay(from)}`;
  const isWhole = (unit: Unit): boolean => whole(unit, from).from === from && whole(unit, from).to === to;
  if (isWhole('year')) return `in ${from.slice(0, 4)}`;
  return isWhole('month') ? `in ${sayDay(from).slice(2)}` : `from ${sayDay(from)} to ${sayDay(to)}`;
}

function add(day: string, count: number, unit: Unit = 'day'): string {
  if (unit === 'day' || unit === 'week')
    return isoDay(Date.parse(day) + count * (unit === 'day' ? 1 : 7) * DAY_MS);
  const date = new Date(day);
  const month = date.getUTCMonth() + count * (unit === 'year' ? 12 : 1);
  const year = date.getUTCFullYear();
  return isoDay(Math.min(Date.UTC(year, month, date.getUTCDate()), Date.UTC(year, month + 1, 0)));
}

/** The week, month or year that a day is in. Weeks begin on Monday. */
function whole(unit: Unit, day: string): Closed {
  const monday = add(day, -((new Date(day).getUTCDay() + 6) % 7));
  const from = { day, week: monday, month: `${day.slice(0, 7)}-01`, year: `${day.slice(0, 4)}-01-01` }[unit];
  return { from, to: add(add(from, 1, unit), -1) };
}

function readSpan(words: string[], today: string, afterPreposition: boolean): Found<Closed> {
  const skipped =
    words[0] === 'the' ||
    (words[0] === 'this' && words[1] === 'past') ||
    (words[0] === 'over' && afterPreposition)
      ? 1
      : 0;
  const rest = words.slice(skipped);
  const found =
    readPartOfYear(rest, today) ??
    readRelative(rest, today, skipped > 0, afterPreposition) ??
    readDate(rest, today) ??
    (afterPreposition ? readDayOfMonth(rest, today) : undefined) ??
    readYearly(rest, today, afterPreposition);
  return found && { ...found, length: found.length + skipped };
}

/** "Q1", "the first half of 2025". */
function readPartOfYear(words: string[], today: string): Found<Closed> {
  const [first = '', second] = words;
  const quarter = /^q([1-4])$/.exec(first)?.[1];
  const months = second === 'half' ? 6 : 3;
  const place = quarter
    ? Number(quarter)
    : second === 'half' || second === 'quarter'
      ? ordinalIn(first)
      : undefined;
  if (!place || place * months > 12) return undefined;
  return inYear(words, quarter ? 1 : 2, today, (year) => {
    const from = isoDay(Date.UTC(year, (place - 1) * months));
    return { from, to: add(add(from, months, 'month'), -1) };
  });
}

/** "Yesterday", "last week", "the last 30 days", "two years ago". */
function readRelative(
  words: string[],
  today: string,
  hasArticle: boolean,
  afterPreposition: boolean,
): Found<Closed> {
  const [first = '', second = ''] = words;
  const unitOf = (word = ''): Unit | undefined => UNITS.find((unit) => word === unit || word === `${unit}s`);
  const rolling = (count: number, unit: Unit): Closed => ({
    from: add(add(today, -count, unit), 1),
    to: today,
  });
  const pair = `${first} ${second}`;
  if (first === 'today' || first === 'tonight') return { period: oneDay(today), length: 1 };
  if (/^this (?:morning|afternoon|evening)$/.test(pair)) return { period: oneDay(today), length: 2 };
  if (first === 'yesterday') return { period: oneDay(add(today, -1)), length: 1 };
  if (pair === 'last night') return { period: oneDay(add(today, -1)), length: 2 };
  if (first === 'weekend' || /^(?:last|this) weekend$/.test(pair)) {
    const { to } = whole('week', today);
    const sunday = first !== 'last' && today >= add(to, -1) ? to : add(to, -7);
    return { period: { from: add(sunday, -1), to: sunday }, length: first === 'weekend' ? 1 : 2 };
  }

  const isLast = ['last', 'past', 'previous'].includes(first);
  const isThis = first === 'this' || first === 'current';
  const weekday = WEEKDAYS.indexOf(isLast || isThis ? second : first);
  if (weekday >= 0 && !readDate(words, today)) {
    const back = (new Date(today).getUTCDay() - weekday + 7) % 7;
    return { period: oneDay(add(today, -(back || (isLast ? 7 : 0)))), length: isLast || isThis ? 2 : 1 };
  }
  const single = UNITS.find((unit) => unit === second && unit !== 'day');
  if (single && isThis) return { period: whole(single, today), length: 2 };
  if (single && isLast) {
    const isRolling = first === 'past' || (hasArticle && first === 'last');
    return { period: isRolling ? rolling(1, single) : whole(single, add(today, -1, single)), length: 2 };
  }

  const at = isLast ? 1 : 0;
  const count = words[at] === 'a' ? 1 : numberIn(words[at]);
  const unit = unitOf(words[at + 1]);
  if (!count || count > 999 || !unit) return undefined;
  if (words[at + 2] === 'ago') return { period: whole(unit, add(today, -count, unit)), length: at + 3 };
  return isLast || afterPreposition ? { period: rolling(count, unit), length: at + 2 } : undefined;
}

/** One day, in figures or with its month's name. `3/4` is March in one country and April in another, so it is none. */
function readDate(words: string[], today: string): Found<Closed> {
  if (!words.slice(0, 3).some((word) => /^\d/.test(word))) return undefined;
  for (let length = Math.min(LONGEST_DATE_WORDS, words.length); length > 0; length--) {
    const some = words.slice(0, length);
    const text = some.join(' ');
    const figures = /^(\d\d?)[/.](\d\d?)[/.]\d{4}$/.exec(text)?.slice(1).map(Number) ?? [];
    const isPlain = /^\d{4}-\d\d-\d\d$/.test(text) || figures.some((each) => each > 12);
    if (!isPlain && !some.some((word) => monthIn(word) > 0)) continue;
    const [date] = en.casual.parse(text, { instant: new Date(`${today}T12:00Z`), timezone: 0 });
    if (date?.text !== text || date.end || !date.start.isCertain('day') || date.start.isCertain('hour'))
      continue;
    const [year, month, day] = (['year', 'month', 'day'] as const).map((part) => date.start.get(part) ?? 1);
    const monthAndDay = isoDay(Date.UTC(2000, (month ?? 1) - 1, day)).slice(5);
    if (date.start.isCertain('year'))
      return YEAR.test(`${year}`) ? { period: oneDay(`${year}-${monthAndDay}`), length } : undefined;
    return inYear(words, length, today, (each) => oneDay(isoDay(Date.parse(`${each}-${monthAndDay}`))));
  }
  return undefined;
}

/** "On the 15th" is the latest one. */
function readDayOfMonth([word = '', next]: string[], today: string): Found<Closed> {
  const number = /^\d/.test(word) && next !== 'of' ? ordinalIn(word) : undefined;
  const days = Array.from({ length: number ? 62 : 0 }, (_, back) => add(today, -back));
  const day = days.find((each) => Number(each.slice(8)) === number);
  return day ? { period: oneDay(day), length: 1 } : undefined;
}

/** A year, or what comes once in each: a month, a season, a holiday. */
function readYearly(words: string[], today: string, afterPreposition: boolean): Found<Closed> {
  const [first = ''] = words;
  if (YEAR.test(first)) return { period: whole('year', `${first}-01-01`), length: 1 };
  if (/^20\d\d-(?:0[1-9]|1[0-2])$/.test(first)) return { period: whole('month', `${first}-01`), length: 1 };
  const at = first === 'last' || first === 'this' ? 1 : 0;
  const word = words[at] ?? '';
  const [name, day] =
    HOLIDAYS.find(([each]) => `${words.slice(at, at + 4).join(' ')} `.startsWith(`${each} `)) ?? [];
  if (name) return inYear(words, at + name.split(' ').length, today, (year) => oneDay(`${year}-${day}`));

  const month = monthIn(word) || SEASONS.get(word);
  // "May I" and "Spring Drive" are no periods.
  const needsMore =
    (word === 'may' || SEASONS.has(word)) && !afterPreposition && at === 0 && !YEAR.test(words[1] ?? '');
  if (!month || needsMore || words[at + 1] === 'drive') return undefined;
  return inYear(words, at + 1, today, (year) => {
    const from = isoDay(Date.UTC(year, month - 1));
    return { from, to: add(add(from, SEASONS.has(word) ? 3 : 1, 'month'), -1) };
  });
}

/** In the year that follows the first `length` words, or else the latest that has begun. "Last" wants one that has ended. */
function inYear(
  words: string[],
  length: number,
  today: string,
  periodIn: (year: number) => Closed,
): Found<Closed> {
  const now = Number(today.slice(0, 4));
  const at = words[length] === 'of' || words[length] === 'in' ? length + 1 : length;
  const [next = '', after] = words.slice(at);
  if (YEAR.test(next)) return { period: periodIn(Number(next)), length: at + 1 };
  if (after === 'year' && (next === 'last' || next === 'this'))
    return { period: periodIn(next === 'last' ? now - 1 : now), length: at + 2 };
  const period = [now, now - 1, now - 2]
    .map(periodIn)
    .find(({ from, to }) => (words[0] === 'last' ? to < today : from <= today));
  return period && { period, length };
}

/** From 1, or 0 for any other word. */
function monthIn(word: string): number {
  return (
    MONTHS.findIndex(
      (month) => word === month || word === month.slice(0, 3) || (word === 'sept' && month === 'september'),
    ) + 1
  );
}
