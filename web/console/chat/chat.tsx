import { type KeyboardEvent, type ReactNode, useEffect, useState } from 'react';
import { messageOf } from '../../../lib/base/errors.ts';
import { KeyButton } from '../key-button.tsx';
import { Panel } from '../panel.tsx';
import { ask } from '../relay.ts';
import { Sentence } from '../sentence.tsx';
import type { Approval } from '../snapshot.ts';
import styles from './chat.module.css';
import { Exchange } from './exchange.tsx';
import { recallChat, rememberChat, type Said } from './history.ts';

const OPENERS = ['stats', 'check now', 'help'];

function sendOnEnter(event: KeyboardEvent<HTMLTextAreaElement>): void {
  if (event.key !== 'Enter' || event.shiftKey || event.nativeEvent.isComposing) return;
  event.preventDefault();
  event.currentTarget.form?.requestSubmit();
}

export function Chat({ approvals, onReply }: { approvals: Approval[]; onReply(): void }): ReactNode {
  const [history, setHistory] = useState<Said[]>([]);
  const [draft, setDraft] = useState('');
  const [refusal, setRefusal] = useState<string>();
  useEffect(() => setHistory(recallChat()), []);

  async function say(message: string): Promise<void> {
    if (message.trim() === '') return;
    setDraft('');
    setRefusal(undefined);
    try {
      const { run_id: runId } = await ask<{ run_id: string }>('/api/v1/chat/async', 'POST', { message });
      rememberChat([...recallChat(), { runId, message }]);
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
        <p className={styles.refusal} role="alert">
          <Sentence>{refusal}</Sentence>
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
