import { useEffect, useRef, useState } from 'react';
import { messageOf } from '../../lib/base/errors.ts';
import { ask } from './relay.ts';

const RECEIPT_MS = 6000;

/** A reply in Markdown, or in plain text why things were not done. */
export type Receipt = { reply: string } | { failures: string[]; cause: string };

export interface Orders {
  /** Resolves to the gateway's answer once the console shows its result, or to the refusal, which `failure` heads. */
  give<Answer>(path: string, body: object, failure: string): Promise<Answer | Error>;
  /** While nothing can be saved, every order is refused unsent. */
  stopped: boolean;
  tell(reply: string): void;
  receipt: Receipt | null;
  dismiss(): void;
}

/** Sends changes one at a time, in order, however fast the keys fall. */
export function useOrders(refresh: () => Promise<void>, stoppage: string | null): Orders {
  const [receipt, setReceipt] = useState<Receipt | null>(null);
  const [unanswered, setUnanswered] = useState(0);
  const last = useRef<Promise<unknown>>(Promise.resolve());

  useEffect(() => {
    if (!receipt || 'failures' in receipt) return;
    const timer = setTimeout(() => setReceipt(null), RECEIPT_MS);
    return () => clearTimeout(timer);
  }, [receipt]);

  useEffect(() => {
    if (unanswered === 0) return;
    // Leaving would drop those that wait their turn.
    const warn = (event: Event): void => event.preventDefault();
    window.addEventListener('beforeunload', warn);
    return () => window.removeEventListener('beforeunload', warn);
  }, [unanswered]);

  function refuse(failure: string, error: Error): Error {
    setReceipt((shown) => {
      const earlier = shown && 'failures' in shown ? shown.failures : [];
      return { failures: [...new Set([...earlier, failure])], cause: messageOf(error) };
    });
    return error;
  }

  async function send<Answer>(path: string, body: object, failure: string): Promise<Answer | Error> {
    try {
      const answer = await ask<Answer & { reply: string }>(path, 'POST', body);
      // A refusal stays until the operator has had the chance to read it.
      setReceipt((shown) => (shown && 'failures' in shown ? shown : { reply: answer.reply }));
      return answer;
    } catch (error) {
      return refuse(failure, error as Error);
    } finally {
      setUnanswered((count) => count - 1);
    }
  }

  async function give<Answer>(path: string, body: object, failure: string): Promise<Answer | Error> {
    // The last reply must not pass for this order's.
    setReceipt(null);
    if (stoppage) return refuse(failure, new Error(stoppage));
    setUnanswered((count) => count + 1);
    const sent = last.current.then(() => send<Answer>(path, body, failure));
    last.current = sent;
    const answer = await sent;
    const refreshed = refresh();
    if (!(answer instanceof Error)) await refreshed;
    return answer;
  }

  return {
    give,
    stopped: stoppage !== null,
    tell: (reply) => setReceipt({ reply }),
    receipt,
    dismiss: () => setReceipt(null),
  };
}
