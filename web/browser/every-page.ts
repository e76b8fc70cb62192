const root = document.documentElement;

// A browser that refuses storage keeps the choice for this page only.
function withStorage(use: (storage: Storage) => void): void {
  try {
    use(localStorage);
  } catch {}
}

function toggle(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const theme = (root.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  root.dataset.theme = theme;
  withStorage((storage) => storage.setItem('theme', theme));
}

withStorage(({ theme, operator }) => {
  // The console leaves this mark while it is signed in. It only shows the links that lead there.
  if (operator) root.dataset.operator = '';
  if (theme) root.dataset.theme = theme;
});
document.addEventListener('click', ({ target }) => {
  if (target instanceof Element && target.closest('[data-theme-toggle]')) toggle();
});

// The mark makes picture.module.css show the gap. An error does not bubble, so it is caught on its way down.
document.addEventListener(
  'error',
  ({ target }) => {
    if (target instanceof HTMLImageElement) target.dataset.failed = '';
  },
  { capture: true },
);

// On a phone the chosen tab may be past the edge of its row.
document.addEventListener('DOMContentLoaded', () => {
  for (const tab of document.querySelectorAll<HTMLElement>('nav > [aria-current=true]')) {
    tab.parentElement?.scrollTo(tab.offsetLeft + (tab.offsetWidth - innerWidth) / 2, 0);
  }
});
