import type { ReactNode } from 'react';

const RELATIVE = new Intl.RelativeTimeFormat('en');
const UNITS = [
  ['year', 365 * 86_400_000],
  ['month', 30 * 86_400_000],
  ['day', 86_400_000],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

interface Props {
  at: string | number;
  /** For a past moment where "just now" would mislead. */
  inSeconds?: boolean;
}

/** "3 minutes ago" or "in 23 hours". It is as fresh as the render, which follows each snapshot. */
export function Moment({ at, inSeconds = false }: Props): ReactNode {
  const date = new Date(at);
  const ahead = date.getTime() - Date.now();
  const [unit, length] = UNITS.find(([, milliseconds]) => Math.abs(ahead) >= milliseconds) ?? [];
  return (
    <time dateTime={date.toISOString()} title={date.toUTCString()} suppressHydrationWarning>
      {unit && length ? RELATIVE.format(Math.trunc(ahead / length), unit) : momentary(ahead, inSeconds)}
    </time>
  );
}

/** The server's clock may run a little ahead of the browser's. */
function momentary(ahead: number, inSeconds: boolean): string {
  if (inSeconds) return RELATIVE.format(Math.min(-1, Math.trunc(ahead / 1000)), 'second');
  return ahead > 10_000 ? 'within a minute' : 'just now';
}
