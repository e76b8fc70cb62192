import type { ReactNode } from 'react';
import { Notice } from '../../components/notice.tsx';
import { numeral } from '../../text/counts.ts';
import { KeyButton, Panel, useShortcuts } from '../controls.tsx';
import { useLive, useWatches } from '../live.ts';
import { type Mutation, useMutations } from '../mutations.tsx';
import type { ReviewItem, Snapshot } from '../snapshot.ts';
import { PostCard, Thumbnail } from './post-card.tsx';
import styles from './review.module.css';
import { type Queue, useQueue } from './use-queue.ts';

export function Review({
  review,
  reach,
}: Pick<Snapshot, 'review'> & { reach(count: number): void }): ReactNode {
  const queue = useQueue(review, reach);
  const { current, saving } = queue;
  const watches = useWatches(current?.post.author.handle);
  useShortcuts();
  return (
    <Panel id="review" title="Review" aside={<QueueKeys {...queue} />}>
      {current && <PostCard key={current.post.id} item={current} watches={watches} onDecide={queue.decide} />}
      {current && <QueueStrip {...queue} label="to review" />}
      {!current && saving > 0 && <Saving />}
      {!current && saving === 0 && (
        <Notice title="Nothing to review">Posts that the classifier is unsure of wait here.</Notice>
      )}
    </Panel>
  );
}

export function QueueKeys({ items, move, select }: Queue): ReactNode {
  const { undo } = useMutations();
  return (
    <div className={styles.navigation}>
      <KeyButton look="bare" shortcut="U" onClick={() => undo().then((id) => id && select(id))}>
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
}

export function Saving(): ReactNode {
  return <Notice title="Saving…">Keep this page open until every decision is saved.</Notice>;
}

/** The current post and those that follow it. Showing them also fetches their pictures ahead of time. */
export function QueueStrip({
  items,
  current,
  left,
  saving,
  select,
  label,
}: Queue & { label: string }): ReactNode {
  const position = current ? items.indexOf(current) : 0;
  return (
    <div className={styles.strip}>
      <p className={styles.count} aria-live="polite">
        <strong>{numeral(left)}</strong> {label}
        {saving > 0 && `, saving ${saving}…`}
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

/** One post, whether it is in the queue or not. */
export function SinglePost({ id }: { id: string }): ReactNode {
  const { decide, undo, busy } = useMutations();
  const { data: item, error } = useLive<ReviewItem>(`/api/v1/posts/${encodeURIComponent(id)}`);
  const watches = useWatches(item?.post.author.handle);
  useShortcuts();
  // The card stays where it is, so a second key would act on what the first is replacing.
  const onDecide = (mutation: Mutation): unknown =>
    busy || decide(mutation, 'Your decision could not be saved.');
  const aside = (
    <KeyButton look="bare" shortcut="U" onClick={undo}>
      Undo
    </KeyButton>
  );
  return (
    <Panel id="post" title={busy ? 'Saving…' : 'Correct this post'} aside={aside}>
      {item ? (
        <PostCard key={id} item={item} watches={watches} onDecide={onDecide} alone />
      ) : (
        <p>{error ?? 'Loading…'}</p>
      )}
    </Panel>
  );
}
