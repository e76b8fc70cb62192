import type { ReactNode } from 'react';
import type { Picture as PictureData } from '../../../lib/collection/post.ts';
import viewer from '../../browser/viewer.ts?inline';
import { Icon } from '../icon.tsx';
import { Picture } from '../picture.tsx';
import { Script } from '../script.tsx';
import styles from './viewer.module.css';

/** One picture on the whole screen. Each is hidden, and so not fetched, until the script shows it. */
export function Viewer({ pictures }: { pictures: PictureData[] }): ReactNode {
  const several = pictures.length > 1;
  return (
    <dialog className={styles.viewer} aria-label="Picture viewer">
      <button type="button" className={styles.close} aria-label="Close" data-close>
        <Icon name="close" />
      </button>
      {pictures.map((picture) => (
        <div key={picture.index} className={styles.slide} hidden data-slide>
          <Picture picture={picture} sizes="100vw" whole />
        </div>
      ))}
      <p className={styles.caption} aria-live="polite">
        {pictures.map((picture, position) => (
          <span key={picture.index} hidden data-caption>
            {several && (
              <span className={styles.place}>
                {position + 1} of {pictures.length}
              </span>
            )}{' '}
            <bdi>{picture.alt}</bdi>
          </span>
        ))}
      </p>
      {several && (
        <>
          <button type="button" className={styles.previous} aria-label="Previous picture" data-step="-1">
            <Icon name="previous" />
          </button>
          <button type="button" className={styles.next} aria-label="Next picture" data-step="1">
            <Icon name="next" />
          </button>
        </>
      )}
      <Script code={viewer} />
    </dialog>
  );
}
