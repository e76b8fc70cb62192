import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author, Post } from '../../../lib/collection/post.ts';
import { numeral } from '../../text/counts.ts';
import { authorName, captionOf, heroOf } from '../../text/wording.ts';
import { Day } from '../day.tsx';
import { Picture } from '../picture.tsx';
import styles from './timeline.module.css';

interface Props {
  /** Oldest first. */
  posts: Post[];
  /** How many came before these. */
  offset: number;
  total: number;
  /** Posts by anyone else name their author. */
  owner: Author;
}

export function Timeline({ posts, offset, total, owner }: Props): ReactNode {
  return (
    <ol className={styles.timeline}>
      {posts.map((post, place) => {
        const picture = heroOf(post);
        return (
          <li key={post.id} id={post.id}>
            <div className={styles.words}>
              <p className={styles.label}>
                {milestone(offset + place + 1, total)}
                {post.author.did !== owner.did && ` · ${authorName(post.author)}`}
              </p>
              <h3>
                <Day at={post.sortAt} />
              </h3>
              <p dir="auto">{captionOf(post)}</p>
            </div>
            <a className={styles.frame} href={paths.post(post.id)}>
              {picture && <Picture picture={picture} sizes="22rem" />}
            </a>
          </li>
        );
      })}
    </ol>
  );
}

function milestone(number: number, total: number): string {
  if (number === 1) return 'First appeared';
  return number === total ? 'Latest' : `Post ${numeral(number)}`;
}
