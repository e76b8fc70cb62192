import type { ReactNode } from 'react';
import type { Post } from '../../../lib/collection/post.ts';
import { picturesOf } from '../../text/wording.ts';
import { Icon } from '../icon.tsx';
import styles from './exhibit.module.css';
import { Pictures } from './pictures.tsx';
import { Plaque } from './plaque.tsx';

interface Props {
  post: Post;
  back: string;
  /** The index of the picture that the link named. */
  pointedAt?: number;
}

export function Exhibit({ post, back, pointedAt }: Props): ReactNode {
  return (
    <div className={styles.exhibit}>
      <a className={styles.back} href={back}>
        <Icon name="previous" size={14} />
        Back
      </a>
      <article className={styles.post}>
        <Pictures pictures={picturesOf(post)} pointedAt={pointedAt} />
        <Plaque post={post} />
      </article>
    </div>
  );
}
