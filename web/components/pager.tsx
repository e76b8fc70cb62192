import type { ReactNode } from 'react';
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
    <nav className={styles.pager} aria-label="Pages">
      {page > 1 && (
        <a className={styles.link} rel="prev" href={hrefOf(page - 1)}>
          Previous
        </a>
      )}
      <p className={styles.place}>
        {numeral(page)} of {numeral(pages)}
      </p>
      {page < pages && (
        <a className={styles.link} rel="next" href={hrefOf(page + 1)}>
          Next
        </a>
      )}
    </nav>
  );
}
