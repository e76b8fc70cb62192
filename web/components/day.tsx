import type { ReactNode } from 'react';

const DAYS = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

export const dayName = (at: number): string => DAYS.format(at);

export function Day({ at }: { at: number }): ReactNode {
  return <time dateTime={new Date(at).toISOString()}>{dayName(at)}</time>;
}
