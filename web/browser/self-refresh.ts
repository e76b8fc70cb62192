import { Idiomorph } from 'idiomorph';

const EVERY_MS = 60_000;

const versionOf = (page: Document): string | undefined =>
  page.querySelector<HTMLElement>('[data-version]')?.dataset.version;

const stylesOf = (page: Document): (string | null)[] =>
  [...page.querySelectorAll('link[rel=stylesheet]')].map((link) => link.getAttribute('href'));

/** This page as it is now, if the collection has changed. An outage leaves the reader what they have. */
async function changedPage(): Promise<Document | undefined> {
  const latest: { version?: string } = await (await fetch('/api/version')).json();
  if (latest.version === undefined || latest.version === versionOf(document)) return;
  const answer = await fetch(location.href);
  if (answer.ok || answer.status === 404) {
    return new DOMParser().parseFromString(await answer.text(), 'text/html');
  }
}

function show(page: Document): void {
  const shown = document.querySelector('main');
  const next = page.querySelector('main');
  const loaded = stylesOf(document);
  // After an upgrade, or once the gallery is gone, the answer is another page and needs its own styles.
  if (!shown || !next || !versionOf(page) || stylesOf(page).some((href) => !loaded.includes(href))) {
    location.reload();
    return;
  }
  keepingPlace(() => Idiomorph.morph(shown, next, { callbacks: { beforeNodeMorphed: needsMorph } }));
}

const topOf = (card: Element): number => card.getBoundingClientRect().top;

/** Makes a change to the page, and leaves the card that the reader is looking at where it was. */
function keepingPlace(change: () => void): void {
  const cards = [...document.querySelectorAll('article')];
  // A reader who can see the start of the gallery should see what is new there.
  const scrolledIn = cards.some((card) => topOf(card) < 0);
  const ahead = scrolledIn ? cards.filter((card) => card.getBoundingClientRect().bottom > 0) : [];
  const places = ahead.map((card) => ({ id: card.id, top: topOf(card) }));
  change();
  for (const { id, top } of places) {
    const card = document.getElementById(id);
    if (!card) continue;
    scrollBy(0, topOf(card) - top);
    return;
  }
}

/** A picture that stays is left alone, so that one which failed keeps its mark. */
function needsMorph(shown: Element, next: Node): boolean {
  const pictures = shown instanceof HTMLImageElement && next instanceof HTMLImageElement;
  return !pictures || shown.srcset !== next.srcset || shown.alt !== next.alt;
}

async function refresh(): Promise<void> {
  const page = document.hidden ? undefined : await changedPage().catch(() => undefined);
  if (page) show(page);
}

setInterval(refresh, EVERY_MS);
document.addEventListener('visibilitychange', refresh);
