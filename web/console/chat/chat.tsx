import { type KeyboardEvent, type ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../../lib/base/errors.ts';
import { loadChat, request, type SentMessage, saveChat } from '../client.ts';
import { KeyButton, Panel } from '../controls.tsx';
import type { Approval } from '../snapshot.ts';
import { Markdown, PlainText } from '../text.tsx';
import styles from './chat.module.css';
import { useReply } from './use-reply.ts';

const OPENERS = ['stats', 'check now', 'help'];

function sendOnEnter(event: KeyboardEvent<HTMLTextAreaElement>): void {
  if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
  event.preventDefault();
  event.currentTarget.form?.requestSubmit();
}

export function Chat({ approvals, onReply }: { approvals: Approval[]; onReply(): void }): ReactNode {
  const [history, setHistory] = useState<SentMessage[]>([]);
  const [draft, setDraft] = useState('');
  const [refusal, setRefusal] = useState<string>();
  useEffect(() => setHistory(loadChat()), []);

  async function say(message: string): Promise<void> {
    if (message.trim() === '') return;
    setDraft('');
    setRefusal(undefined);
    try {
      const { run_id: runId } = await request<{ run_id: string }>('/api/v1/chat/async', 'POST', { message });
      saveChat([...loadChat(), { runId, message }]);
      setHistory((earlier) => [...earlier, { runId, message }]);
    } catch (error) {
      setRefusal(messageOf(error));
      setDraft((typed) => typed || message);
    }
  }

  return (
    <Panel id="chat" title="Chat">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must reach it. */}
      <div className={styles.window} role="log" aria-label="Conversation" tabIndex={0}>
        {history.length === 0 ? (
          <div className={styles.opening}>
            <p>Correct a post, or ask about the collection.</p>
            <div>
              {OPENERS.map((opener) => (
                <KeyButton key={opener} onClick={() => say(opener)}>
                  {opener}
                </KeyButton>
              ))}
            </div>
          </div>
        ) : (
          <div className={styles.exchanges}>
            {history.map((said) => (
              <Exchange
                key={said.runId}
                said={said}
                waits={approvals.some(({ id }) => id === said.runId)}
                onStop={onReply}
              />
            ))}
          </div>
        )}
      </div>
      {refusal && (
        <p className={styles.error} role="alert">
          <PlainText>{refusal}</PlainText>
        </p>
      )}
      <form
        className={styles.composer}
        onSubmit={(event) => {
          event.preventDefault();
          void say(draft);
        }}
      >
        <textarea
          className={styles.draft}
          aria-label="Message"
          placeholder="Message the agent"
          rows={1}
          value={draft}
          onChange={(event) => setDraft(event.target.value)}
          onKeyDown={sendOnEnter}
        />
        <KeyButton look="solid" type="submit">
          Send
        </KeyButton>
      </form>
    </Panel>
  );
}

interface Props {
  said: SentMessage;
  /** It is listed as waiting for approval. */
  waits: boolean;
  onStop(): void;
}

function Exchange({ said: { runId, message }, waits, onStop }: Props): ReactNode {
  const { text, tools, status, error } = useReply(runId, waits, onStop);
  const running = status === 'running';
  // A run that has just ended refuses, and its stream says how it ended.
  const cancel = (): unknown => request(`/v1/runs/${runId}/cancel`, 'POST').catch(() => undefined);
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
