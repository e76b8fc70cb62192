import type { ReactNode } from 'react';
import { Moment } from './moment.tsx';
import { Panel } from './panel.tsx';
import styles from './parts.module.css';
import { Sentence } from './sentence.tsx';
import type { Part, Reading, Snapshot } from './snapshot.ts';

export const PART_NAMES: Record<string, string> = {
  redis: 'Redis',
  brain: 'Brain',
  heartbeat: 'Heartbeat',
  ingest: 'Ingest',
  jetstream: 'Jetstream',
  classifier: 'Classifier',
  budget: 'Budget',
  channel: 'Mentions',
};

/** In an outage nothing that the last snapshot said can be vouched for. */
export function partsOf({ snapshot, outage }: Reading): Snapshot['parts'] {
  if (!outage) return snapshot?.parts ?? {};
  const unknown: Part = {
    state: 'unknown',
    summary: `Unknown until ${outage.ofRedis ? 'Redis' : 'the server'} answers.`,
  };
  const parts = Object.fromEntries(Object.keys(snapshot?.parts ?? PART_NAMES).map((name) => [name, unknown]));
  return outage.ofRedis ? { ...parts, redis: { state: 'failing', summary: outage.message } } : parts;
}

export function Lamp({ state }: Pick<Part, 'state'>): ReactNode {
  return <span className={styles.lamp} data-state={state} role="img" aria-label={state} />;
}

export function Parts({ parts }: Pick<Snapshot, 'parts'>): ReactNode {
  return (
    <Panel id="parts" title="Status">
      <dl className={styles.parts}>
        {Object.entries(parts).map(([name, { state, summary, lastSuccessAt }]) => (
          <div key={name} data-state={state}>
            <dt className={styles.name}>
              <Lamp state={state} />
              {PART_NAMES[name] ?? name}
            </dt>
            <dd>
              <Sentence>{summary}</Sentence>{' '}
              {lastSuccessAt && (
                <span className={styles.when}>
                  {state === 'failing' ? 'It last worked' : 'Last succeeded'}{' '}
                  <Moment at={lastSuccessAt} inSeconds={state === 'failing'} />.
                </span>
              )}
            </dd>
          </div>
        ))}
      </dl>
    </Panel>
  );
}
