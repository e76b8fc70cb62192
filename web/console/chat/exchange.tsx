import type { ReactNode } from 'react';
import { KeyButton } from '../key-button.tsx';
import { Markdown } from '../markdown.tsx';
import { ask } from '../relay.ts';
import styles from './exchange.module.css';
import type { Said } from './history.ts';
import { useReply } from './use-reply.ts';

interface Props {
  said: Said;
  /** It is listed as waiting for approval. */
  waits: boolean;
  onStop(): void;
}

export function Exchange({ said: { runId, message }, waits, onStop }: Props): ReactNode {
  const { text, tools, status, error } = useReply(runId, waits, onStop);
  const running = status === 'running';
  // A run that has just ended refuses, and its stream says how it ended.
  const cancel = (): unknown => ask(`/v1/runs/${runId}/cancel`, 'POST').catch(() => undefined);
  return (
    <div className={styles.exchange} aria-busy={running}>
      <p className={styles.said} dir="auto">
        {message}
      </p>
      {text && <Markdown>{text}</Markdown>}
      {error && !text.includes(error) && <p className={styles.error}>{error}</p>}
      {running && (
        <div className={styles.working}>
          <span>{tools.length > 0 ? tools.join(', ') : 'Working'}…</span>
          <KeyButton look="bare" onClick={cancel}>
            Stop
          </KeyButton>
        </div>
      )}
    </div>
  );
}
