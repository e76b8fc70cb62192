import type { ReactNode } from 'react';
import type { Caller } from './caller.ts';
import { KeyButton, Panel } from './controls.tsx';
import type { ConsoleState, PartStatus, Snapshot } from './snapshot.ts';
import styles from './status.module.css';
import { PlainText, RelativeTime } from './text.tsx';

const PART_NAMES: Record<string, string> = {
  redis: 'Redis',
  brain: 'Brain',
  heartbeat: 'Heartbeat',
  ingest: 'Ingest',
  jetstream: 'Jetstream',
  import: 'Import',
  classifier: 'Classifier',
  holds: 'Holds',
  budget: 'Budget',
  channel: 'Mentions',
  ebay: 'eBay',
};

/** In an outage nothing that the last snapshot said can be vouched for. */
export function partsOf({ snapshot, outage }: ConsoleState): Snapshot['parts'] {
  if (!outage) return snapshot?.parts ?? {};
  const unknown: PartStatus = {
    state: 'unknown',
    summary: `Unknown until ${outage.ofRedis ? 'Redis' : 'the server'} answers.`,
  };
  const parts = Object.fromEntries(Object.keys(snapshot?.parts ?? {}).map((name) => [name, unknown]));
  return outage.ofRedis ? { ...parts, redis: { state: 'failing', summary: outage.message } } : parts;
}

function StatusDot({ state }: Pick<PartStatus, 'state'>): ReactNode {
  return <span className={styles.dot} data-state={state} role="img" aria-label={state} />;
}

export function Status({ parts }: Pick<Snapshot, 'parts'>): ReactNode {
  return (
    <Panel id="parts" title="Status">
      <dl className={styles.parts}>
        {Object.entries(parts).map(([name, { state, summary, lastSuccessAt }]) => (
          <div key={name} data-state={state}>
            <dt className={styles.name}>
              <StatusDot state={state} />
              {PART_NAMES[name] ?? name}
            </dt>
            <dd>
              <PlainText>{summary}</PlainText>{' '}
              {lastSuccessAt && (
                <span className={styles.when}>
                  {state === 'failing' ? 'It last worked' : 'Last succeeded'}{' '}
                  <RelativeTime at={lastSuccessAt} inSeconds={state === 'failing'} />.
                </span>
              )}
            </dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}

interface Props {
  caller: Caller | undefined;
  parts: Snapshot['parts'];
  /** Why nothing can be saved, if so. */
  blocker: string | null;
  onSignOut(): void;
  children: ReactNode;
}

export function Heading({ caller, parts, blocker, onSignOut, children }: Props): ReactNode {
  const failing = Object.keys(parts).filter((name) => parts[name]?.state === 'failing');
  const trouble = failing.map((name) => PART_NAMES[name] ?? name).join(', ');
  const otherwise = blocker ? 'Not connected' : 'All is well';
  return (
    <div className={styles.band}>
      <div className={styles.line}>
        <h1>Console</h1>
        {children}
        <div className={styles.standing}>
          <p className={styles.state} role="status">
            <StatusDot state={blocker || trouble ? 'failing' : 'ok'} />
            <a href="/console#parts">{trouble ? `Failing: ${trouble}` : otherwise}</a>
          </p>
          {caller && (
            <p className={styles.caller}>
              {caller.name === 'console' ? 'The first key' : <bdi>{caller.name}</bdi>}, {caller.role}
            </p>
          )}
        </div>
        <KeyButton look="bare" onClick={onSignOut}>
          Sign out
        </KeyButton>
      </div>
      {blocker && (
        <div className={styles.line} role="alert">
          <p className={styles.blocker}>
            <PlainText>{blocker}</PlainText> Meanwhile nothing can be changed here.
          </p>
        </div>
      )}
      <noscript>
        <p className={styles.line}>The console needs JavaScript to make changes.</p>
      </noscript>
    </div>
  );
}
