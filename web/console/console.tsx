'use client';

import { type ReactNode, useCallback, useEffect, useRef, useState } from 'react';
import { Notice } from '../components/notice.tsx';
import { Approvals } from './approvals.tsx';
import { Changes } from './changes.tsx';
import { Chat } from './chat/chat.tsx';
import { request, signOut } from './client.ts';
import styles from './console.module.css';
import { useSingleClicks } from './controls.tsx';
import { ToastLine, useMutations } from './mutations.tsx';
import { Review } from './review/review.tsx';
import { type ConsoleState, loadSnapshot, outageOf } from './snapshot.ts';
import { Heading, partsOf, Status } from './status.tsx';

interface Props {
  first: ConsoleState;
  /** False in a plain art gallery, where nothing is classified. */
  reviews: boolean;
}

export function Console(props: Props): ReactNode {
  const [signedOut, setSignedOut] = useState(false);
  useSingleClicks();
  function leave(): void {
    setSignedOut(true);
    void signOut();
  }
  if (!signedOut) return <Panels {...props} onSignOut={leave} />;
  return (
    <Notice title="Signed out" action={{ href: '/console', label: 'Sign in' }}>
      This browser needs the key to open the console again.
    </Notice>
  );
}

function Panels({ first, reviews, onSignOut }: Props & { onSignOut(): void }): ReactNode {
  const { snapshot, outage, refresh } = useSnapshot(first);
  const parts = partsOf({ snapshot, outage });
  const blocker = parts.redis?.state === 'failing' ? parts.redis.summary : (outage?.message ?? null);
  const mutations = useMutations(refresh, blocker);
  return (
    <div className={styles.console}>
      <Heading parts={parts} blocker={blocker} onSignOut={onSignOut} />
      <div className={styles.panels}>
        {snapshot && (
          <>
            <Approvals approvals={snapshot.approvals} mutations={mutations} />
            {reviews && <Review review={snapshot.review} mutations={mutations} />}
            <Chat approvals={snapshot.approvals} onReply={refresh} />
            <Changes changes={snapshot.changes} mutations={mutations} />
          </>
        )}
        <Status parts={parts} />
      </div>
      <ToastLine mutations={mutations} />
    </div>
  );
}

/** With the gateway's 3 s of patience, a hung Redis shows within 10 s. */
const REFRESH_MS = 4000;

/** `refresh` resolves once the snapshot is no older than its call. */
function useSnapshot(first: ConsoleState): ConsoleState & { refresh(): Promise<void> } {
  const [state, setState] = useState({ ...first, number: 0 });
  const asked = useRef(0);

  const refresh = useCallback(async () => {
    const number = ++asked.current;
    const news = await loadSnapshot(request).then(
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
