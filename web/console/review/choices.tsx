import { type ReactNode, useState } from 'react';
import { type Watch, type WatchName, watchName } from '../../../lib/collection/watch.ts';
import { KeyButton, KeyCap } from '../controls.tsx';
import { type Mutation, toolCall } from '../mutations.tsx';
import type { ReviewItem } from '../snapshot.ts';
import pickerStyles from '../watch-picker.module.css';
import { NameForm, type Option, OptionLabel, takeFocus, WatchPicker, watchOption } from '../watch-picker.tsx';
import styles from './post-card.module.css';

const PLAIN_KINDS = [
  { kind: 'event', shortcut: 'E', label: 'Event' },
  { kind: 'family', shortcut: 'F', label: 'Family' },
  { kind: 'other', shortcut: 'O', label: 'Other' },
] as const;
const MAX_LIKELY = 6;

interface Props {
  item: ReviewItem;
  /** All of the author's. */
  watches: Watch[] | undefined;
  onDecide(mutation: Mutation): void;
}

/** What a post can be, each a key away. */
export function Choices({ item, watches, onDecide }: Props): ReactNode {
  const { id, meta } = item.post;
  const [form, open] = useState<'picker' | { name: WatchName | null }>();
  const close = (): void => open(undefined);
  function decide(mutation: Mutation): void {
    close();
    onDecide(mutation);
  }
  const mark = (body: object): void =>
    decide({ path: `/api/v1/posts/${encodeURIComponent(id)}/override`, body });
  const moveTo = (target: object): void => decide(toolCall('movePosts', { posts: [id], ...target }));
  const give = (watch: Watch): void => moveTo({ to: watch.id });

  if (form === 'picker') {
    const options = watches?.map((watch) => watchOption(watch, give));
    return (
      <>
        <WatchPicker
          label="Which watch?"
          ref={takeFocus}
          options={options}
          onNew={(name) => open({ name })}
          onEscape={close}
        />
        <KeyButton onClick={close}>Cancel</KeyButton>
      </>
    );
  }
  if (form)
    return (
      <NameForm initial={form.name} watches={watches} onName={moveTo} onExisting={give} onCancel={close} />
    );

  function confirm(): void {
    if (!meta) return;
    const { kind, brand, model, references_post_id } = meta;
    if (kind === 'unique-watch' && !brand) open({ name: meta });
    else mark({ kind, brand, model, references_post_id });
  }

  const likely = likelyOptions(item, moveTo);
  const watchButtons = likely.length > 0 && (
    <fieldset className={styles.watches}>
      <legend className={styles.label}>{meta?.unidentified ? 'It may be' : 'Or worn again'}</legend>
      {likely.map((option, index) => (
        <button
          key={option.key}
          className={pickerStyles.option}
          type="button"
          aria-keyshortcuts={`${index + 1}`}
          onClick={option.pick}
        >
          <OptionLabel {...option} />
          <KeyCap shortcut={`${index + 1}`} />
        </button>
      ))}
    </fieldset>
  );
  return (
    <>
      {meta?.unidentified && watchButtons}
      <div className={styles.kinds}>
        {meta && !meta.unidentified && (
          <KeyButton look="solid" shortcut="Y" onClick={confirm}>
            Yes, it’s right
          </KeyButton>
        )}
        <KeyButton shortcut="W" onClick={() => open('picker')}>
          Find watch…
        </KeyButton>
        <KeyButton shortcut="N" onClick={() => open({ name: meta })}>
          New watch…
        </KeyButton>
        {PLAIN_KINDS.map(({ kind, shortcut, label }) => (
          <KeyButton key={kind} shortcut={shortcut} onClick={() => mark({ kind })}>
            {label}
          </KeyButton>
        ))}
      </div>
      {!meta?.unidentified && watchButtons}
    </>
  );
}

/** The classifier's suggestions, its best first, and then the author's likeliest watches. */
function likelyOptions({ post, watches }: ReviewItem, moveTo: (target: object) => void): Option[] {
  const known = watches.map(({ watch_id: to, picture, confidence, ...name }) => ({
    ...name,
    confidence,
    picture,
    target: { to },
  }));
  const unknown = (post.meta?.suggestions ?? [])
    .filter(({ watchId }) => watchId === null)
    .map(({ brand, model, confidence }) => ({
      brand,
      model,
      confidence,
      picture: null,
      target: { brand, model },
    }));
  return [...known, ...unknown]
    .sort((a, b) => (b.confidence ?? -1) - (a.confidence ?? -1))
    .slice(0, MAX_LIKELY)
    .map(({ confidence, picture, target, ...name }) => ({
      key: JSON.stringify(target),
      name: watchName(name),
      detail:
        confidence === null
          ? undefined
          : `${'to' in target ? '' : 'New, '}${Math.round(confidence * 100)}% likely`,
      picture,
      pick: () => moveTo(target),
    }));
}
