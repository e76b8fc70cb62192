'use client';

import { usePathname } from 'next/navigation';
import { type ReactNode, useEffect, useState } from 'react';
import { Notice } from '../components/notice.tsx';
import { Approvals } from './approvals.tsx';
import { CallerContext } from './caller.ts';
import { Changes } from './changes.tsx';
import { Chat } from './chat/chat.tsx';
import { markOperator, saveChat, signOut } from './client.ts';
import styles from './console.module.css';
import { useSingleClicks, ViewLink } from './controls.tsx';
import { Held } from './held/held.tsx';
import { HoldRules } from './held/rules.tsx';
import { HistoryImport } from './history-import.tsx';
import { Inbox } from './inbox.tsx';
import { useSnapshot } from './live.ts';
import { MutationsContext, ToastLine, useMutationQueue } from './mutations.tsx';
import { Photos } from './photos/photos.tsx';
import { Review, SinglePost } from './review/review.tsx';
import type { ConsoleState } from './snapshot.ts';
import { Heading, partsOf, Status } from './status.tsx';
import { type View, viewAt } from './views.ts';

interface Props {
  first: ConsoleState;
  /** False in a plain art gallery, where nothing is classified. */
  reviews: boolean;
}

/** For the sign-in page: the session has ended, so public pages stop offering to correct, and its chat is not the next person's. */
export function ForgetOperator(): null {
  useEffect(() => {
    markOperator(false);
    saveChat([]);
  }, []);
  return null;
}

export function Console(props: Props): ReactNode {
  const [signedOut, setSignedOut] = useState(false);
  useSingleClicks();
  useEffect(() => markOperator(!signedOut && props.reviews), [signedOut, props.reviews]);
  function leave(): void {
    setSignedOut(true);
    void signOut();
  }
  if (!signedOut) return <Views {...props} onSignOut={leave} />;
  return (
    <Notice title="Signed out" action={{ href: '/console', label: 'Sign in' }}>
      This browser needs a key to open the console again.
    </Notice>
  );
}

function Views({ first, reviews, onSignOut }: Props & { onSignOut(): void }): ReactNode {
  const path = usePathname();
  const asked = viewAt(path);
  const view: View =
    asked && (reviews || ['held', 'inbox'].includes(asked.name)) ? asked : { name: 'overview' };
  const { snapshot, outage, refresh, reach } = useSnapshot(first);
  const parts = partsOf({ snapshot, outage });
  const blocker = parts.redis?.state === 'failing' ? parts.redis.summary : (outage?.message ?? null);
  const mutations = useMutationQueue(refresh, blocker);
  const showsPhotos = ['photos', 'doubtful', 'watch'].includes(view.name);
  return (
    <CallerContext value={snapshot?.caller}>
      <MutationsContext value={mutations}>
        <div className={styles.console}>
          <Heading caller={snapshot?.caller} parts={parts} blocker={blocker} onSignOut={onSignOut}>
            <nav aria-label="Console">
              <ViewLink view={{ name: 'overview' }} current={view.name === 'overview'}>
                {reviews ? 'Review' : 'Chat'}
              </ViewLink>
              {reviews && (
                <ViewLink view={{ name: 'photos' }} current={showsPhotos}>
                  Photos
                </ViewLink>
              )}
              <ViewLink view={{ name: 'held' }} current={view.name === 'held'}>
                Held {snapshot?.counts.held || ''}
              </ViewLink>
              <ViewLink view={{ name: 'inbox' }} current={view.name === 'inbox'}>
                Inbox {snapshot?.counts.inbox || ''}
              </ViewLink>
            </nav>
          </Heading>
          {showsPhotos && <Photos view={view} />}
          {view.name === 'post' && (
            <div className={styles.panels}>
              <SinglePost id={view.id ?? ''} />
              {snapshot && <Changes changes={snapshot.changes} />}
            </div>
          )}
          {view.name === 'held' && (
            <div className={styles.panels}>
              <Held />
              <HoldRules />
            </div>
          )}
          {view.name === 'inbox' && (
            <div className={styles.panels}>
              <Inbox reviews={reviews} />
              {snapshot && <Changes changes={snapshot.changes} />}
            </div>
          )}
          {view.name === 'overview' && (
            <div className={styles.panels}>
              {snapshot && (
                <>
                  <Approvals approvals={snapshot.approvals} />
                  <HistoryImport part={parts.import} />
                  {reviews && <Review review={snapshot.review} reach={reach} />}
                  <Chat approvals={snapshot.approvals} onReply={refresh} />
                  <Changes changes={snapshot.changes} />
                </>
              )}
              <Status parts={parts} />
            </div>
          )}
          <ToastLine />
        </div>
      </MutationsContext>
    </CallerContext>
  );
}
