const SWIPE_PIXELS = 50;

const allOf = (selector: string): HTMLElement[] => [...document.querySelectorAll<HTMLElement>(selector)];

/** The browser's dialog keeps focus inside, closes on Escape and gives focus back. */
function operate(dialog: HTMLDialogElement): void {
  const slides = allOf('[data-slide]');
  const captions = allOf('[data-caption]');
  let position = 0;

  function moveTo(next: number): void {
    position = (next + slides.length) % slides.length;
    for (const parts of [slides, captions]) {
      for (const [place, part] of parts.entries()) part.hidden = place !== position;
    }
  }

  for (const [place, link] of allOf('[data-opens-viewer]').entries()) {
    link.addEventListener('click', (event) => {
      if (event.metaKey || event.ctrlKey || event.shiftKey) return;
      event.preventDefault();
      moveTo(place);
      dialog.showModal();
    });
  }
  for (const button of allOf('[data-step]')) {
    button.addEventListener('click', () => moveTo(position + Number(button.dataset.step)));
  }
  dialog.querySelector('[data-close]')?.addEventListener('click', () => dialog.close());
  dialog.addEventListener('keydown', (event) => {
    const next = { ArrowLeft: position - 1, ArrowRight: position + 1, Home: 0, End: -1 }[event.key];
    if (next === undefined || event.altKey || event.metaKey) return;
    event.preventDefault();
    moveTo(next);
  });
  onSwipe(dialog, (step) => moveTo(position + step));
}

/** Calls back with 1 for a swipe to the left, which asks for what comes next, and with -1 for one to the right. */
function onSwipe(element: HTMLElement, move: (step: number) => void): void {
  let touchedAt: number | undefined;

  function start({ touches }: TouchEvent): void {
    // Two fingers zoom, and one then pans.
    const swiping = touches.length === 1 && (visualViewport?.scale ?? 1) <= 1;
    touchedAt = swiping ? touches[0]?.clientX : undefined;
  }

  function end({ changedTouches }: TouchEvent): void {
    const touch = changedTouches[0];
    if (!touch || touchedAt === undefined) return;
    const distance = touch.clientX - touchedAt;
    if (Math.abs(distance) > SWIPE_PIXELS) move(-Math.sign(distance));
  }

  element.addEventListener('touchstart', start, { passive: true });
  element.addEventListener('touchend', end);
}

const dialog = document.querySelector('dialog');
if (dialog) operate(dialog);
document.querySelector('[data-pointed-at]')?.scrollIntoView({ block: 'nearest', inline: 'center' });
