import type { CSSProperties, ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Watch } from '../../../lib/collection/watch.ts';
import { times } from '../../text/counts.ts';
import { nameOf, STATUS_NAMES } from '../../text/watches.ts';
import { authorName } from '../../text/wording.ts';
import { Day } from '../day.tsx';
import { Picture } from '../picture.tsx';
import styles from './shelf.module.css';

/** So many tiles start on a phone's first screen. */
const EAGER_TILES = 4;

interface Props {
  watches: Watch[];
  /** Off where the page is one author's. */
  withOwners: boolean;
  /** It leads its page, under no heading of its own. */
  first?: boolean;
  /** Stands in place of the day that each was last worn. */
  note?: (watch: Watch) => ReactNode;
}

/** A tile for each watch: its cover, its name, and how it has been worn. */
export function Shelf({ watches, withOwners, first, note = lastWorn }: Props): ReactNode {
  if (watches.length === 0) return null;
  const Name = first ? 'h2' : 'h3';
  return (
    <ul className={styles.shelf} style={{ '--count': watches.length } as CSSProperties}>
      {watches.map((watch, place) => (
        <li key={watch.id} id={`watch-${watch.id}`} data-status={watch.status}>
          <a href={paths.watch(watch.id)}>
            <span className={styles.frame}>
              <Picture
                picture={{ ...watch.cover.picture, alt: '' }}
                sizes="18rem"
                eager={first && place < EAGER_TILES}
              />
              {watch.status !== 'owned' && (
                <span className={styles.status}>{STATUS_NAMES[watch.status].one}</span>
              )}
            </span>
            <Name dir="auto">
              {watch.model && <span className={styles.brand}>{watch.brand} </span>}
              {watch.model ?? nameOf(watch)}
            </Name>
            {watch.nickname && <q dir="auto">{watch.nickname}</q>}
            <p className={styles.wear}>
              <strong>Worn {times(watch.postCount)}</strong> <span>{note(watch)}</span>{' '}
              {withOwners && <bdi>{authorName(watch.owner)}</bdi>}
            </p>
          </a>
        </li>
      ))}
    </ul>
  );
}

function lastWorn({ lastAt }: Watch): ReactNode {
  return (
    <>
      Last worn <Day at={lastAt} />
    </>
  );
}
