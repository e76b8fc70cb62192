import type { ReactNode } from 'react';
import type { Person } from '../../lib/collection/collection.ts';
import { paths } from '../../lib/collection/paths.ts';
import { site } from '../site.ts';
import { counted } from '../text/counts.ts';
import { authorName, heroOf } from '../text/wording.ts';
import { Day } from './day.tsx';
import styles from './people.module.css';
import { Picture } from './picture.tsx';

/** So many cards start on a phone's first screen. */
const EAGER_CARDS = 4;

interface Props {
  people: Person[];
  /** It leads its page, under no heading of its own. */
  first?: boolean;
}

/** A calling card for each author, with their latest picture. */
export function People({ people, first }: Props): ReactNode {
  if (people.length === 0) return null;
  const Name = first ? 'h2' : 'h3';
  return (
    <ul className={styles.people}>
      {people.map(({ latest, postCount, watchCount }, place) => {
        const { author, sortAt } = latest;
        const picture = heroOf(latest);
        return (
          <li key={author.did}>
            <a href={paths.author(author.handle)}>
              <span className={styles.portrait}>
                {picture && (
                  <Picture
                    picture={{ ...picture, alt: '' }}
                    sizes="6rem"
                    eager={first && place < EAGER_CARDS}
                  />
                )}
              </span>
              <div className={styles.words}>
                <Name>
                  <bdi>{authorName(author)}</bdi>
                </Name>
                <p className={styles.handle}>@{author.handle}</p>
                <p className={styles.counts}>
                  {watchCount > 0 && !site().classifierOff && `${counted(watchCount, 'watch')} · `}
                  {counted(postCount, 'post')}
                </p>
                <p>
                  Last seen <Day at={sortAt} />
                </p>
              </div>
            </a>
          </li>
        );
      })}
    </ul>
  );
}
