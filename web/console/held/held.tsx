import { type ReactNode, useState } from 'react';
import type { HeldPost, Page } from '../../../lib/collection/collection.ts';
import { blueskyUrl } from '../../../lib/collection/post.ts';
import { Notice } from '../../components/notice.tsx';
import { KeyButton, Panel, useShortcuts } from '../controls.tsx';
import { useLive } from '../live.ts';
import { toolCall } from '../mutations.tsx';
import styles from '../review/post-card.module.css';
import { Caption, Pictures, TakeOut } from '../review/post-card.tsx';
import { QueueKeys, QueueStrip, Saving } from '../review/review.tsx';
import { type Queue, useQueue } from '../review/use-queue.ts';
import { REVIEW_STEP } from '../snapshot.ts';

const WAITS = { 'new authors': 'The author is new here', everything: 'Every new post was held' };

export function Held(): ReactNode {
  const [count, setCount] = useState(REVIEW_STEP);
  const { data, error } = useLive<Page<HeldPost>>('/api/v1/held', count);
  const queue = useQueue(data ?? { items: [], total: 0 }, (wanted) => {
    if (wanted > count) setCount(wanted + REVIEW_STEP);
  });
  const { current, saving } = queue;
  useShortcuts();
  return (
    <Panel id="held" title="Held" aside={<QueueKeys {...queue} />}>
      {current && <HeldCard key={current.post.id} held={current} onDecide={queue.decide} />}
      {current && <QueueStrip {...queue} label="held" />}
      {!current && saving > 0 && <Saving />}
      {data?.total === 0 && (
        <Notice title="Nothing is held">Held posts wait here, and are public only once released.</Notice>
      )}
      {!data && <p>{error ?? 'Loading…'}</p>}
    </Panel>
  );
}

function HeldCard({ held, onDecide }: { held: HeldPost; onDecide: Queue['decide'] }): ReactNode {
  const { post, muted, waits } = held;
  const alts = post.pictures.map(({ alt }) => alt).filter(Boolean);
  return (
    <article className={styles.card} aria-label={`Post ${post.id}`}>
      <Pictures post={post} />
      <div className={styles.details}>
        <Caption post={post} href={blueskyUrl(post)}>
          {alts.length > 0 && (
            <p className={styles.muted}>
              Alt text: <bdi>{alts.join(' · ')}</bdi>
            </p>
          )}
        </Caption>
        <div className={styles.classification}>
          <p className={styles.kind}>Why it is held</p>
          {muted.length > 0 && (
            <h3>
              It says <bdi>{muted.map((words) => `“${words}”`).join(', ')}</bdi>
            </h3>
          )}
          {waits && <h3>{WAITS[waits]}</h3>}
        </div>
        <KeyButton
          look="solid"
          shortcut="R"
          onClick={() => onDecide(toolCall('holdPosts', { release: [post.id] }))}
        >
          Release
        </KeyButton>
        <div className={styles.takeOut}>
          <TakeOut post={post} onDecide={onDecide} />
        </div>
      </div>
    </article>
  );
}
