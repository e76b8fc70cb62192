import { readFileSync } from 'node:fs';
// The built code, since tsx adds a call to every closure made, and the classifier makes many.
import { loadCatalogue } from '#dist/lib/classifier/catalogue/load.js';
import { Timeline } from '#dist/lib/classifier/timeline.js';
import { packagePath } from '../lib/base/package-root.ts';
import { figure, type Row, table } from './report.ts';

const HISTORIES = [1000, 10_000, 100_000];
const TIMED_POSTS = 3000;
/** Until about here, most of the time goes to compiling. */
const WARM_UP_POSTS = 10_000;

/** The catalogue's speed by CPU time on one author, a third of whose posts bring a new watch of one of four brands. */
export async function measureClassifier(): Promise<string> {
  const samples: { text: string; alt: string }[] = readFileSync(
    packagePath('test', 'fixtures', 'classifier', 'timeline.jsonl'),
    'utf8',
  )
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const timeline = new Timeline(loadCatalogue());
  let made = 0;
  async function postUpTo(count: number, author: string): Promise<void> {
    for (; made < count; made++) {
      const brand = ['Seiko', 'Omega', 'Tudor', 'Casio'][made % 4];
      const arrival = {
        text: `New in today: a ${brand} ZX${made} with a blue dial. Very pleased with it.`,
        alt: '',
      };
      const { text, alt } =
        (made % 3 !== 0 && samples[Math.floor((made * 2) / 3) % samples.length]) || arrival;
      await timeline.classify({ id: `${made}`, author, text, alt });
    }
  }

  await postUpTo(WARM_UP_POSTS, 'warm-up');
  made = 0;
  const rows: Row[] = [];
  for (const history of HISTORIES) {
    await postUpTo(history, 'collector');
    const start = process.cpuUsage();
    await postUpTo(made + TIMED_POSTS, 'collector');
    const { user, system } = process.cpuUsage(start);
    rows.push([`After ${figure(history)} posts by the author`, (TIMED_POSTS * 1e6) / (user + system)]);
  }
  return table(['Classifying on one core', 'Posts/s'], rows);
}
