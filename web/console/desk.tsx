'use client';

import { type ReactNode, useState } from 'react';
import { Notice } from '../components/notice.tsx';
import { Approvals } from './approvals.tsx';
import { Changes } from './changes.tsx';
import { Chat } from './chat/chat.tsx';
import styles from './desk.module.css';
import { Heading } from './heading.tsx';
import { Parts, partsOf } from './parts.tsx';
import { ReceiptLine } from './receipt.tsx';
import { Review } from './review/review.tsx';
import { signOut } from './sign-out.ts';
import type { Reading } from './snapshot.ts';
import { useOrders } from './use-orders.ts';
import { useSingleClicks } from './use-single-clicks.ts';
import { useSnapshot } from './use-snapshot.ts';

interface Props {
  first: Reading;
  /** False in a plain art gallery, where nothing is classified. */
  reviews: boolean;
}

export function Desk(props: Props): ReactNode {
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
  const stoppage = parts.redis?.state === 'failing' ? parts.redis.summary : (outage?.message ?? null);
  const orders = useOrders(refresh, stoppage);
  return (
    <>
      <Heading parts={parts} stoppage={stoppage} onSignOut={onSignOut} />
      <div className={styles.desk}>
        {snapshot && (
          <>
            <Approvals approvals={snapshot.approvals} orders={orders} />
            {reviews && <Review review={snapshot.review} orders={orders} />}
            <Chat approvals={snapshot.approvals} onReply={refresh} />
            <Changes changes={snapshot.changes} orders={orders} />
          </>
        )}
        <Parts parts={parts} />
      </div>
      <ReceiptLine receipt={orders.receipt} onDismiss={orders.dismiss} />
    </>
  );
}
