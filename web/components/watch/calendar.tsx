import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import { timeZone } from '../../site.ts';
import { dayName } from '../day.tsx';
import styles from './calendar.module.css';

const MAX_MONTHS = 24;
const MONTH_NAMES = new Intl.DateTimeFormat('en-US', { month: 'long', year: 'numeric', timeZone: 'UTC' });

type Log = { postId: string; at: number }[];
type Mark = { postId: string; label: string; className: string | undefined };

/** The months in which a watch was posted, with each such day leading to its post. */
export function Calendar({ worn, seenIn }: { worn: Log; seenIn: Log }): ReactNode {
  const marksOf = (log: Log, what: string, className?: string): [string, Mark][] =>
    log.map(({ postId, at }) => [
      timeZone().dayOf(at),
      { postId, label: `${what} ${dayName(at)}`, className },
    ]);
  // On a day with both, wearing it comes last and wins.
  const marks = new Map([
    ...marksOf(seenIn, 'In a family shot on', styles.seen),
    ...marksOf(worn, 'Worn on', styles.worn),
  ]);
  const months = [...new Set([...marks.keys()].map((day) => day.slice(0, 7)))].sort();
  return (
    <>
      <div className={styles.calendar}>
        {months.slice(-MAX_MONTHS).map((month) => (
          <Month key={month} month={month} marks={marks} />
        ))}
      </div>
      <p className={styles.key}>
        <span>
          <i className={styles.worn} /> Worn
        </span>
        {seenIn.length > 0 && (
          <span>
            <i className={styles.seen} /> In a family shot
          </span>
        )}
        {months.length > MAX_MONTHS && <span>The latest {MAX_MONTHS} months with a post</span>}
      </p>
    </>
  );
}

function Month({ month, marks }: { month: string; marks: Map<string, Mark> }): ReactNode {
  const first = new Date(month);
  const length = new Date(Date.UTC(first.getUTCFullYear(), first.getUTCMonth() + 1, 0)).getUTCDate();
  const days = Array.from({ length }, (_, index) => index + 1);
  return (
    <div className={styles.month}>
      <h3>{MONTH_NAMES.format(first)}</h3>
      {['Su', 'Mo', 'Tu', 'We', 'Th', 'Fr', 'Sa'].map((weekday) => (
        <small key={weekday} aria-hidden="true">
          {weekday[0]}
        </small>
      ))}
      {first.getUTCDay() > 0 && <span style={{ gridColumn: `span ${first.getUTCDay()}` }} />}
      {days.map((day) => {
        const mark = marks.get(`${month}-${`${day}`.padStart(2, '0')}`);
        return mark ? (
          <a key={day} className={mark.className} href={paths.post(mark.postId)} aria-label={mark.label}>
            {day}
          </a>
        ) : (
          <span key={day} aria-hidden="true">
            {day}
          </span>
        );
      })}
    </div>
  );
}
