import { type ReactNode, useState } from 'react';
import styles from './approvals.module.css';
import { KeyButton } from './key-button.tsx';
import { Markdown } from './markdown.tsx';
import { Moment } from './moment.tsx';
import { Panel } from './panel.tsx';
import type { Approval } from './snapshot.ts';
import type { Orders } from './use-orders.ts';

export function Approvals({ approvals, orders }: { approvals: Approval[]; orders: Orders }): ReactNode {
  if (approvals.length === 0) return null;
  return (
    <Panel id="approvals" title="Waiting for approval" className={styles.approvals}>
      {approvals.map((run) => (
        <Question key={run.id} run={run} orders={orders} />
      ))}
    </Panel>
  );
}

function Question({ run, orders }: { run: Approval; orders: Orders }): ReactNode {
  const [answered, setAnswered] = useState(false);
  if (!run.approval) return null;

  async function answer(approve: boolean): Promise<void> {
    setAnswered(true);
    await orders.give(`/v1/runs/${run.id}/approval`, { approve }, 'Your answer was not taken.');
    setAnswered(false);
  }

  return (
    <div className={styles.question}>
      <div className={styles.words}>
        <Markdown>{run.approval.summary}</Markdown>
        <p className={styles.origin}>
          Expires <Moment at={run.approval.expires_at} />. From {run.caller}: <q>{run.message}</q>
        </p>
      </div>
      <div className={styles.answers}>
        <KeyButton look="solid" disabled={answered} onClick={() => answer(true)}>
          Approve
        </KeyButton>
        <KeyButton disabled={answered} onClick={() => answer(false)}>
          Deny
        </KeyButton>
      </div>
    </div>
  );
}
