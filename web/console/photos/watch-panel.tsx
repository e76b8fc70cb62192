import { type ChangeEvent, type ReactNode, useState } from 'react';
import { paths } from '../../../lib/collection/paths.ts';
import { LONGEST, STATUSES, type Watch, watchName } from '../../../lib/collection/watch.ts';
import { Picture } from '../../components/picture.tsx';
import shared from '../../styles/shared.module.css';
import { useMay } from '../caller.ts';
import { Dialog, Field, KeyButton, Labelled, Panel } from '../controls.tsx';
import { namesake } from '../matching.ts';
import { toolCall, useMutations } from '../mutations.tsx';
import type { WatchDetails } from '../snapshot.ts';
import { NewTabLink } from '../text.tsx';
import { atMost, takeFocus, WatchPicker, watchOption } from '../watch-picker.tsx';
import styles from './photos.module.css';

const LINES = {
  brand: 'Brand',
  model: 'Model',
  nickname: 'Nickname',
  reference: 'Reference',
  strap: 'Strap',
};
const NOTES = { notes: 'Notes', privateNotes: 'Private notes' };

/** By the names of `updateWatch`'s arguments. */
type Name = keyof typeof LINES | keyof typeof NOTES | 'year' | 'status' | 'statusDate';

const entriesOf = Object.entries as <Key extends string>(labels: Record<Key, string>) => [Key, string][];

interface Props {
  details: WatchDetails;
  /** All of its owner's. */
  watches: Watch[] | undefined;
}

/** A watch's details as a form. Only what a person has edited is sent, so it overwrites nobody else's change. */
export function WatchPanel({ details: { watch, privateNotes }, watches }: Props): ReactNode {
  const { decide, busy } = useMutations();
  const mayKeepPrivate = useMay('private');
  const [edits, setEdits] = useState<Partial<Record<Name, string>>>({});
  const [merging, setMerging] = useState(false);
  const saved = { ...watch, privateNotes, statusDate: watch.statusAt };
  const shown = (name: Name): string => edits[name] ?? `${saved[name] ?? ''}`;
  const bind = (name: Name): object => ({
    value: shown(name),
    onChange: ({ target }: ChangeEvent<HTMLInputElement>) => setEdits({ ...edits, [name]: target.value }),
  });
  const isEdited = Object.keys(edits).length > 0;
  const others = watches?.filter(({ id }) => id !== watch.id);
  const twin = namesake(others ?? [], { brand: shown('brand'), model: shown('model') });

  async function save(): Promise<void> {
    const { year, statusDate, ...texts } = edits;
    const dated = statusDate ? { statusDate, status: shown('status') } : {};
    const patch = { ...texts, ...dated, year: year === undefined ? undefined : Number(year) };
    if (
      await decide(toolCall('updateWatch', { watch: watch.id, ...patch }), 'The details could not be saved.')
    )
      setEdits((now) => (now === edits ? {} : now));
  }

  async function mergeInto({ id }: Watch): Promise<void> {
    setMerging(false);
    await decide(toolCall('mergeWatches', { ids: [watch.id, id], keep: id }), 'The watches were not merged.');
  }

  return (
    <Panel
      id="watch"
      title={watchName(watch)}
      aside={<NewTabLink href={paths.watch(watch.id)}>Public page</NewTabLink>}
    >
      <form
        className={styles.details}
        onSubmit={(event) => {
          event.preventDefault();
          if (isEdited && !busy) void save();
        }}
      >
        <figure className={styles.cover}>
          <span className={shared.frame}>
            <Picture picture={{ ...watch.cover.picture, alt: 'Its cover' }} sizes="12rem" eager />
          </span>
          <figcaption>Tick one photo below to make it the cover, or to split the watch there.</figcaption>
        </figure>
        <div className={styles.fields}>
          {entriesOf(LINES).map(([name, label]) => (
            <Field
              key={name}
              label={label}
              required={name === 'brand' && 'brand' in edits}
              {...atMost(LONGEST[name])}
              {...bind(name)}
            />
          ))}
          <Field
            label="Year"
            inputMode="numeric"
            pattern="\d{4}"
            title="A year, such as 1967."
            {...bind('year')}
          />
          <Labelled label="Status">
            <select className={shared.field} {...bind('status')}>
              {STATUSES.map((status) => (
                <option key={status}>{status}</option>
              ))}
            </select>
          </Labelled>
          <Field
            label="Since"
            type="date"
            {...bind('statusDate')}
            value={'status' in edits ? (edits.statusDate ?? '') : shown('statusDate')}
          />
          {entriesOf(NOTES)
            .filter(([name]) => mayKeepPrivate || name !== 'privateNotes')
            .map(([name, label]) => (
              <Labelled key={name} label={label}>
                <textarea className={shared.field} rows={2} dir="auto" {...bind(name)} />
              </Labelled>
            ))}
          <div className={styles.actions}>
            <KeyButton look="solid" type="submit" disabled={!isEdited || busy}>
              Save details
            </KeyButton>
            <KeyButton onClick={() => setMerging(true)}>Merge into…</KeyButton>
            {twin && (
              <KeyButton disabled={busy} onClick={() => mergeInto(twin)}>
                Merge with its namesake
              </KeyButton>
            )}
          </div>
        </div>
      </form>
      {merging && (
        <Dialog title={`Merge ${watchName(watch)}`} onClose={() => setMerging(false)}>
          <p>Its photos go to the watch that you pick, which keeps its name.</p>
          <WatchPicker
            label="Merge into"
            ref={takeFocus}
            options={others?.map((other) => watchOption(other, mergeInto))}
          />
          <KeyButton onClick={() => setMerging(false)}>Cancel</KeyButton>
        </Dialog>
      )}
    </Panel>
  );
}
