import type { ReactNode } from 'react';
import { numeral } from '../../text/counts.ts';
import styles from './filmstrip.module.css';
import { Thumbnail } from './thumbnail.tsx';
import type { Queue } from './use-queue.ts';

/** The current post and those that follow it. Showing them also fetches their pictures ahead of time. */
export function Filmstrip({ queue: { doubts, current, left, saving, select } }: { queue: Queue }): ReactNode {
  const position = current ? doubts.indexOf(current) : 0;
  return (
    <div className={styles.filmstrip}>
      <p className={styles.count} aria-live="polite">
        <strong>{numeral(left)}</strong> to review{saving > 0 && `, saving ${saving}…`}
      </p>
      <div className={styles.frames}>
        {[...doubts.slice(position), ...doubts.slice(0, position)].map(({ post }) => (
          <Thumbnail
            key={post.id}
            picture={post.pictures[post.hero]}
            label={`Review ${post.id} by @${post.author.handle}`}
            current={post === current?.post}
            onClick={() => select(post.id)}
          />
        ))}
      </div>
    </div>
  );
}
