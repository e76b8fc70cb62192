import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author, Post } from '../../../lib/collection/post.ts';
import { Card } from './card.tsx';
import styles from './grid.module.css';

/** So many cards start on a phone's first screen. */
const EAGER_CARDS = 2;

interface Props {
  posts: Post[];
  /** In an author's gallery the links stay under their handle. */
  author?: Author;
  withHero?: boolean;
}

export function Grid({ posts, author, withHero }: Props): ReactNode {
  const home = author ? paths.author(author.handle) : '';
  return (
    <div className={styles.grid}>
      {posts.map((post, place) => (
        <Card
          key={post.id}
          post={post}
          href={home + paths.post(post.id)}
          hero={withHero && place === 0}
          eager={place < EAGER_CARDS}
        />
      ))}
    </div>
  );
}
