import type { ReactNode } from 'react';
import type { Page } from '../../lib/collection/collection.ts';
import { POSTS_PER_PAGE } from '../query.ts';
import { counted, type Noun, numeral } from '../text/counts.ts';
import { Notice } from './notice.tsx';
import styles from './pager.module.css';

interface Props {
  page: number;
  /** On all pages. */
  total: number;
  noun?: Noun;
  hrefOf: (page: number) => string;
}

export function Pager({ page, total, noun = 'post', hrefOf }: Props): ReactNode {
  const pages = Math.ceil(total / POSTS_PER_PAGE);
  if (total > 0 && page > pages) {
    return (
      <Notice title="Past the last page" action={{ href: hrefOf(pages), label: 'Go to the last page' }}>
        This list ends after {counted(total, noun)}.
      </Notice>
    );
  }
  if (pages < 2) return null;
  return (
    <Steps
      label="Pages"
      previous={page > 1 ? { href: hrefOf(page - 1), label: 'Previous' } : undefined}
      next={page < pages ? { href: hrefOf(page + 1), label: 'Next' } : undefined}
      place={`${numeral(page)} of ${numeral(pages)}`}
    />
  );
}

export interface Step {
  href: string;
  label: string;
}

interface StepsProps {
  label: string;
  previous: Step | undefined;
  next: Step | undefined;
  /** Where the reader is. */
  place: string;
}

export function Steps({ label, previous, next, place }: StepsProps): ReactNode {
  if (!previous && !next) return null;
  return (
    <nav className={styles.pager} aria-label={label}>
      {previous && (
        <a className={styles.link} rel="prev" href={previous.href}>
          {previous.label}
        </a>
      )}
      <p className={styles.place}>{place}</p>
      {next && (
        <a className={styles.link} rel="next" href={next.href}>
          {next.label}
        </a>
      )}
    </nav>
  );
}

/** Stands under a list that is cut short, and has no further page. */
export function More({ items, total }: Page<unknown>): ReactNode {
  return total > items.length && <p data-centred>And {numeral(total - items.length)} more.</p>;
}
