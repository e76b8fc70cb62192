import pLimit from 'p-limit';
import { createContext, type ReactNode, use, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../lib/base/errors.ts';
import { Icon } from '../components/icon.tsx';
import { request } from './client.ts';
import { KeyButton } from './controls.tsx';
import styles from './mutations.module.css';
import { GatewayError } from './responses.ts';
import { Markdown, PlainText } from './text.tsx';

const TOAST_MS = 6000;

/** A reply in Markdown, or in plain text why things were not done. */
type Toast = { reply: string } | { failures: string[]; cause: string };

/** A change, as the gateway takes it. */
export interface Mutation {
  path: string;
  body: object;
}

export function toolCall(name: string, args: object): Mutation {
  return { path: `/api/v1/tools/${name}`, body: args };
}

export const undoOf = (entry: string): Mutation => ({ path: '/api/v1/undo', body: { entry } });

/** `entry` is null if nothing changed. */
type Result = { reply: string; entry: string | null; post_ids: string[] } | Error;

interface Mutations {
  /** Resolves to the gateway's answer once the console shows its result, or to the refusal, which `failure` heads. */
  run(mutation: Mutation, failure: string): Promise<Result>;
  /** Runs a correction that `undo` can take back. True once it is saved. */
  decide(mutation: Mutation, failure: string): Promise<boolean>;
  /** Reverses this tab's last decision, and gives the first post that it had changed. */
  undo(): Promise<string | undefined>;
  /** While nothing can be saved, every change is refused unsent. */
  stopped: boolean;
  /** A change is on its way, or its result is not shown yet. */
  busy: boolean;
  toast: Toast | null;
  dismiss(): void;
}

export const MutationsContext = createContext<Mutations | null>(null);

export function useMutations(): Mutations {
  return use(MutationsContext) as Mutations;
}

/** Sends changes one at a time, in order, however fast the keys fall. */
export function useMutationQueue(refresh: () => Promise<unknown>, blocker: string | null): Mutations {
  const [toast, setToast] = useState<Toast | null>(null);
  const [unanswered, setUnanswered] = useState(0);
  const [inOrder] = useState(() => pLimit(1));
  const decisions = useRef<Promise<Result>[]>([]);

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

  async function send({ path, body }: Mutation, failure: string): Promise<Result> {
    try {
      const answer = await request<Exclude<Result, Error>>(path, 'POST', body);
      // A refusal stays until the operator has had the chance to read it.
      setToast((shown) => (shown && 'failures' in shown ? shown : { reply: answer.reply }));
      return answer;
    } catch (error) {
      return refuse(failure, error as Error);
    }
  }

  async function run(mutation: Mutation, failure: string): Promise<Result> {
    // The last reply must not pass for this change's.
    setToast(null);
    if (blocker) return refuse(failure, new Error(blocker));
    setUnanswered((count) => count + 1);
    const answer = await inOrder(send, mutation, failure);
    const refreshed = refresh();
    if (!(answer instanceof Error)) await refreshed;
    setUnanswered((count) => count - 1);
    return answer;
  }

  async function decide(mutation: Mutation, failure: string): Promise<boolean> {
    const decision = run(mutation, failure);
    decisions.current.push(decision);
    return !((await decision) instanceof Error);
  }

  async function undo(): Promise<string | undefined> {
    // In turn, or the reply to an undo that is on its way would replace it.
    const tell = (reply: string): Promise<undefined> => inOrder(() => void setToast({ reply }));
    const latest = decisions.current.pop();
    if (!latest) return tell('You have no decision to undo here. **Recent changes** can undo earlier ones.');
    const decision = await latest;
    if (decision instanceof Error || !decision.entry) {
      const why = decision instanceof Error ? 'was not saved' : 'changed nothing';
      return tell(`That decision ${why}, so nothing was undone. Undo again for the one before it.`);
    }
    const undone = await run(undoOf(decision.entry), 'Nothing was undone.');
    if (!(undone instanceof Error)) return decision.post_ids[0];
    // After an outage, trying again must not reach the decision before this one.
    if (!(undone instanceof GatewayError && undone.code === 'refused')) decisions.current.push(latest);
  }

  const dismiss = (): void => setToast(null);
  return { run, decide, undo, stopped: blocker !== null, busy: unanswered > 0, toast, dismiss };
}

/** What came of the last change, at the top of the window, where it covers no button of the queue. */
export function ToastLine(): ReactNode {
  const { toast, dismiss } = useMutations();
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
