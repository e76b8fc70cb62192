import type { ReactNode } from 'react';
import styles from './heading.module.css';
import { Lamp, PART_NAMES } from './parts.tsx';
import { Sentence } from './sentence.tsx';
import type { Snapshot } from './snapshot.ts';

interface Props {
  parts: Snapshot['parts'];
  /** Why nothing can be saved, if so. */
  stoppage: string | null;
  onSignOut(): void;
}

export function Heading({ parts, stoppage, onSignOut }: Props): ReactNode {
  const failing = Object.keys(parts).filter((name) => parts[name]?.state === 'failing');
  const trouble = failing.map((name) => PART_NAMES[name] ?? name).join(', ');
  const otherwise = stoppage ? 'Not connected' : 'All is well';
  return (
    <div className={styles.band}>
      <div className={styles.line}>
        <h1>Console</h1>
        <p className={styles.state} role="status">
          <Lamp state={stoppage || trouble ? 'failing' : 'ok'} />
          <a href="#parts">{trouble ? `Failing: ${trouble}` : otherwise}</a>
        </p>
        <button className={styles.signOut} type="button" onClick={onSignOut}>
          Sign out
        </button>
      </div>
      {stoppage && (
        <div className={styles.line} role="alert">
          <p className={styles.stoppage}>
            <Sentence>{stoppage}</Sentence> Meanwhile nothing can be changed here.
          </p>
        </div>
      )}
      <noscript>
        <p className={styles.line}>The console needs JavaScript to make changes.</p>
      </noscript>
    </div>
  );
}
