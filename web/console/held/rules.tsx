import { type FormEvent, type ReactNode, useState } from 'react';
import { HOLDS } from '../../../lib/collection/record.ts';
import { Icon } from '../../components/icon.tsx';
import { Field, KeyButton, Panel } from '../controls.tsx';
import { useLive } from '../live.ts';
import { toolCall, useMutations } from '../mutations.tsx';
import styles from './rules.module.css';

/** Which new posts wait, and the muted words. */
export function HoldRules(): ReactNode {
  const { run, busy } = useMutations();
  const { data } = useLive<{ hold: string; muted: string[] }>('/api/v1/holds');
  const [words, setWords] = useState('');
  const change = (args: object): Promise<unknown> => run(toolCall('holdPosts', args), 'Nothing was changed.');
  async function mute(event: FormEvent): Promise<void> {
    event.preventDefault();
    if (!((await change({ mute: [words] })) instanceof Error)) setWords('');
  }
  if (!data) return null;
  return (
    <Panel id="holds" title="What to hold">
      <fieldset className={styles.holds}>
        <legend className={styles.legend}>Of new posts, hold</legend>
        {['nothing', ...HOLDS].map((hold) => (
          <KeyButton
            key={hold}
            look={hold === data.hold ? 'solid' : 'outline'}
            aria-pressed={hold === data.hold}
            onClick={() => change({ hold })}
          >
            {hold}
          </KeyButton>
        ))}
      </fieldset>
      <form className={styles.mute} onSubmit={mute}>
        <Field
          label="Mute a word or phrase"
          value={words}
          required
          onChange={({ target }) => setWords(target.value)}
        />
        <KeyButton type="submit" disabled={busy}>
          Mute
        </KeyButton>
      </form>
      <ul className={styles.muted} aria-label="Muted">
        {data.muted.map((phrase) => (
          <li key={phrase}>
            <bdi>{phrase}</bdi>
            <KeyButton
              look="bare"
              aria-label={`Unmute ${phrase}`}
              disabled={busy}
              onClick={() => change({ unmute: [phrase] })}
            >
              <Icon name="close" size={16} />
            </KeyButton>
          </li>
        ))}
      </ul>
    </Panel>
  );
}
