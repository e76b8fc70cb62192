import { type ReactNode, useState } from 'react';
import { paths } from '../../lib/collection/paths.ts';
import styles from './changes.module.css';
import { KeyButton } from './key-button.tsx';
import { Moment } from './moment.tsx';
import { Panel } from './panel.tsx';
import type { Change } from './snapshot.ts';
import type { Orders } from './use-orders.ts';

export function Changes({ changes, orders }: { changes: Change[]; orders: Orders }): ReactNode {
  return (
    <Panel id="changes" title="Recent changes">
      {changes.length === 0 ? (
        <p className={styles.none}>Nothing has been corrected yet.</p>
      ) : (
        <ol className={styles.changes}>
          {changes.map((change) => (
            <Row key={change.id} change={change} orders={orders} />
          ))}
        </ol>
      )}
    </Panel>
  );
}

function Row({ change, orders }: { change: Change; orders: Orders }): ReactNode {
  const { id, at, actor, summary, undoable } = change;
  const [first] = change.changes;
  const [undoing, setUndoing] = useState(false);

  async function undo(): Promise<void> {
    setUndoing(true);
    await orders.give('/api/v1/undo', { entry: id }, 'Nothing was undone.');
    setUndoing(false);
  }

  return (
    <li>
      <div className={styles.words}>
        <span>
          <Summary change={change} />
        </span>
        <span className={styles.by}>
          {actor}, <Moment at={at} />
        </span>
        {first && first.before !== first.after && (
          <span className={styles.difference}>
            {first.before || 'nothing'} → {first.after || 'nothing'}
          </span>
        )}
      </div>
      {undoable && (
        <KeyButton look="bare" aria-label={`Undo: ${summary}`} disabled={undoing} onClick={undo}>
          Undo
        </KeyButton>
      )}
    </li>
  );
}

/** The summary, with a link and an author for each post that it names. */
function Summary({ change: { summary, posts } }: { change: Change }): ReactNode {
  return summary.split(/(,? )/).map((word) => {
    const post = posts.find(({ id }) => id === word);
    if (!post) return word;
    return (
      <span key={word}>
        {post.shown ? (
          <a href={paths.post(word)} target="_blank" rel="noreferrer">
            {word}
          </a>
        ) : (
          word
        )}
        {post.handle && ` by @${post.handle}`}
      </span>
    );
  });
}
