import type { ReactNode } from 'react';
import { Notice } from '../../components/notice.tsx';
import { KeyButton } from '../key-button.tsx';
import { Panel } from '../panel.tsx';
import type { Snapshot } from '../snapshot.ts';
import type { Orders } from '../use-orders.ts';
import { Choices } from './choices.tsx';
import { Evidence } from './evidence.tsx';
import { Filmstrip } from './filmstrip.tsx';
import { Pictures } from './pictures.tsx';
import styles from './review.module.css';
import { useQueue } from './use-queue.ts';
import { useShortcuts } from './use-shortcuts.ts';

export function Review({ review, orders }: { review: Snapshot['review']; orders: Orders }): ReactNode {
  const queue = useQueue(review, orders);
  const { current, saving, doubts, move } = queue;
  useShortcuts();
  const steering = (
    <div className={styles.steering}>
      <KeyButton look="bare" shortcut="U" onClick={queue.undo}>
        Undo
      </KeyButton>
      <KeyButton look="bare" shortcut="ArrowLeft" disabled={doubts.length < 2} onClick={() => move(-1)}>
        Back
      </KeyButton>
      <KeyButton look="bare" shortcut="ArrowRight" disabled={doubts.length < 2} onClick={() => move(1)}>
        Skip
      </KeyButton>
    </div>
  );
  return (
    <Panel id="review" title="Review" aside={steering}>
      {current ? (
        <>
          <article key={current.post.id} className={styles.card} aria-label={`Post ${current.post.id}`}>
            <Pictures post={current.post} />
            <div className={styles.words}>
              <Evidence post={current.post} />
              <Choices doubt={current} onChoose={queue.correct} />
            </div>
          </article>
          <Filmstrip queue={queue} />
        </>
      ) : saving > 0 ? (
        <Notice title="Saving…">Keep this page open until every decision is saved.</Notice>
      ) : (
        <Notice title="Nothing to review">Posts that the classifier is unsure of wait here.</Notice>
      )}
    </Panel>
  );
}
