import { type ReactNode, useState } from 'react';
import type { Page } from '../../../lib/collection/collection.ts';
import shared from '../../styles/shared.module.css';
import { numeral } from '../../text/counts.ts';
import { go, KeyButton, ViewLink } from '../controls.tsx';
import { useLive, useWatches } from '../live.ts';
import type { Photo, WatchDetails } from '../snapshot.ts';
import type { View } from '../views.ts';
import styles from './photos.module.css';
import { Sorter } from './sorter.tsx';
import { WatchPanel } from './watch-panel.tsx';

const PHOTOS_AT_ONCE = 300;

/** An author's photos: all, the doubtful ones, or one watch's. */
export function Photos({ view: { name, id } }: { view: View }): ReactNode {
  const authors = useLive<{ handles: string[] }>('/api/v1/authors');
  const watchId = name === 'watch' ? id : undefined;
  const details = useLive<WatchDetails>(watchId && `/api/v1/watches/${encodeURIComponent(watchId)}`);
  // The author stays while a watch loads, and when its last photo is moved away.
  const [handle, setHandle] = useState<string>();
  const named = watchId ? details.data?.watch.owner.handle : (id ?? handle ?? authors.data?.handles[0]);
  if (named && named !== handle) setHandle(named);

  const watches = useWatches(handle);
  const [count, setCount] = useState(PHOTOS_AT_ONCE);
  const filter = watchId ? { watch: watchId } : handle && { handle, doubtful: `${name === 'doubtful'}` };
  const path = filter ? `/api/v1/posts?${new URLSearchParams(Object.entries(filter))}` : undefined;
  const photos = useLive<Page<Photo>>(path, count);
  const { items = [], total = 0 } = photos.data ?? {};
  const handles = authors.data?.handles ?? [];
  const isLoading = !photos.data && (path !== undefined || !authors.data);

  const header = (
    <>
      <nav className={styles.filters} aria-label="Which photos">
        <select
          className={shared.field}
          aria-label="Author"
          value={handle ?? ''}
          onChange={(event) => go({ name: 'photos', id: event.target.value })}
        >
          {[...new Set([...handles, ...(handle ? [handle] : [])])].map((each) => (
            <option key={each} value={each}>
              @{each}
            </option>
          ))}
        </select>
        <ViewLink view={{ name: 'photos', id: handle }} current={name === 'photos'}>
          All
        </ViewLink>
        {handle && (
          <ViewLink view={{ name: 'doubtful', id: handle }} current={name === 'doubtful'}>
            Doubtful
          </ViewLink>
        )}
        {photos.data && <p>{total === 1 ? '1 photo' : `${numeral(total)} photos`}</p>}
      </nav>
      {details.data && <WatchPanel details={details.data} watches={watches} />}
    </>
  );
  return (
    <Sorter key={path} photos={items} watches={watches} header={header}>
      {(items.length === 0 || photos.error) && (
        <p className={styles.empty}>{photos.error ?? (isLoading ? 'Loading…' : 'No photos to show.')}</p>
      )}
      {items.length < total && (
        <KeyButton onClick={() => setCount(items.length + PHOTOS_AT_ONCE)}>Show more</KeyButton>
      )}
    </Sorter>
  );
}
