import type { ReactNode } from 'react';
import type { Stats } from '../../lib/collection/collection.ts';
import { site } from '../site.ts';
import { type Noun, nounFor, numeral, type Tally } from '../text/counts.ts';
import styles from './counts.module.css';

/** Of everyone's collection, or an author's. */
export function CollectionCounts({ stats }: { stats: Stats }): ReactNode {
  const { shown, uniqueCount, ownedCount, brandCount } = stats;
  const watches = { watch: uniqueCount, owned: ownedCount < uniqueCount ? ownedCount : 0, brand: brandCount };
  return <Counts counts={{ ...(!site().classifierOff && watches), post: shown }} />;
}

interface Props {
  counts: Tally;
  /** Where the list of what a count counts is. */
  hrefOf?: (noun: Noun) => string;
}

/** Large numerals over their nouns. A zero is left out. */
export function Counts({ counts, hrefOf }: Props): ReactNode {
  const shown = (Object.entries(counts) as [Noun, number][]).filter(([, count]) => count > 0);
  if (shown.length === 0) return null;
  const Count = hrefOf ? 'a' : 'span';
  return (
    <ul className={styles.counts} aria-label="In numbers">
      {shown.map(([noun, count]) => (
        <li key={noun}>
          <Count href={hrefOf?.(noun)}>
            <span className={styles.numeral}>{numeral(count)}</span>{' '}
            <span className={styles.noun}>{nounFor(count, noun)}</span>
          </Count>
        </li>
      ))}
    </ul>
  );
}
