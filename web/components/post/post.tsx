import type { ReactNode } from 'react';
import type { Post } from '../../../lib/collection/post.ts';
import { picturesOf } from '../../text/wording.ts';
import { Icon } from '../icon.tsx';
import { PostDetails } from './details.tsx';
import { Pictures } from './pictures.tsx';
import styles from './post.module.css';

interface Props {
  post: Post;
  back: string;
  /** The index of the picture that the link named. */
  pointedAt?: number;
}

export function PostView({ post, back, pointedAt }: Props): ReactNode {
  return (
    <div className={styles.page}>
      <a className={styles.back} href={back}>
        <Icon name="previous" size={14} />
        Back
      </a>
      <article className={styles.post}>
        <Pictures pictures={picturesOf(post)} pointedAt={pointedAt} />
        <PostDetails post={post} />
      </article>
    </div>
  );
}
