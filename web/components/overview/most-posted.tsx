import type { ReactNode } from 'react';
import type { Overview } from '../../../lib/collection/collection.ts';
import { paths } from '../../../lib/collection/paths.ts';
import { counted } from '../../text/counts.ts';
import { authorName, heroOf, watchNameOf } from '../../text/wording.ts';
import { Picture } from '../picture.tsx';
import { Bar } from './bar.tsx';
import styles from './most-posted.module.css';

const WATCHES_SHOWN = 6;

export function MostPosted({ watches }: { watches: Overview['mostPosted'] }): ReactNode {
  const most = watches[0]?.count ?? 1;
  return (
    <ol className={styles.watches}>
      {watches.slice(0, WATCHES_SHOWN).map(({ first, count }) => {
        const picture = heroOf(first);
        return (
          <li key={first.id}>
            <a href={paths.watch(first.id)}>
              <span className={styles.frame}>
                {picture && <Picture picture={{ ...picture, alt: '' }} sizes="7rem" />}
              </span>
              <span className={styles.words}>
                <span className={styles.name}>{watchNameOf(first)}</span>{' '}
                <span className={styles.detail}>
                  <bdi>{authorName(first.author)}</bdi> · {counted(count, 'post')}
                </span>
                <Bar share={count / most} />
              </span>
            </a>
          </li>
        );
      })}
    </ol>
  );
}
