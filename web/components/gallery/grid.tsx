import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Author, Post } from '../../../lib/collection/post.ts';
import { under } from '../../paths.ts';
import { nounFor } from '../../text/counts.ts';
import { authorName, captionOf, heroOf, kindNameOf, watchOf } from '../../text/wording.ts';
import { Day } from '../day.tsx';
import { Icon } from '../icon.tsx';
import { Picture } from '../picture.tsx';
import styles from './grid.module.css';

/** So many cards start on a phone's first screen. */
const EAGER_CARDS = 2;

interface Props {
  posts: Post[];
  /** In an author's gallery the links stay under their handle. */
  author?: Author;
  withHero?: boolean;
  /** It starts below the first screen. */
  below?: boolean;
}

export function Grid({ posts, author, withHero, below }: Props): ReactNode {
  return (
    <div className={styles.grid}>
      {posts.map((post, place) => (
        <Card
          key={post.id}
          post={post}
          href={under(author, paths.post(post.id))}
          hero={withHero && place === 0}
          eager={!below && place < EAGER_CARDS}
        />
      ))}
    </div>
  );
}

interface CardProps {
  post: Post;
  href: string;
  /** The one large card that leads an author's gallery. */
  hero?: boolean;
  eager?: boolean;
}

function Card({ post, href, hero, eager }: CardProps): ReactNode {
  const picture = heroOf(post);
  const watch = watchOf(post);
  const caption = captionOf(post);
  const label = (watch?.model && watch.brand) || kindNameOf(post);
  const count = post.pictures.length;
  return (
    <article id={post.id} className={hero ? styles.hero : styles.card}>
      <a className={styles.frame} href={href}>
        {picture && <Picture picture={picture} sizes={hero ? '30rem' : '20rem'} eager={eager} />}
        {count > 1 && (
          <span className={styles.count}>
            <Icon name="pictures" size={14} />
            {count}
            <span className={styles.visuallyHidden}> {nounFor(count, 'picture')}</span>
          </span>
        )}
      </a>
      <div className={styles.words}>
        {hero && <p className={styles.latest}>The latest</p>}
        {label && <p className={styles.label}>{label}</p>}
        {watch && (
          <h2 className={styles.name} dir="auto">
            <a href={href} tabIndex={-1}>
              {watch.model ?? watch.name}
            </a>
          </h2>
        )}
        {caption && (
          <p className={styles.caption} dir="auto">
            {caption}
          </p>
        )}
        <p className={styles.byline}>
          <a href={paths.author(post.author.handle)} title={`@${post.author.handle}`} dir="auto">
            {authorName(post.author)}
          </a>{' '}
          <Day at={post.sortAt} />
        </p>
      </div>
    </article>
  );
}
