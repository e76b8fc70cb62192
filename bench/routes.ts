import type { Gallery } from './gallery.ts';
import { latencies, request, UNCACHED } from './measure.ts';
import { figure, type Row, table } from './report.ts';
import { BUSIEST, HASHTAG } from './seed.ts';

export const PAGE_JSON = '/api/posts?paginate=true';
const { handle, brand, word } = BUSIEST;

/** What rpj/watches serves too. Its pages are empty until a script fills them. */
const SHARED = [PAGE_JSON, `${PAGE_JSON}&brand=${brand}`, '/rss.xml', '/api/watch-stats'];

/** ID is a watch's first post, and MIDDLE the page half-way through the collection. */
const PATHS = [
  ...SHARED,
  `${PAGE_JSON}&page=MIDDLE`,
  `${PAGE_JSON}&tag=${HASHTAG}`,
  '/api/posts/ID',
  '/api/watches',
  '/api/watches/ID',
  '/api/custom-users',
  '/atom.xml',
  '/feed.json',
  '/sitemap.xml',
  '/xrpc/app.bsky.feed.getFeedSkeleton?feed=at://did:plc:bench/app.bsky.feed.generator/wristcheck-all',
  '/',
  `/?tag=${HASHTAG}`,
  `/${handle}`,
  '/post/ID',
  `/search?q=${word}+${brand}`,
  `/brand/${brand}`,
  '/overview',
  '/watches',
  `/${handle}/watches`,
  '/watch/ID',
  '/year/2025',
  '/people',
  '/week',
  '/week/2026-W20',
  '/about',
];

const OURS = { requests: 150, ms: 3000 };
/** rpj/watches allows 100 requests a minute. */
const PEERS = { requests: 12, ms: 4000 };

export async function peerLatencies(peerUrl: string): Promise<Map<string, number | undefined>> {
  const times = new Map<string, number | undefined>();
  for (const path of SHARED) times.set(path, (await latencies([[peerUrl + path]], PEERS))[0]);
  return times;
}

/** Every route at every size, against the bare server with the bytes of the largest. */
export async function measureRoutes(galleries: Gallery[], bareUrl: string): Promise<string> {
  const rows: Row[] = [];
  const peered = galleries.filter(({ peer }) => peer);
  for (const path of PATHS) {
    const urls = galleries.map(
      ({ url, ids, posts }) =>
        url + path.replace('ID', `${ids[0]}`).replace('MIDDLE', `${Math.ceil(posts / 50)}`),
    );
    const largest = urls.at(-1) as string;
    await request(bareUrl, {}, (await request(largest)).body);
    const [bare = 0, cached, ...uncached] = await latencies(
      [[bareUrl], [largest], ...urls.map((url): [string, typeof UNCACHED] => [url, UNCACHED])],
      OURS,
    );
    const [first = 0, last = 0] = [uncached[0], uncached.at(-1)];
    const peers = peered.map(({ peer }) => peer?.latencies.get(path));
    const name = `\`${path.replace(/\?feed=.*/, '')}\``;
    rows.push([name, ...uncached, last / first, cached, bare, last / bare, ...peers]);
  }
  return table(
    [
      'Route, ms',
      ...galleries.map(({ posts }) => `Uncached, ${figure(posts)} posts`),
      ...['Growth', 'Cached', 'Bare', 'Uncached over bare'],
      ...peered.map(({ posts }) => `rpj/watches, ${figure(posts)}`),
    ],
    rows,
  );
}
