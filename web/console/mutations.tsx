import { type ReactNode, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../lib/base/errors.ts';
import { Icon } from '../components/icon.tsx';
import { request } from './client.ts';
import { KeyButton } from './controls.tsx';
import styles from './mutations.module.css';
import { Markdown, PlainText } from './text.tsx';

const TOAST_MS = 6000;

/** A reply in Markdown, or in plain text why things were not done. */
type Toast = { reply: string } | { failures: string[]; cause: string };

export interface Mutations {
  /** Resolves to the gateway's answer once the console shows its result, or to the refusal, which `failure` heads. */
  run<Answer>(path: string, body: object, failure: string): Promise<Answer | Error>;
  /** While nothing can be saved, every change is refused unsent. */
  stopped: boolean;
  /** A change is on its way, or its result is not shown yet. */
  busy: boolean;
  tell(reply: string): void;
  toast: Toast | null;
  dismiss(): void;
}

/** Sends changes one at a time, in order, however fast the keys fall. */
export function useMutations(refresh: () => Promise<void>, blocker: string | null): Mutations {
  const [toast, setToast] = useState<Toast | null>(null);
  const [unanswered, setUnanswered] = useState(0);
  const last = useRef<Promise<unknown>>(Promise.resolve());

  useEffect(() => {
    if (!toast || 'failures' in toast) return;
    const timer = setTimeout(() => setToast(null), TOAST_MS);
    return () => clearTimeout(timer);
  }, [toast]);

  useEffect(() => {
    if (unanswered === 0) return;
    // Leaving would drop those that wait their turn.
    const warn = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [unanswered]);

  function refuse(failure: string, error: Error): Error {
    setToast((shown) => {
      const earlier = shown && 'failures' in shown ? shown.failures : [];
      return { failures: [...new Set([...earlier, failure])], cause: messageOf(error) };
    });
    return error;
  }

  async function send<Answer>(path: string, body: object, failure: string): Promise<Answer | Error> {
    try {
      const answer = await request<Answer & { reply: string }>(path, 'POST', body);
      // A refusal stays until the operator has had the chance to read it.
      setToast((shown) => (shown && 'failures' in shown ? shown : { reply: answer.reply }));
      return answer;
    } catch (error) {
      return refuse(failure, error as Error);
    }
  }

  async function run<Answer>(path: string, body: object, failure: string): Promise<Answer | Error> {
    // The last reply must not pass for this change's.
    setToast(null);
    if (blocker) return refuse(failure, new Error(blocker));
    setUnanswered((count) => count + 1);
    const sent = last.current.then(() => send<Answer>(path, body, failure));
    last.current = sent;
    const answer = await sent;
    const refreshed = refresh();
    if (!(answer instanceof Error)) await refreshed;
    setUnanswered((count) => count - 1);
    return answer;
  }

  const tell = (reply: string): void => setToast({ reply });
  return { run, stopped: blocker !== null, busy: unanswered > 0, tell, toast, dismiss: () => setToast(null) };
}

/** What came of the last change, at the top of the window, where it covers no button of the queue. */
export function ToastLine({ mutations: { toast, dismiss } }: { mutations: Mutations }): ReactNode {
  return (
    <div className={styles.place} role="status">
      {toast && (
        <div className={styles.toast} data-refused={'failures' in toast || undefined}>
          {'reply' in toast ? (
            <Markdown>{toast.reply}</Markdown>
          ) : (
            <p>
              {toast.failures.join(' ')} <PlainText>{toast.cause}</PlainText>
            </p>
          )}
          <KeyButton look="bare" onClick={dismiss} aria-label="Dismiss">
            <Icon name="close" size={16} />
          </KeyButton>
        </div>
      )}
    </div>
  );
}
