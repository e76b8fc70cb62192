import type { ComponentProps, ReactNode } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import { DAY_MS } from '../../lib/base/durations.ts';
import styles from './text.module.css';

/** Leaving the console would drop what is being typed or saved. */
export function NewTabLink({ href, children }: ComponentProps<'a'>): ReactNode {
  return (
    <a href={href} target="_blank" rel="noreferrer">
      {children}
    </a>
  );
}

const bold: Components['h1'] = ({ children }) => (
  <p>
    <strong>{children}</strong>
  </p>
);

const COMPONENTS: Components = {
  a: NewTabLink,
  // A reply's headings are no part of the page's outline.
  h1: bold,
  h2: bold,
  h3: bold,
  h4: bold,
};

/** A reply. It may quote a stranger's post, so HTML in it stays text. */
export function Markdown({ children }: { children: string }): ReactNode {
  return (
    <div className={styles.markdown}>
      <ReactMarkdown components={COMPONENTS}>{children}</ReactMarkdown>
    </div>
  );
}

/** The gateway's plain text, in which backticks mark a command or a setting. */
export function PlainText({ children }: { children: string }): ReactNode {
  // biome-ignore lint/suspicious/noArrayIndexKey: the pieces hold no state.
  return children.split(/`([^`]+)`/).map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece));
}

const RELATIVE = new Intl.RelativeTimeFormat('en');
const UNITS = [
  ['year', 365 * DAY_MS],
  ['month', 30 * DAY_MS],
  ['day', DAY_MS],
  ['hour', 3_600_000],
  ['minute', 60_000],
] as const;

/**
 * "3 minutes ago" or "in 23 hours". It is as fresh as the render, which follows each snapshot.
 * `inSeconds` is for a past moment where "just now" would mislead.
 */
export function RelativeTime({
  at,
  inSeconds = false,
}: {
  at: string | number;
  inSeconds?: boolean;
}): ReactNode {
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
