import { type ComponentProps, type ReactNode, useEffect, useId } from 'react';
import shared from '../styles/shared.module.css';
import styles from './controls.module.css';
import { pathOf, type View } from './views.ts';

interface ButtonProps extends Omit<ComponentProps<'button'>, 'className'> {
  /** The key that presses it: see `useShortcuts`. */
  shortcut?: string;
  look?: 'solid' | 'outline' | 'bare';
}

export function KeyButton({ shortcut, look = 'outline', children, ...button }: ButtonProps): ReactNode {
  return (
    <button type="button" className={styles.button} data-look={look} aria-keyshortcuts={shortcut} {...button}>
      {shortcut && <KeyCap shortcut={shortcut} />}
      {children}
    </button>
  );
}

const KEY_LABELS: Record<string, string> = { ArrowLeft: '←', ArrowRight: '→' };

export function KeyCap({ shortcut }: { shortcut: string }): ReactNode {
  return (
    <span className={styles.cap} aria-hidden="true">
      {KEY_LABELS[shortcut] ?? shortcut}
    </span>
  );
}

export function Labelled({ label, children }: { label: string; children: ReactNode }): ReactNode {
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: the control is its child.
    <label className={styles.labelled}>
      <span className={shared.label}>{label}</span>
      {children}
    </label>
  );
}

export function Field({ label, ...input }: ComponentProps<'input'> & { label: string }): ReactNode {
  return (
    <Labelled label={label}>
      <input className={shared.field} autoComplete="off" {...input} />
    </Labelled>
  );
}

/** Changes the view without loading the page again, so that changes on their way and the undo survive. */
export function go(view: View): void {
  history.pushState(null, '', pathOf(view));
  scrollTo(0, 0);
}

export function ViewLink({
  view,
  current,
  children,
}: {
  view: View;
  current?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <a
      className={styles.link}
      href={pathOf(view)}
      aria-current={current ? 'page' : undefined}
      onClick={(event) => {
        if (event.ctrlKey || event.metaKey || event.shiftKey) return;
        event.preventDefault();
        go(view);
      }}
    >
      {children}
    </a>
  );
}

const showModal = (dialog: HTMLDialogElement | null): void => dialog?.showModal();

/** Open for as long as it is rendered. */
export function Dialog({
  title,
  onClose,
  children,
}: {
  title: string;
  onClose(): void;
  children: ReactNode;
}): ReactNode {
  const id = useId();
  return (
    <dialog ref={showModal} className={styles.dialog} aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

interface PanelProps {
  id: string;
  title: string;
  /** Stands at the end of the title's line. */
  aside?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Panel({ id, title, aside, className = '', children }: PanelProps): ReactNode {
  return (
    <section id={id} className={`${styles.panel} ${className}`} aria-labelledby={`${id}-title`}>
      <div className={styles.head}>
        <h2 id={`${id}-title`} dir="auto">
          {title}
        </h2>
        {aside}
      </div>
      {children}
    </section>
  );
}

/**
 * Makes a key press the button whose `aria-keyshortcuts` names it, so keys and buttons cannot disagree.
 * Keys do nothing in a text field, and anywhere in the chat, where letters are more likely a message than decisions.
 */
export function useShortcuts(): void {
  useEffect(() => {
    function press(event: KeyboardEvent): void {
      const { target, key, repeat, ctrlKey, metaKey, altKey } = event;
      if (repeat || ctrlKey || metaKey || altKey || !(target instanceof HTMLElement)) return;
      if (key === 'Escape' && !event.isComposing && target.closest('#chat')) target.blur();
      if (target.closest('input, #chat')) return;
      const button = document.querySelector<HTMLElement>(`[aria-keyshortcuts="${CSS.escape(key)}" i]`);
      if (!button) return;
      event.preventDefault();
      button.click();
    }
    document.addEventListener('keydown', press);
    return () => document.removeEventListener('keydown', press);
  }, []);
}

const DOUBLE_CLICK_MS = 500;
const SAME_PLACE_PX = 12;

/**
 * Drops the second half of a double click on a button, which would land on whatever has moved under the pointer.
 * The browser's own count misses two taps, and a slow pair of clicks.
 */
export function useSingleClicks(): void {
  useEffect(() => {
    let pressed: MouseEvent | undefined;
    function filter(click: MouseEvent): void {
      // A key pressed it.
      if (click.detail === 0) return;
      const isSecond =
        pressed &&
        Math.hypot(click.x - pressed.x, click.y - pressed.y) < SAME_PLACE_PX &&
        (click.detail > 1 || click.timeStamp - pressed.timeStamp < DOUBLE_CLICK_MS);
      if (isSecond) {
        click.preventDefault();
        click.stopPropagation();
      } else pressed = click.target instanceof Element && click.target.closest('button') ? click : undefined;
    }
    window.addEventListener('click', filter, true);
    return () => window.removeEventListener('click', filter, true);
  }, []);
}
