import type { ReactNode } from 'react';
import type { Post } from '../../lib/collection/post.ts';
import { segmentsOf } from '../text/rich-text.ts';
import styles from './rich-text.module.css';

export function RichText({ post }: { post: Post }): ReactNode {
  return (
    <p className={styles.text} dir="auto">
      {segmentsOf(post).map(({ text, start, href }) =>
        href ? (
          <a key={start} href={href} rel="nofollow ugc noreferrer">
            {text}
          </a>
        ) : (
          text
        ),
      )}
    </p>
  );
}
