import type { ReactNode } from 'react';

const DAYS = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });

export function Day({ at }: { at: number }): ReactNode {
  return <time dateTime={new Date(at).toISOString()}>{DAYS.format(at)}</time>;
}
