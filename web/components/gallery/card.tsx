import type { ReactNode } from 'react';
import type { Post } from '../../../lib/collection/post.ts';
import { nounFor } from '../../text/counts.ts';
import { captionOf, heroOf, kindNameOf, watchOf } from '../../text/wording.ts';
import { Byline } from '../byline.tsx';
import { Icon } from '../icon.tsx';
import { Picture } from '../picture.tsx';
import styles from './card.module.css';

interface Props {
  post: Post;
  href: string;
  /** The one large card that leads an author's gallery. */
  hero?: boolean;
  eager?: boolean;
}

export function Card({ post, href, hero, eager }: Props): ReactNode {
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
        <Byline post={post} />
      </div>
    </article>
  );
}
