import type { ReactNode } from 'react';
import styles from './approvals.module.css';
import { KeyButton, Panel } from './controls.tsx';
import { useMutations } from './mutations.tsx';
import type { Approval } from './snapshot.ts';
import { Markdown, RelativeTime } from './text.tsx';

export function Approvals({ approvals }: { approvals: Approval[] }): ReactNode {
  if (approvals.length === 0) return null;
  return (
    <Panel id="approvals" title="Waiting for approval" className={styles.approvals}>
      {approvals.map((run) => (
        <Question key={run.id} run={run} />
      ))}
    </Panel>
  );
}

function Question({ run }: { run: Approval }): ReactNode {
  const mutations = useMutations();
  if (!run.approval) return null;
  const answer = (approve: boolean): unknown =>
    mutations.run({ path: `/v1/runs/${run.id}/approval`, body: { approve } }, 'Your answer was not taken.');
  return (
    <div className={styles.question}>
      <div className={styles.words}>
        <Markdown>{run.approval.summary}</Markdown>
        <p className={styles.origin}>
          Expires <RelativeTime at={run.approval.expires_at} />. From {run.caller}
          {run.message && (
            <>
              : <q>{run.message}</q>
            </>
          )}
        </p>
      </div>
      <div className={styles.answers}>
        <KeyButton look="solid" disabled={mutations.busy} onClick={() => answer(true)}>
          Approve
        </KeyButton>
        <KeyButton disabled={mutations.busy} onClick={() => answer(false)}>
          Deny
        </KeyButton>
      </div>
    </div>
  );
}
