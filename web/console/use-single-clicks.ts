import { useEffect } from 'react';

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
