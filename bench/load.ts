import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Gallery } from './gallery.ts';
import { median, request, timed } from './measure.ts';
import { figure, type Row, table } from './report.ts';

const CONNECTIONS = 20;
const WARM_UP_MS = 1500;
const RATE_MS = 4000;
const BETWEEN_COMMANDS_MS = 100;
const BROWSER = { 'accept-encoding': 'gzip' };
const CRAWLER = { ...BROWSER, 'cache-control': 'no-cache' };

/** Does `work` while readers ask for a URL, in which N stands for a rising page number. Also gives their rate. */
async function whileRead<Result>(
  url: string,
  headers: Record<string, string>,
  work: () => Promise<Result>,
): Promise<[perSecond: number, Result]> {
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  const readers = fork(new URL('readers-process.ts', import.meta.url), [
    url,
    `${CONNECTIONS}`,
    lines.join(''),
  ]);
  const answered = async (): Promise<number> => {
    readers.send('count');
    return (await once(readers, 'message'))[0];
  };
  try {
    await once(readers, 'message');
    await sleep(WARM_UP_MS);
    const [before, start] = [await answered(), performance.now()];
    const result = await work();
    return [(((await answered()) - before) * 1000) / (performance.now() - start), result];
  } finally {
    readers.kill();
  }
}

export async function frontPageRate(origin: string): Promise<number> {
  return (await whileRead(`${origin}/`, BROWSER, () => sleep(RATE_MS)))[0];
}

/** The front page's rate, and what readers do to a correction by chat. Each correction outdates every cached page. */
export async function measureLoad(gallery: Gallery, bareUrl: string): Promise<string> {
  const { url, product, redis, ids, posts } = gallery;
  const rounds = 4;
  const chat = async (round: number): Promise<number> => {
    const times: number[] = [];
    for (const id of ids.filter((_, at) => at % rounds === round)) {
      times.push(await timed(() => product.chat(`mark ${id} as event`)));
      await sleep(BETWEEN_COMMANDS_MS);
    }
    return median(times);
  };

  await request(bareUrl, {}, (await request(url, BROWSER)).body);
  const [bare, ours] = [await frontPageRate(bareUrl), await frontPageRate(url)];
  // The first round warms the code.
  const [, idle] = [await chat(0), await chat(1)];
  const [readersRate, withReaders] = await whileRead(`${url}/`, BROWSER, () => chat(2));
  const [crawlerRate, withCrawler] = await whileRead(`${url}/?page=N`, CRAWLER, () => chat(3));
  const marked = await redis.hlen('__doodles:watch-overrides');
  if (marked !== ids.length) throw new Error(`${ids.length} chat commands set ${marked} overrides.`);

  const rates: Row[] = [
    ['The bare server', bare, 1],
    ['Wristcheck', ours, bare / ours],
  ];
  if (gallery.peer)
    rates.push(['rpj/watches, whose page holds no posts', gallery.peer.rate, bare / gallery.peer.rate]);
  return [
    table([`The front page, ${CONNECTIONS} connections`, 'Pages/s', 'Bare over it'], rates),
    table(
      [`A chat command at ${figure(posts)} posts`, 'ms', 'Over idle', 'Pages/s meanwhile'],
      [
        ['Idle', idle, 1, undefined],
        [`${CONNECTIONS} readers of the front page`, withReaders, withReaders / idle, readersRate],
        [`${CONNECTIONS} crawlers of uncached pages`, withCrawler, withCrawler / idle, crawlerRate],
      ],
    ),
  ].join('\n\n');
}
