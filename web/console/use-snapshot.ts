import { useCallback, useEffect, useRef, useState } from 'react';
import { ask } from './relay.ts';
import { loadSnapshot, outageOf, type Reading } from './snapshot.ts';

/** With the gateway's 3 s of patience, a hung Redis shows within 10 s. */
const REFRESH_MS = 4000;

interface LiveSnapshot extends Reading {
  /** Resolves once the snapshot is no older than this call. */
  refresh(): Promise<void>;
}

export function useSnapshot(first: Reading): LiveSnapshot {
  const [state, setState] = useState({ ...first, number: 0 });
  const asked = useRef(0);

  const refresh = useCallback(async () => {
    const number = ++asked.current;
    const news = await loadSnapshot(ask).then(
      (snapshot) => ({ snapshot, outage: null }),
      (error: unknown) => ({ outage: outageOf(error) }),
    );
    // Answers can overtake each other.
    setState((shown) => (number > shown.number ? { ...shown, ...news, number } : shown));
  }, []);

  useEffect(() => {
    const refreshIfSeen = (): unknown => document.hidden || refresh();
    const timer = setInterval(refreshIfSeen, REFRESH_MS);
    document.addEventListener('visibilitychange', refreshIfSeen);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', refreshIfSeen);
    };
  }, [refresh]);

  return { ...state, refresh };
}
