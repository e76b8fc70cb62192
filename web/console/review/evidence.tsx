import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Post } from '../../../lib/collection/post.ts';
import { KIND_NAMES } from '../../text/kinds.ts';
import { Moment } from '../moment.tsx';
import styles from './evidence.module.css';

/** What the author wrote, and what the classifier made of it. */
export function Evidence({ post }: { post: Post }): ReactNode {
  const { id, author, text, meta } = post;
  return (
    <>
      <div className={styles.post}>
        <p className={styles.byline}>
          <a href={paths.post(id)} target="_blank" rel="noreferrer">
            @{author.handle}
          </a>
          , <Moment at={post.sortAt} />
        </p>
        <p className={styles.text} dir="auto">
          {text}
        </p>
      </div>
      {meta && (
        <div className={styles.verdict}>
          <p className={styles.kind}>
            <span>{KIND_NAMES[meta.kind].one}</span>
            <span>{Math.round(meta.confidence * 100)}% sure</span>
          </p>
          {(meta.brand || meta.model) && <h3 dir="auto">{[meta.brand, meta.model].join(' ')}</h3>}
          {meta.reason && <p className={styles.reason}>{meta.reason}</p>}
        </div>
      )}
    </>
  );
}
