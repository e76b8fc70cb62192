import type { ReactNode } from 'react';
import type { Classification } from '../../../lib/collection/classification.ts';
import { KeyButton } from '../key-button.tsx';
import styles from './name-form.module.css';
import type { Correction } from './use-queue.ts';

interface Props {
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

export function NameForm({ guess, onName, onCancel }: Props): ReactNode {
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
          className={styles.field}
          name="brand"
          defaultValue={guess?.brand ?? ''}
          ref={takeFocus}
          {...NAME}
          required
        />
      </label>
      <label>
        <span className={styles.label}>Model</span>
        <input className={styles.field} name="model" defaultValue={guess?.model ?? ''} {...NAME} />
      </label>
      <KeyButton look="solid" type="submit">
        Save
      </KeyButton>
      <KeyButton onClick={onCancel}>Cancel</KeyButton>
    </form>
  );
}
