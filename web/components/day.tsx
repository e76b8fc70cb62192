import type { ReactNode } from 'react';
import { timeZone } from '../site.ts';

/** A moment, which falls on a day in the gallery's time zone, or a day as `YYYY-MM-DD`. */
export type When = number | string;

const DAYS = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

export function dayName(at: When): string {
  return DAYS.format(Date.parse(typeof at === 'string' ? at : timeZone().dayOf(at)));
}

export function Day({ at }: { at: When }): ReactNode {
  return <time dateTime={typeof at === 'string' ? at : new Date(at).toISOString()}>{dayName(at)}</time>;
}
