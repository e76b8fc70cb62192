import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Kind } from '../../../lib/collection/classification.ts';
import { watchIdOf } from '../../../lib/collection/post.ts';
import { type Watch, type WatchName, watchName } from '../../../lib/collection/watch.ts';
import { numeral } from '../../text/counts.ts';
import { KIND_NAMES } from '../../text/kinds.ts';
import { Dialog, go, KeyButton } from '../controls.tsx';
import { type Mutation, toolCall, useMutations } from '../mutations.tsx';
import { FamilyMembers } from '../review/family.tsx';
import type { Photo } from '../snapshot.ts';
import { NameForm, type Option, WatchPicker, watchOption } from '../watch-picker.tsx';
import { focusGrid, Grid, useSelection } from './grid.tsx';
import styles from './photos.module.css';

const PLAIN_KINDS: Kind[] = ['family', 'event', 'other'];

interface Props {
  photos: Photo[];
  watches: Watch[] | undefined;
  /** Stands above the grid. */
  header: ReactNode;
  /** Stands below it. */
  children: ReactNode;
}

/** The grid, and beside it what can be done with the ticked photos. With none ticked, picking a watch opens it. */
export function Sorter({ photos, watches, header, children }: Props): ReactNode {
  const mutations = useMutations();
  const selection = useSelection(photos);
  const [saving, setSaving] = useState<string[]>([]);
  const [dialog, open] = useState<'split' | 'family' | { name: WatchName | null }>();
  const search = useRef<HTMLInputElement>(null);
  const ids = selection.ticked.map(({ id }) => id);
  const hasTicks = ids.length > 0;
  const only = ids.length === 1 ? selection.ticked[0] : undefined;
  const its = only && watches?.find(({ id }) => id === watchIdOf(only));
  const these = ids.length === 1 ? 'this photo' : `these ${numeral(ids.length)} photos`;
  const close = (): void => open(undefined);

  /** The ticks go at once, for the next batch, and come back if the change is not saved. */
  async function save(mutation: Mutation): Promise<void> {
    // Nothing behind a dialog can take the focus.
    flushSync(close);
    focusGrid();
    selection.set([]);
    setSaving((others) => [...others, ...ids]);
    const saved = await mutations.decide(mutation, `The change to ${these} could not be saved.`);
    setSaving((all) => all.filter((id) => !ids.includes(id)));
    if (!saved) selection.restore(ids);
  }
  const moveTo = (target: object): unknown => save(toolCall('movePosts', { posts: ids, ...target }));
  const mark = (kind: Kind): unknown => save(toolCall('setOverride', { ids, kind }));
  const pick = ({ id }: Watch): unknown => (hasTicks ? moveTo({ to: id }) : go({ name: 'watch', id }));
  const makeCover = (watch: Watch, { id, hero }: Photo): unknown =>
    save(toolCall('updateWatch', { watch: watch.id, cover: { post: id, image: hero + 1 } }));
  const kinds = PLAIN_KINDS.map(
    (kind): Option => ({ key: kind, name: KIND_NAMES[kind].one, unlisted: true, pick: () => mark(kind) }),
  );
  const options = watches && [
    ...watches.map((watch) => watchOption(watch, pick)),
    ...(hasTicks ? kinds : []),
  ];

  useGridKeys({
    z: mutations.undo,
    a: () => selection.set(photos.map(({ id }) => id)),
    clear: () => selection.set([]),
    type: () => search.current?.focus({ preventScroll: true }),
  });

  return (
    <div className={styles.sorter}>
      <div className={styles.main}>
        {header}
        <Grid photos={photos} selection={selection} saving={saving} />
        {children}
      </div>
      <section className={styles.tools} aria-label="Sorting">
        <div className={styles.tally}>
          <p aria-live="polite">{hasTicks ? `${numeral(ids.length)} ticked` : 'Tick photos'}</p>
          <KeyButton look="bare" onClick={() => selection.set(hasTicks ? [] : photos.map(({ id }) => id))}>
            {hasTicks ? 'Clear' : 'Tick all'}
          </KeyButton>
          <KeyButton look="bare" onClick={mutations.undo}>
            Undo
          </KeyButton>
        </div>
        <WatchPicker
          label={hasTicks ? `The watch in ${these}` : 'Open a watch'}
          ref={search}
          options={options}
          onNew={hasTicks ? (name) => open({ name }) : undefined}
          onEscape={focusGrid}
        />
        {hasTicks && (
          <div className={styles.actions}>
            <KeyButton onClick={() => open({ name: null })}>New watch…</KeyButton>
            {kinds.map((kind) => (
              <KeyButton key={kind.key} onClick={kind.pick}>
                {kind.name}
              </KeyButton>
            ))}
            {only?.meta?.kind === 'family' && <KeyButton onClick={() => open('family')}>Members…</KeyButton>}
            {its && <KeyButton onClick={() => makeCover(its, only)}>Make cover</KeyButton>}
            {its && its.firstPostId !== only.id && (
              <KeyButton onClick={() => open('split')}>Split here…</KeyButton>
            )}
            {only && <KeyButton onClick={() => go({ name: 'post', id: only.id })}>Open post</KeyButton>}
          </div>
        )}
      </section>
      {typeof dialog === 'object' && hasTicks && (
        <Dialog title={`A new watch for ${these}`} onClose={close}>
          <NameForm
            initial={dialog.name}
            watches={watches}
            onName={moveTo}
            onExisting={pick}
            onCancel={close}
          />
        </Dialog>
      )}
      {dialog === 'split' && its && (
        <Dialog title={`Split ${watchName(its)}`} onClose={close}>
          <p>This photo and all later ones become another watch. Name it.</p>
          <NameForm initial={its} onName={(name) => moveTo({ ...name, mode: 'split' })} onCancel={close} />
        </Dialog>
      )}
      {dialog === 'family' && only && (
        <Dialog title="Family shot" onClose={close}>
          <FamilyMembers post={only} watches={watches} />
          <KeyButton onClick={close}>Done</KeyButton>
        </Dialog>
      )}
    </div>
  );
}

/** Outside a form: Ctrl+Z and Ctrl+A, Escape to clear, and any letter starts typing a watch's name. */
function useGridKeys(actions: Record<'z' | 'a' | 'clear' | 'type', () => unknown>): void {
  const press = useEffectEvent((event: KeyboardEvent) => {
    const { key, ctrlKey, metaKey, shiftKey, target } = event;
    if (event.defaultPrevented || !(target instanceof HTMLElement) || target.closest('form, dialog, select'))
      return;
    if (target instanceof HTMLInputElement && target.type !== 'checkbox' && target.value !== '') return;
    if (key === 'Escape') actions.clear();
    else if (!ctrlKey && !metaKey && /^[\p{L}\p{N}]$/u.test(key)) actions.type();
    else if ((ctrlKey || metaKey) && !shiftKey && (key === 'z' || key === 'a')) {
      event.preventDefault();
      if (!event.repeat) actions[key]();
    }
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => press(event);
    document.addEventListener('keydown', listener);
    return () => document.removeEventListener('keydown', listener);
  }, []);
}
