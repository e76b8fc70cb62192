import type { ReactNode } from 'react';
import { paths } from '../../lib/collection/paths.ts';
import type { Post } from '../../lib/collection/post.ts';
import { authorName } from '../text/wording.ts';
import styles from './byline.module.css';
import { Day } from './day.tsx';

export function Byline({ post }: { post: Post }): ReactNode {
  return (
    <p className={styles.byline}>
      <a href={paths.author(post.author.handle)} title={`@${post.author.handle}`} dir="auto">
        {authorName(post.author)}
      </a>{' '}
      <Day post={post} />
    </p>
  );
}
