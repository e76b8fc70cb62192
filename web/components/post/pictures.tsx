import type { CSSProperties, ReactNode } from 'react';
import type { Picture as PictureData } from '../../../lib/collection/post.ts';
import { Picture } from '../picture.tsx';
import styles from './pictures.module.css';
import { Viewer } from './viewer.tsx';

/** A picture taller or wider than these is shown whole within them. */
const RATIOS = { tallest: 0.5, widest: 3 };

/** A post's pictures in their order. Each links to its file, and opens the viewer instead when scripts run. */
export function Pictures({
  pictures,
  pointedAt,
}: {
  pictures: PictureData[];
  pointedAt?: number;
}): ReactNode {
  return (
    <div className={styles.pictures} style={{ '--first-ratio': ratioOf(pictures[0]) } as CSSProperties}>
      {pictures.map((picture, position) => (
        <a
          key={picture.index}
          id={`image${picture.index}`}
          className={styles.frame}
          style={{ '--ratio': ratioOf(picture) } as CSSProperties}
          href={picture.fullsize}
          data-opens-viewer
          data-pointed-at={(position > 0 && picture.index === pointedAt) || undefined}
        >
          <Picture picture={picture} sizes="(min-width: 52rem) 40rem, 85vw" eager={position === 0} whole />
        </a>
      ))}
      <Viewer pictures={pictures} />
    </div>
  );
}

function ratioOf(picture?: PictureData): number {
  const { width = 1, height = 1 } = picture?.aspectRatio ?? {};
  return Math.min(Math.max(width / height, RATIOS.tallest), RATIOS.widest);
}
