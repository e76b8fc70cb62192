import type { ReactNode } from 'react';
import styles from './approvals.module.css';
import { useMay } from './caller.ts';
import { KeyButton, Panel } from './controls.tsx';
import { toolCall, useMutations } from './mutations.tsx';
import type { PartStatus } from './snapshot.ts';

/** The offer to import an account's older posts, and then its progress. */
export function HistoryImport({ part }: { part: PartStatus | undefined }): ReactNode {
  const { run, busy } = useMutations();
  const mayImport = useMay('administer');
  if (!mayImport || !part?.phase || part.phase === 'done') return null;
  const { phase, handles = [], summary } = part;
  const order = (stop: boolean): unknown =>
    run(toolCall('importHistory', { stop }), 'The import is as it was.');
  return (
    <Panel id="import" title="Older posts" className={styles.approvals}>
      <div className={styles.question}>
        <div className={styles.words}>
          <p aria-live="polite">
            {phase === 'offered'
              ? `Fill the gallery with what ${handles.join(', ')} posted before?`
              : summary}
          </p>
          {phase === 'running' && <progress aria-label="Importing" />}
        </div>
        <div className={styles.answers}>
          {phase !== 'running' && (
            <KeyButton look="solid" disabled={busy} onClick={() => order(false)}>
              Import
            </KeyButton>
          )}
          <KeyButton disabled={busy} onClick={() => order(true)}>
            {phase === 'running' ? 'Stop importing' : 'No, thanks'}
          </KeyButton>
        </div>
      </div>
    </Panel>
  );
}
