import { type CSSProperties, type ReactNode, useState } from 'react';
import type { Post } from '../../../lib/collection/post.ts';
import { Picture } from '../../components/picture.tsx';
import styles from './pictures.module.css';
import { Thumbnail } from './thumbnail.tsx';

export function Pictures({ post }: { post: Post }): ReactNode {
  const [position, show] = useState(post.hero);
  const picture = post.pictures[position];
  const { width = 1, height = 1 } = picture?.aspectRatio ?? {};
  return (
    <div className={styles.pictures}>
      <div
        className={styles.large}
        style={{ '--shape': `clamp(0.6, ${width / height}, 2)` } as CSSProperties}
      >
        {picture && (
          <Picture picture={{ ...picture, alt: picture.alt || 'No description' }} sizes="25rem" eager whole />
        )}
      </div>
      {post.pictures.length > 1 && (
        <div className={styles.others}>
          {post.pictures.map((other, index) => (
            <Thumbnail
              key={other.index}
              picture={other}
              label={`Picture ${index + 1}`}
              current={index === position}
              onClick={() => show(index)}
            />
          ))}
        </div>
      )}
    </div>
  );
}
