import { type CSSProperties, type ReactNode, useState } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import type { Picture as PictureData, Post } from '../../../lib/collection/post.ts';
import { Notice } from '../../components/notice.tsx';
import { Picture } from '../../components/picture.tsx';
import { numeral } from '../../text/counts.ts';
import { KIND_NAMES } from '../../text/kinds.ts';
import { KeyButton, Panel, useShortcuts } from '../controls.tsx';
import type { Mutations } from '../mutations.tsx';
import type { Snapshot } from '../snapshot.ts';
import { NewTabLink, RelativeTime } from '../text.tsx';
import { Choices } from './choices.tsx';
import styles from './review.module.css';
import { type Queue, useQueue } from './use-queue.ts';

export function Review({
  review,
  mutations,
}: Pick<Snapshot, 'review'> & { mutations: Mutations }): ReactNode {
  const queue = useQueue(review, mutations);
  const { current, saving, items, move } = queue;
  useShortcuts();
  const navigation = (
    <div className={styles.navigation}>
      <KeyButton look="bare" shortcut="U" onClick={queue.undo}>
        Undo
      </KeyButton>
      <KeyButton look="bare" shortcut="ArrowLeft" disabled={items.length < 2} onClick={() => move(-1)}>
        Back
      </KeyButton>
      <KeyButton look="bare" shortcut="ArrowRight" disabled={items.length < 2} onClick={() => move(1)}>
        Skip
      </KeyButton>
    </div>
  );
  return (
    <Panel id="review" title="Review" aside={navigation}>
      {current ? (
        <>
          <article key={current.post.id} className={styles.card} aria-label={`Post ${current.post.id}`}>
            <Pictures post={current.post} />
            <div className={styles.details}>
              <PostSummary post={current.post} />
              <Choices item={current} onChoose={queue.correct} />
            </div>
          </article>
          <QueueStrip {...queue} />
        </>
      ) : saving > 0 ? (
        <Notice title="Saving…">Keep this page open until every decision is saved.</Notice>
      ) : (
        <Notice title="Nothing to review">Posts that the classifier is unsure of wait here.</Notice>
      )}
    </Panel>
  );
}

/** What the author wrote, and what the classifier made of it. */
function PostSummary({ post }: { post: Post }): ReactNode {
  const { id, author, text, meta } = post;
  return (
    <>
      <div className={styles.post}>
        <p className={styles.byline}>
          <NewTabLink href={paths.post(id)}>@{author.handle}</NewTabLink>, <RelativeTime at={post.sortAt} />
        </p>
        <p className={styles.text} dir="auto">
          {text}
        </p>
      </div>
      {meta && (
        <div className={styles.prediction}>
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

function Pictures({ post }: { post: Post }): ReactNode {
  const [position, show] = useState(post.hero);
  const picture = post.pictures[position];
  const { width = 1, height = 1 } = picture?.aspectRatio ?? {};
  const shape = { '--shape': `clamp(0.6, ${width / height}, 2)` } as CSSProperties;
  const alt = picture?.alt || 'No description';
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
    </div>
  );
}

/** The current post and those that follow it. Showing them also fetches their pictures ahead of time. */
function QueueStrip({ items, current, left, saving, select }: Queue): ReactNode {
  const position = current ? items.indexOf(current) : 0;
  return (
    <div className={styles.strip}>
      <p className={styles.count} aria-live="polite">
        <strong>{numeral(left)}</strong> to review{saving > 0 && `, saving ${saving}…`}
      </p>
      <div className={styles.frames}>
        {[...items.slice(position), ...items.slice(0, position)].map(({ post }) => (
          <Thumbnail
            key={post.id}
            picture={post.pictures[post.hero]}
            label={`Review ${post.id} by @${post.author.handle}`}
            current={post === current?.post}
            onClick={() => select(post.id)}
          />
        ))}
      </div>
    </div>
  );
}

interface Props {
  picture: PictureData | undefined;
  label: string;
  current: boolean;
  onClick(): void;
}

function Thumbnail({ picture, label, current, onClick }: Props): ReactNode {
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
