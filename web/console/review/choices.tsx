import { type ReactNode, useState } from 'react';
import type { Classification } from '../../../lib/collection/classification.ts';
import { Picture } from '../../components/picture.tsx';
import shared from '../../styles/shared.module.css';
import { KeyButton, KeyCap } from '../controls.tsx';
import type { ReviewItem } from '../snapshot.ts';
import styles from './choices.module.css';
import type { Correction } from './use-queue.ts';

const PLAIN_KINDS = [
  { kind: 'event', shortcut: 'E', label: 'Event' },
  { kind: 'family', shortcut: 'F', label: 'Family' },
  { kind: 'other', shortcut: 'O', label: 'Other' },
] as const;

interface Props {
  item: ReviewItem;
  onChoose(correction: Correction): void;
}

export function Choices({ item: { post, watches }, onChoose }: Props): ReactNode {
  const [naming, setNaming] = useState(false);
  if (naming) return <NameForm guess={post.meta} onName={onChoose} onCancel={() => setNaming(false)} />;

  function keep(): void {
    if (!post.meta) return;
    const { kind, brand, model, references_post_id } = post.meta;
    if (kind === 'unique-watch' && !brand) setNaming(true);
    else onChoose({ kind, brand, model, references_post_id });
  }

  return (
    <>
      <div className={styles.kinds}>
        <KeyButton look="solid" shortcut="Y" onClick={keep}>
          Yes, it’s right
        </KeyButton>
        <KeyButton shortcut="N" onClick={() => setNaming(true)}>
          New watch…
        </KeyButton>
        {PLAIN_KINDS.map(({ kind, shortcut, label }) => (
          <KeyButton key={kind} shortcut={shortcut} onClick={() => onChoose({ kind })}>
            {label}
          </KeyButton>
        ))}
      </div>
      {watches.length > 0 && (
        <fieldset className={styles.watches}>
          <legend className={styles.label}>Or worn again</legend>
          {watches.map(({ id, brand, model, picture }, index) => (
            <button
              key={id}
              type="button"
              aria-keyshortcuts={`${index + 1}`}
              onClick={() => onChoose({ kind: 'follow-on', references_post_id: id })}
            >
              <span className={styles.picture}>
                {picture && <Picture picture={{ ...picture, alt: '' }} sizes="3rem" />}
              </span>
              <span className={styles.name}>{[brand, model].join(' ').trim() || id}</span>
              <KeyCap shortcut={`${index + 1}`} />
            </button>
          ))}
        </fieldset>
      )}
    </>
  );
}

interface NameFormProps {
  guess: Classification | null;
  onName(correction: Correction): void;
  onCancel(): void;
}

/** The agent's limit. Unlike `maxLength`, a pattern does not cut what is pasted. */
const NAME = { pattern: '.{0,120}', title: 'At most 120 characters.', autoComplete: 'off' };

function takeFocus(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}

function NameForm({ guess, onName, onCancel }: NameFormProps): ReactNode {
  return (
    <form
      className={styles.form}
      onKeyDown={({ key }) => key === 'Escape' && onCancel()}
      onSubmit={(event) => {
        event.preventDefault();
        const fields = new FormData(event.currentTarget);
        const field = (name: string): string | null => `${fields.get(name)}`.trim() || null;
        onName({ kind: 'unique-watch', brand: field('brand'), model: field('model') });
      }}
    >
      <label>
        <span className={styles.label}>Brand</span>
        <input
          className={shared.field}
          name="brand"
          defaultValue={guess?.brand ?? ''}
          ref={takeFocus}
          {...NAME}
          required
        />
      </label>
      <label>
        <span className={styles.label}>Model</span>
        <input className={shared.field} name="model" defaultValue={guess?.model ?? ''} {...NAME} />
      </label>
      <KeyButton look="solid" type="submit">
        Save
      </KeyButton>
      <KeyButton onClick={onCancel}>Cancel</KeyButton>
    </form>
  );
}
