import type { ReactNode } from 'react';
import { paths } from '../../lib/collection/paths.ts';
import styles from './changes.module.css';
import { KeyButton, Panel } from './controls.tsx';
import { undoOf, useMutations } from './mutations.tsx';
import type { AuditEntry } from './snapshot.ts';
import { NewTabLink, RelativeTime } from './text.tsx';

export function Changes({ changes }: { changes: AuditEntry[] }): ReactNode {
  return (
    <Panel id="changes" title="Recent changes">
      {changes.length === 0 ? (
        <p className={styles.none}>Nothing has been corrected yet.</p>
      ) : (
        <ol className={styles.changes}>
          {changes.map((change) => (
            <Row key={change.id} change={change} />
          ))}
        </ol>
      )}
    </Panel>
  );
}

function Row({ change }: { change: AuditEntry }): ReactNode {
  const mutations = useMutations();
  const { id, at, actor, summary, undoable } = change;
  const [first] = change.changes;
  const undo = (): unknown => mutations.run(undoOf(id), 'Nothing was undone.');
  return (
    <li>
      <div className={styles.words}>
        <span>
          <Summary change={change} />
        </span>
        <span className={styles.by}>
          {actor}, <RelativeTime at={at} />
        </span>
        {first && first.before !== first.after && (
          <span className={styles.difference}>
            {first.before || 'nothing'} → {first.after || 'nothing'}
          </span>
        )}
      </div>
      {undoable && (
        <KeyButton look="bare" aria-label={`Undo: ${summary}`} disabled={mutations.busy} onClick={undo}>
          Undo
        </KeyButton>
      )}
    </li>
  );
}

/** The summary, with a link and an author for each post that it names. */
function Summary({ change: { summary, posts } }: { change: AuditEntry }): ReactNode {
  return summary.split(/(,? )/).map((word) => {
    const post = posts.find(({ id }) => id === word);
    if (!post) return word;
    return (
      <span key={word}>
        {post.shown ? <NewTabLink href={paths.post(word)}>{word}</NewTabLink> : word}
        {post.handle && ` by @${post.handle}`}
      </span>
    );
  });
}
