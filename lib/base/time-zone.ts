import { DAY_MS } from './durations.ts';

const WEEK_MS = 7 * DAY_MS;

/** An ISO week: Monday to Sunday, in the year of its Thursday. */
export interface Week {
  /** `2026-W07` */
  name: string;
  year: number;
  number: number;
  /** Its first and last day. */
  from: string;
  to: string;
  /** In milliseconds: its first moment, and the first after it. */
  since: number;
  before: number;
}

export const isoDay = (time: number): string => new Date(time).toISOString().slice(0, 10);
const mondayOf = (midnight: number): number => midnight - ((new Date(midnight).getUTCDay() + 6) % 7) * DAY_MS;
const longDate = new Intl.DateTimeFormat('en-GB', { dateStyle: 'long', timeZone: 'UTC' });

/** Where days and weeks begin and end. A day is `YYYY-MM-DD`. */
export class TimeZone {
  readonly #clock: Intl.DateTimeFormat;

  constructor(timeZone: string) {
    // Swedish dates are ISO dates.
    this.#clock = new Intl.DateTimeFormat('sv', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  }

  dayOf(time: number): string {
    return this.#clock.format(time).slice(0, 10);
  }

  startOf(day: string): number {
    const midnight = Date.parse(day);
    const offsetAt = (time: number): number =>
      Date.parse(`${this.#clock.format(time).replace(' ', 'T')}Z`) - time;
    return midnight - offsetAt(midnight - offsetAt(midnight));
  }

  weekOf(time: number): Week {
    return this.#weekFrom(mondayOf(Date.parse(this.dayOf(time))));
  }

  /** Undefined unless there is such a week, and it has begun. */
  weekNamed(name: string): Week | undefined {
    const [, year, number] = /^(19[7-9]\d|2\d{3})-W(\d\d)$/.exec(name) ?? [];
    if (!year) return undefined;
    const week = this.#weekFrom(mondayOf(Date.UTC(Number(year), 0, 4)) + (Number(number) - 1) * WEEK_MS);
    return week.name === name && week.since <= Date.now() ? week : undefined;
  }

  #weekFrom(monday: number): Week {
    const thursday = monday + 3 * DAY_MS;
    const year = new Date(thursday).getUTCFullYear();
    const number = Math.floor((thursday - Date.UTC(year, 0)) / WEEK_MS) + 1;
    const [from, to] = [isoDay(monday), isoDay(monday + 6 * DAY_MS)];
    const [since, before] = [this.startOf(from), this.startOf(isoDay(monday + WEEK_MS))];
    return { name: `${year}-W${`${number}`.padStart(2, '0')}`, year, number, from, to, since, before };
  }
}

export function sayDay(day: string): string {
  return longDate.format(Date.parse(day));
}

/** "9 – 15 February 2026". */
export function sayDays({ from, to }: Pick<Week, 'from' | 'to'>): string {
  return longDate.formatRange(Date.parse(from), Date.parse(to)).replace(/\s/g, ' ');
}
