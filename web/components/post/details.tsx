import type { ReactNode } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import { blueskyUrl, type Post, watchIdOf } from '../../../lib/collection/post.ts';
import type { Watch } from '../../../lib/collection/watch.ts';
import { counted } from '../../text/counts.ts';
import { segmentsOf } from '../../text/rich-text.ts';
import { authorName, kindNameOf, watchOf } from '../../text/wording.ts';
import { Day } from '../day.tsx';
import { Details, Fact } from '../details.tsx';

/** What a post's pictures show, the author's words, and where to go next. */
export function PostDetails({ post, watches }: { post: Post; watches: Watch[] }): ReactNode {
  const name = watchOf(post);
  const watch = watches.find(({ id }) => id === watchIdOf(post));
  const author = authorName(post.author);
  return (
    <Details
      eyebrow={kindNameOf(post) ?? 'Posted'}
      brand={name?.model && name.brand}
      title={name?.model ?? name?.name ?? <Day at={post.sortAt} />}
      text={segmentsOf(post).map(({ text, start, href }) =>
        href ? (
          <a key={start} href={href} rel="nofollow ugc noreferrer">
            {text}
          </a>
        ) : (
          text
        ),
      )}
      correctAt={`/console${paths.post(post.id)}`}
    >
      <Fact label="Posted by" href={paths.author(post.author.handle)}>
        <bdi>{author}</bdi> {author !== post.author.handle && <small>@{post.author.handle}</small>}
      </Fact>
      {watch && watch.firstPostId !== post.id && (
        <Fact label="First appeared →" href={paths.post(watch.firstPostId)}>
          <Day at={watch.firstAt} />
        </Fact>
      )}
      {watch && (
        <Fact label="History" href={paths.watch(watch.id)}>
          {counted(watch.postCount, 'post')}
        </Fact>
      )}
      {name?.brand && (
        <Fact label="Brand" href={paths.brand(name.brand)}>
          {name.brand}
        </Fact>
      )}
      <Fact label="View on Bluesky" href={blueskyUrl(post)}>
        <Day at={post.sortAt} />
      </Fact>
    </Details>
  );
}
