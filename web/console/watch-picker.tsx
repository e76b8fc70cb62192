import { type KeyboardEvent, type ReactNode, type Ref, useId, useState } from 'react';
import type { Picture as PictureData } from '../../lib/collection/post.ts';
import { LONGEST, type Watch, type WatchName, watchName } from '../../lib/collection/watch.ts';
import { Picture } from '../components/picture.tsx';
import { counted } from '../text/counts.ts';
import { Field, KeyButton } from './controls.tsx';
import { matching, namesake } from './matching.ts';
import styles from './watch-picker.module.css';

export interface Option {
  key: string;
  name: string;
  /** Other words that find it. */
  aliases?: string;
  /** It is listed only once something is typed. */
  unlisted?: true;
  detail?: string;
  picture?: Omit<PictureData, 'index'> | null;
  pick(): void;
}

export function watchOption(watch: Watch, pick: (watch: Watch) => void): Option {
  const { id, nickname, reference, status, postCount, cover } = watch;
  const details = [nickname && `“${nickname}”`, counted(postCount, 'post'), status !== 'owned' && status];
  return {
    key: id,
    name: watchName(watch),
    aliases: [nickname, reference].join(' '),
    detail: details.filter(Boolean).join(' · '),
    picture: cover.picture,
    pick: () => pick(watch),
  };
}

/** The inside of a button that stands for a watch. */
export function OptionLabel({
  name,
  detail,
  picture,
}: Pick<Option, 'name' | 'detail' | 'picture'>): ReactNode {
  return (
    <>
      <span className={styles.cover}>
        {picture && <Picture picture={{ ...picture, alt: '' }} sizes="3rem" />}
      </span>
      <span className={styles.words}>
        <span dir="auto">{name}</span> {detail && <small>{detail}</small>}
      </span>
    </>
  );
}

interface PickerProps {
  label: string;
  /** Undefined while they load. */
  options: Option[] | undefined;
  /** Adds a last option for what was typed. */
  onNew?(name: WatchName): void;
  onEscape?(): void;
  ref?: Ref<HTMLInputElement>;
}

/** A list that narrows as a person types. Enter takes the marked option, and the arrows move the mark. */
export function WatchPicker({ label, options, onNew, onEscape, ref }: PickerProps): ReactNode {
  const id = useId();
  const [query, setQuery] = useState('');
  const [mark, setMark] = useState(0);
  const shown = matching(options ?? [], query).filter(({ unlisted }) => query.trim() || !unlisted);
  if (options && onNew && query.trim()) {
    const [brand = '', ...model] = query.trim().split(/\s+/);
    const pick = (): void => onNew({ brand, model: model.join(' ') });
    shown.push({ key: '', name: 'New watch…', detail: query, pick });
  }
  const marked = Math.min(mark, shown.length - 1);

  function type(text: string): void {
    setQuery(text);
    setMark(0);
  }

  function choose(option: Option | undefined): void {
    if (!option) return;
    type('');
    option.pick();
  }

  function press(event: KeyboardEvent): void {
    const step = { ArrowDown: 1, ArrowUp: shown.length - 1 }[event.key];
    if (event.nativeEvent.isComposing) return;
    if (step) {
      const next = (marked + step) % shown.length;
      setMark(next);
      document.getElementById(`${id}-${next}`)?.scrollIntoView({ block: 'nearest' });
    } else if (event.key === 'Enter') choose(event.repeat ? undefined : shown[marked]);
    else if (event.key === 'Escape' && onEscape) {
      type('');
      onEscape();
    } else return;
    event.preventDefault();
  }

  return (
    <div className={styles.picker}>
      <Field
        label={label}
        ref={ref}
        placeholder="Type a name"
        role="combobox"
        aria-expanded
        aria-autocomplete="list"
        aria-controls={id}
        aria-activedescendant={marked < 0 ? undefined : `${id}-${marked}`}
        value={query}
        onChange={(event) => type(event.target.value)}
        onKeyDown={press}
      />
      <div id={id} className={styles.options} role="listbox" aria-label={label} aria-busy={!options}>
        {shown.map((option, index) => (
          <button
            key={option.key}
            id={`${id}-${index}`}
            className={styles.option}
            type="button"
            role="option"
            aria-selected={index === marked}
            tabIndex={-1}
            onClick={() => choose(option)}
          >
            <OptionLabel {...option} />
          </button>
        ))}
      </div>
      {shown.length === 0 && <p className={styles.hint}>{options ? 'No watch to show.' : 'Loading…'}</p>}
    </div>
  );
}

export function takeFocus(input: HTMLInputElement | null): void {
  input?.focus();
  input?.select();
}

/** Unlike `maxLength`, a pattern does not cut what is pasted. */
export const atMost = (length: number): { pattern: string; title: string } => ({
  pattern: `.{0,${length}}`,
  title: `At most ${length} characters.`,
});

interface NameFormProps {
  initial: Partial<WatchName> | null;
  /** Those of them that fit the name are offered in its place. */
  watches?: Watch[];
  onName(name: { brand: string; model?: string }): void;
  onExisting?(watch: Watch): void;
  onCancel(): void;
}

const MAX_OFFERED = 4;

/** Names a new watch. If the author has one of that name, Enter takes that one, and a second needs a click. */
export function NameForm({ initial, watches = [], onName, onExisting, onCancel }: NameFormProps): ReactNode {
  const [brand, setBrand] = useState(initial?.brand ?? '');
  const [model, setModel] = useState(initial?.model ?? '');
  const existing = namesake(watches, { brand, model });
  const options = watches.map((watch) => watchOption(watch, (picked) => onExisting?.(picked)));
  const offered = brand.trim() ? matching(options, `${brand} ${model}`).slice(0, MAX_OFFERED) : [];
  const name = (): void => onName({ brand: brand.trim(), model: model.trim() || undefined });
  return (
    <form
      className={styles.form}
      onKeyDown={({ key }) => key === 'Escape' && onCancel()}
      onSubmit={(event) => {
        event.preventDefault();
        if (existing) onExisting?.(existing);
        else name();
      }}
    >
      <Field
        label="Brand"
        ref={takeFocus}
        value={brand}
        onChange={(event) => setBrand(event.target.value)}
        {...atMost(LONGEST.brand)}
        required
      />
      <Field
        label="Model"
        value={model}
        onChange={(event) => setModel(event.target.value)}
        {...atMost(LONGEST.model)}
      />
      {offered.length > 0 && <p className={styles.hint}>Already in the collection:</p>}
      {offered.map((option) => (
        <button key={option.key} className={styles.option} type="button" onClick={option.pick}>
          <OptionLabel {...option} />
        </button>
      ))}
      <div className={styles.buttons}>
        <KeyButton look="solid" type="submit">
          {existing ? 'It’s that one' : 'Save'}
        </KeyButton>
        {existing && <KeyButton onClick={name}>It’s another</KeyButton>}
        <KeyButton onClick={onCancel}>Cancel</KeyButton>
      </div>
    </form>
  );
}
