import type { CSSProperties, ReactNode } from 'react';
import type { Overview } from '../../../lib/collection/collection.ts';
import { counted } from '../../text/counts.ts';
import styles from './month-chart.module.css';

const MONTHS_PER_ROW = 12;
const MAX_ROWS = 5;
const MONTH_NAMES = new Intl.DateTimeFormat('en-US', { month: 'short', timeZone: 'UTC' });
const COMPACT = new Intl.NumberFormat('en-US', { notation: 'compact' });

type MonthCount = Overview['byMonth'][number];

/** Columns to one scale, twelve months to a row, the latest row first. */
export function MonthChart({ byMonth }: { byMonth: MonthCount[] }): ReactNode {
  const rows = rowsOf(byMonth);
  const most = Math.max(...rows.flat().map(({ count }) => count));
  const sum = (months: MonthCount[]): number => months.reduce((total, { count }) => total + count, 0);
  const earlier = sum(byMonth) - sum(rows.flat());
  const chart = rows.map((row) => (
    <ol key={row[0]?.month} className={styles.row}>
      {row.map(({ month, count }, place) => (
        <li key={month} title={counted(count, 'post')}>
          <span className={styles.count}>{COMPACT.format(count)}</span>{' '}
          <span className={styles.column} style={{ '--share': (count / most).toFixed(3) } as CSSProperties} />
          <time dateTime={month}>
            {MONTH_NAMES.format(new Date(month))}{' '}
            <span className={place === 0 || month.endsWith('-01') ? styles.year : styles.visuallyHidden}>
              {month.slice(0, 4)}
            </span>
          </time>
        </li>
      ))}
    </ol>
  ));
  return (
    <>
      {chart}
      {earlier > 0 && <p data-centred>And {counted(earlier, 'post')} before these.</p>}
    </>
  );
}

/** Quiet months are filled in, so that time runs evenly along a row. */
function rowsOf(byMonth: MonthCount[]): MonthCount[][] {
  const counts = new Map(byMonth.map(({ month, count }) => [month, count]));
  const [first = '', last = ''] = [byMonth[0]?.month, byMonth.at(-1)?.month];
  const rows: MonthCount[][] = Array.from({ length: MAX_ROWS }, () => []);
  const cursor = new Date(last);
  for (let back = 0; back < MAX_ROWS * MONTHS_PER_ROW && cursor >= new Date(first); back++) {
    const month = cursor.toISOString().slice(0, 7);
    rows[Math.floor(back / MONTHS_PER_ROW)]?.unshift({ month, count: counts.get(month) ?? 0 });
    cursor.setUTCMonth(cursor.getUTCMonth() - 1);
  }
  return rows.filter((row) => row.some(({ count }) => count > 0));
}
