import type { ReactNode } from 'react';
import { Icon } from '../components/icon.tsx';
import { Markdown } from './markdown.tsx';
import styles from './receipt.module.css';
import { Sentence } from './sentence.tsx';
import type { Receipt } from './use-orders.ts';

/** What came of the last order, at the top of the window, where it covers no button of the queue. */
export function ReceiptLine({
  receipt,
  onDismiss,
}: {
  receipt: Receipt | null;
  onDismiss(): void;
}): ReactNode {
  return (
    <div className={styles.place} role="status">
      {receipt && (
        <div className={styles.receipt} data-refused={'failures' in receipt || undefined}>
          {'reply' in receipt ? (
            <Markdown>{receipt.reply}</Markdown>
          ) : (
            <p>
              {receipt.failures.join(' ')} <Sentence>{receipt.cause}</Sentence>
            </p>
          )}
          <button type="button" onClick={onDismiss} aria-label="Dismiss">
            <Icon name="close" size={16} />
          </button>
        </div>
      )}
    </div>
  );
}
