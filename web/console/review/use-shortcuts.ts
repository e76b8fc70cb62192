import { useEffect } from 'react';

/**
 * Makes a key press the button whose `aria-keyshortcuts` names it, so keys and buttons cannot disagree.
 * Keys rest in a text field, and anywhere in the chat, where letters are more likely a message than decisions.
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
