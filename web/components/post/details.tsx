import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import { blueskyUrl, type Post, watchIdOf } from '../../../lib/collection/post.ts';
import { collection } from '../../site.ts';
import { counted } from '../../text/counts.ts';
import { segmentsOf } from '../../text/rich-text.ts';
import { authorName, classificationOf, kindNameOf, watchOf } from '../../text/wording.ts';
import { Day } from '../day.tsx';
import styles from './details.module.css';

/** Past this many characters a model is set smaller. */
const LONG_MODEL = 20;

/** What stands beside a post's pictures: what they show, the author's words, and where to go next. */
export async function PostDetails({ post }: { post: Post }): Promise<ReactNode> {
  const watch = watchOf(post);
  const watchId = classificationOf(post) && watchIdOf(post);
  const history = watchId ? await collection().page({ watch: watchId }, { offset: 0, limit: 1 }) : undefined;
  const first = history?.items[0];
  const author = authorName(post.author);
  return (
    <div className={styles.details}>
      <p className={styles.kind}>{kindNameOf(post) ?? 'Posted'}</p>
      <h1 dir="auto" data-long={(watch?.model?.length ?? 0) > LONG_MODEL || undefined}>
        {watch?.brand && watch.model && <span className={styles.brand}>{watch.brand} </span>}
        {watch?.model ?? watch?.name ?? <Day at={post.sortAt} />}
      </h1>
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
      <ul className={styles.facts}>
        <Fact label="Posted by" href={paths.author(post.author.handle)}>
          <bdi>{author}</bdi> {author !== post.author.handle && <small>@{post.author.handle}</small>}
        </Fact>
        {watchId && first && watchId !== post.id && (
          <Fact label="First appeared →" href={paths.post(watchId)}>
            <Day at={first.sortAt} />
          </Fact>
        )}
        {watchId && history && (
          <Fact label="History" href={paths.watch(watchId)}>
            {counted(history.total, 'post')}
          </Fact>
        )}
        {watch?.brand && (
          <Fact label="Brand" href={paths.brand(watch.brand)}>
            {watch.brand}
          </Fact>
        )}
        <Fact label="View on Bluesky" href={blueskyUrl(post)}>
          <Day at={post.sortAt} />
        </Fact>
      </ul>
    </div>
  );
}

function Fact({ label, href, children }: { label: string; href: string; children: ReactNode }): ReactNode {
  return (
    <li>
      <a href={href}>
        <span className={styles.label}>{label}</span> <span className={styles.value}>{children}</span>
      </a>
    </li>
  );
}
