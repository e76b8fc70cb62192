import { type CSSProperties, type PropsWithChildren, type ReactNode, useState } from 'react';
import { isoDay } from '../../../lib/base/time-zone.ts';
import { paths } from '../../../lib/collection/paths.ts';
import { type Picture as PictureData, type Post, watchIdOf } from '../../../lib/collection/post.ts';
import { type Watch, watchName } from '../../../lib/collection/watch.ts';
import { Picture } from '../../components/picture.tsx';
import { KIND_NAMES } from '../../text/kinds.ts';
import { KeyButton, ViewLink } from '../controls.tsx';
import { toolCall, useMutations } from '../mutations.tsx';
import type { ReviewItem } from '../snapshot.ts';
import { NewTabLink, RelativeTime } from '../text.tsx';
import { Choices } from './choices.tsx';
import { FamilyMembers } from './family.tsx';
import styles from './post-card.module.css';
import type { Queue } from './use-queue.ts';

/** What a post is now: its watch's name, or its kind. */
export function describe(post: Post): string {
  const { meta } = post;
  if (!meta) return 'Not classified';
  if (meta.unidentified) return 'Unidentified';
  return watchIdOf(post) ? watchName(meta) : KIND_NAMES[meta.kind].one;
}

interface CardProps {
  item: ReviewItem;
  /** All of the author's. */
  watches: Watch[] | undefined;
  onDecide: Queue['decide'];
  /** On a page of its own it stays after a change, so it can take several: a cover, a family shot's members. */
  alone?: boolean;
}

/** A post, what it is taken for, and what else it can be. */
export function PostCard({ item, watches, onDecide, alone }: CardProps): ReactNode {
  const { post } = item;
  const { id, author } = post;
  const watch = watchIdOf(post);
  const isFamily = post.meta?.kind === 'family';
  return (
    <article className={styles.card} aria-label={`Post ${id}`}>
      <Pictures post={post} watch={watches?.find((each) => alone && each.id === watch)} />
      <div className={styles.details}>
        <Caption post={post} href={paths.post(id)} />
        <Classification post={post} watches={watches ?? []} />
        {isFamily && alone && <FamilyMembers post={post} watches={watches} />}
        <Choices item={item} watches={watches} onDecide={onDecide} />
        <p className={styles.links}>
          <ViewLink view={{ name: 'photos', id: author.handle }}>Their photos</ViewLink>
          {watch && <ViewLink view={{ name: 'watch', id: watch }}>This watch</ViewLink>}
          {isFamily && !alone && <ViewLink view={{ name: 'post', id }}>Members</ViewLink>}
          <TakeOut post={post} onDecide={onDecide} look="bare" />
        </p>
      </div>
    </article>
  );
}

/** Who posted it and when, and their words. `href` is where the post can be seen. */
export function Caption({
  post,
  href,
  children,
}: PropsWithChildren<{ post: Post; href: string }>): ReactNode {
  return (
    <div className={styles.post}>
      <p className={styles.muted}>
        <NewTabLink href={href}>@{post.author.handle}</NewTabLink>, <RelativeTime at={post.sortAt} />
      </p>
      <p className={styles.text} dir="auto">
        {post.text}
      </p>
      {children}
    </div>
  );
}

/** Neither asks first, since U takes it back. */
export function TakeOut({
  post: { id, author },
  onDecide,
  look,
}: {
  post: Post;
  onDecide: Queue['decide'];
  look?: 'bare';
}): ReactNode {
  return (
    <>
      <KeyButton look={look} shortcut="X" onClick={() => onDecide(toolCall('removePost', { ids: [id] }))}>
        Remove
      </KeyButton>
      <KeyButton
        look={look}
        shortcut="B"
        onClick={() => onDecide(toolCall('blockAuthor', { author: author.did }), 'author')}
      >
        Block author
      </KeyButton>
    </>
  );
}

function Classification({ post, watches }: { post: Post; watches: Watch[] }): ReactNode {
  const { decide, busy } = useMutations();
  const { meta, corrected, sortAt } = post;
  if (!meta) return null;
  const names = watches.filter(({ id }) => post.watchIds.includes(id)).map(watchName);
  const name = watchIdOf(post) ? watchName(meta) : names.join(', ');
  const sold = watches.find(
    ({ id, firstPostId, status }) => status !== 'sold' && [id, firstPostId].includes(meta.sold ?? ''),
  );
  const sale = { watch: sold?.id, status: 'sold', statusDate: isoDay(sortAt) };
  return (
    <div className={styles.classification}>
      <p className={styles.kind}>
        <span>{meta.unidentified ? 'Unidentified' : KIND_NAMES[meta.kind].one}</span>
        {!meta.unidentified && (
          <span>{corrected ? 'By a person' : `${Math.round(meta.confidence * 100)}% sure`}</span>
        )}
      </p>
      {name && <h3 dir="auto">{name}</h3>}
      {meta.reason && <p className={styles.muted}>{meta.reason}</p>}
      {sold && (
        <KeyButton
          shortcut="S"
          disabled={busy}
          aria-label={`Mark ${watchName(sold)} as sold`}
          onClick={() => decide(toolCall('updateWatch', sale), 'The sale could not be saved.')}
        >
          Mark it sold
        </KeyButton>
      )}
    </div>
  );
}

export function Pictures({ post, watch }: { post: Post; watch?: Watch | undefined }): ReactNode {
  const { decide, busy } = useMutations();
  const [position, show] = useState(post.hero);
  const picture = post.pictures[position];
  const { width = 1, height = 1 } = picture?.aspectRatio ?? {};
  const shape = { '--shape': `clamp(0.6, ${width / height}, 2)` } as CSSProperties;
  const alt = picture?.alt || 'No description';
  const isCover = watch?.cover.postId === post.id && watch.cover.picture.index === picture?.index;
  const makeCover = toolCall('updateWatch', {
    watch: watch?.id,
    cover: { post: post.id, image: position + 1 },
  });
  return (
    <div className={styles.pictures}>
      <div className={styles.large} style={shape}>
        {picture && <Picture picture={{ ...picture, alt }} sizes="25rem" eager whole />}
      </div>
      {post.pictures.length > 1 && (
        <div className={styles.others}>
          {post.pictures.map((other, index) => (
            <Thumbnail
              key={other.index}
              picture={other}
              label={`Picture ${index + 1}`}
              current={index === position}
              onClick={() => show(index)}
            />
          ))}
        </div>
      )}
      {watch && (
        <KeyButton
          look="bare"
          disabled={busy || isCover}
          onClick={() => decide(makeCover, 'The cover is as it was.')}
        >
          {isCover ? 'The watch’s cover' : 'Make it the cover'}
        </KeyButton>
      )}
    </div>
  );
}

interface ThumbnailProps {
  picture: PictureData | undefined;
  label: string;
  current: boolean;
  onClick(): void;
}

export function Thumbnail({ picture, label, current, onClick }: ThumbnailProps): ReactNode {
  return (
    <button
      type="button"
      className={styles.thumbnail}
      aria-label={label}
      aria-current={current}
      onClick={onClick}
    >
      {picture && <Picture picture={{ ...picture, alt: '' }} sizes="3rem" />}
    </button>
  );
}
