import { type KeyboardEvent, type MouseEvent, memo, type ReactNode, useRef, useState } from 'react';
import { Picture } from '../../components/picture.tsx';
import { describe } from '../review/post-card.tsx';
import type { Photo } from '../snapshot.ts';
import styles from './photos.module.css';

const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });

export interface Selection {
  /** In the grid's order. */
  ticked: Photo[];
  set(ids: string[]): void;
  /** Ticks these again, unless a person has begun on others. */
  restore(ids: string[]): void;
  /** Turns one photo over. With `range`, all since the one before follow it. */
  tick(id: string, range: boolean): void;
}

/** Both ends too, in either order. */
function between(photos: Photo[], from: number, to: number): Photo[] {
  return photos.slice(Math.min(from, to), Math.max(from, to) + 1);
}

export function useSelection(photos: Photo[]): Selection {
  const [ids, setIds] = useState<ReadonlySet<string>>(new Set());
  const anchor = useRef<string>(undefined);
  function tick(id: string, range: boolean): void {
    const from = photos.findIndex((photo) => photo.id === anchor.current);
    const to = photos.findIndex((photo) => photo.id === id);
    const span = range && from >= 0 ? between(photos, from, to) : [{ id }];
    const next = new Set(ids);
    for (const photo of span) next[ids.has(id) ? 'delete' : 'add'](photo.id);
    anchor.current = id;
    setIds(next);
  }
  const restore = (all: string[]): void => setIds((now) => (now.size > 0 ? now : new Set(all)));
  return {
    ticked: photos.filter(({ id }) => ids.has(id)),
    set: (all) => setIds(new Set(all)),
    restore,
    tick,
  };
}

/** Gives the keyboard back to the photo that had it last. */
export function focusGrid(): void {
  document.querySelector<HTMLElement>('#photo-grid input[tabindex="0"]')?.focus({ preventScroll: true });
}

interface Props {
  photos: Photo[];
  selection: Selection;
  saving: string[];
}

/** Photos to tick. It is one stop for Tab: the arrows move in it, and with Shift they tick. */
export function Grid({ photos, selection, saving }: Props): ReactNode {
  const [focused, setFocused] = useState(0);
  const ticked = new Set(selection.ticked.map(({ id }) => id));
  const indexOf = ({ target }: { target: EventTarget }): number =>
    photos.findIndex(({ id }) => target instanceof HTMLInputElement && id === target.value);

  function click(event: MouseEvent): void {
    const photo = photos[indexOf(event)];
    // A double click ticks once.
    if (!photo || event.detail > 1) return;
    setFocused(indexOf(event));
    selection.tick(photo.id, event.shiftKey);
  }

  function press(event: KeyboardEvent<HTMLElement>): void {
    const columns = getComputedStyle(event.currentTarget).gridTemplateColumns.split(' ').length;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    const from = indexOf(event);
    const to = Math.max(0, Math.min(from + step, photos.length - 1));
    setFocused(to);
    event.currentTarget.querySelectorAll('input')[to]?.focus();
    const passed = between(photos, from, to);
    if (event.shiftKey) selection.set([...ticked, ...passed.map(({ id }) => id)]);
  }

  return (
    <ul id="photo-grid" className={styles.grid} aria-label="Photos" onClick={click} onKeyDown={press}>
      {photos.map((photo, index) => (
        <Tile
          key={photo.id}
          photo={photo}
          ticked={ticked.has(photo.id)}
          saving={saving.includes(photo.id)}
          tabStop={index === Math.min(focused, photos.length - 1)}
        />
      ))}
    </ul>
  );
}

type TileProps = { photo: Photo } & Record<'ticked' | 'saving' | 'tabStop', boolean>;

const Tile = memo(function Tile({ photo, ticked, saving, tabStop }: TileProps): ReactNode {
  const picture = photo.pictures[photo.hero];
  const day = DAY.format(photo.sortAt);
  const label = [describe(photo), photo.doubtful && 'doubtful', day, photo.text].filter(Boolean).join(', ');
  return (
    <li className={styles.tile} aria-busy={saving}>
      <input
        type="checkbox"
        value={photo.id}
        checked={ticked}
        readOnly
        tabIndex={tabStop ? 0 : -1}
        aria-label={label}
        title={photo.text}
      />
      <span className={styles.photo}>
        {picture && <Picture picture={{ ...picture, alt: '' }} sizes="10rem" />}
      </span>
      {photo.doubtful && <span className={styles.doubt}>Doubtful</span>}
      <span className={styles.caption}>
        <strong dir="auto">{saving ? 'Saving…' : describe(photo)}</strong>
        <small dir="auto">{photo.text}</small>
        <small>{day}</small>
      </span>
    </li>
  );
});
