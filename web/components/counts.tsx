import type { ReactNode } from 'react';
import type { Stats } from '../../lib/collection/collection.ts';
import { site } from '../site.ts';
import { type Noun, nounFor, numeral } from '../text/counts.ts';
import styles from './counts.module.css';

/** Of everyone's collection, or an author's. */
export function CollectionCounts({ stats: { shown, uniqueCount, brandCount } }: { stats: Stats }): ReactNode {
  const watches = site().classifierOff ? {} : { watch: uniqueCount, brand: brandCount };
  return <Counts counts={{ ...watches, post: shown }} />;
}

/** Large numerals over their nouns. A zero is left out. */
export function Counts({ counts }: { counts: Partial<Record<Noun, number>> }): ReactNode {
  const figures = (Object.entries(counts) as [Noun, number][]).filter(([, count]) => count > 0);
  if (figures.length === 0) return null;
  return (
    <ul className={styles.counts} aria-label="In numbers">
      {figures.map(([noun, count]) => (
        <li key={noun}>
          <span className={styles.numeral}>{numeral(count)}</span>{' '}
          <span className={styles.noun}>{nounFor(count, noun)}</span>
        </li>
      ))}
    </ul>
  );
}
