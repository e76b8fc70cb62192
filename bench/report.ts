import type { RouteTimes, Serving } from './serving.ts';

export interface Goal {
  measure: string;
  goal: string;
  result: string;
  /** Undefined when this run did not measure it. */
  met: boolean | undefined;
}

export function figure(value: number | undefined): string {
  return value === undefined
    ? ''
    : value.toLocaleString('en', { maximumSignificantDigits: value < 1000 ? 3 : 4 });
}

function table(header: string[], rows: string[][]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

const ROUTE_COLUMNS: Record<string, (route: RouteTimes) => number | undefined> = {
  'Uncached ms': ({ uncached }) => uncached,
  'Cached ms': ({ cached }) => cached,
  'Bare ms': ({ bare }) => bare,
  'Uncached / bare': ({ uncached, bare }) => uncached / bare,
  'Cached / bare': ({ cached, bare }) => cached / bare,
  'Peer ms': ({ peer }) => peer,
  'Peer / uncached': ({ peer, uncached }) => peer && peer / uncached,
};

export function routeTable(runs: Serving[]): string {
  const rows = (runs[0]?.routes ?? []).flatMap(({ name }, at) =>
    runs.map(({ posts, routes }) => {
      const figures = Object.values(ROUTE_COLUMNS).map((read) => figure(read(routes[at] as RouteTimes)));
      return [name, figure(posts), ...figures];
    }),
  );
  return table(['Route', 'Posts', ...Object.keys(ROUTE_COLUMNS)], rows);
}

export function upkeepTable(runs: Serving[]): string {
  const measures: [string, (run: Serving) => number][] = [
    ['Start on an rpj/watches database, s', (run) => run.openMs / 1000],
    ['Chat command, ms', (run) => run.chatMs],
    ['Rebuild canonical, s', (run) => run.rebuildMs / 1000],
    ['Slowest page during it, ms', (run) => run.slowestPageMs],
    ['Unpaged `/api/posts`, MB', (run) => run.unpagedMb],
    ['Peak memory of the process, MB', (run) => run.peakMb],
    ['Memory of Redis, MB', (run) => run.redisMb],
  ];
  const rows = measures.map(([name, read]) => [name, ...runs.map((run) => figure(read(run)))]);
  return table(['Posts', ...runs.map(({ posts }) => figure(posts))], rows);
}

export function goalTable(goals: Goal[]): string {
  const outcome = (met: boolean | undefined): string =>
    met === undefined ? 'not measured' : met ? 'met' : '**missed**';
  return table(
    ['Measure', 'Goal', 'Result', ''],
    goals.map(({ measure, goal, result, met }) => [measure, goal, result, outcome(met)]),
  );
}

function goal(bound: 'at most' | 'at least') {
  return (measure: string, limit: number, unit: string, value: number | undefined, note = ''): Goal => ({
    measure,
    goal: `${bound} ${figure(limit)} ${unit}`,
    result: value === undefined ? '' : `${figure(value)} ${unit}${note}`,
    met: value === undefined ? undefined : bound === 'at most' ? value <= limit : value >= limit,
  });
}

export const atMost = goal('at most');
export const atLeast = goal('at least');

/** A post has two entries on average. */
function againstPeer(runs: Serving[], entries: number, times: number): Goal {
  const routes = runs.find(({ posts }) => posts * 2 === entries)?.routes ?? [];
  const ratios = routes.flatMap(({ name, peer, uncached }) =>
    peer && name !== 'Stats' ? peer / uncached : [],
  );
  const measure = `Page JSON, brand filter and RSS against the peer at ${figure(entries)} entries, the least`;
  return atLeast(measure, times, 'times', ratios.length > 0 ? Math.min(...ratios) : undefined);
}

export function servingGoals(runs: Serving[]): Goal[] {
  const [small, large] = [1000, 100_000].map((size) => runs.find(({ posts }) => posts === size));
  const [worst] = (large?.routes ?? [])
    .flatMap(({ name, uncached }, at) =>
      small?.routes[at] ? { name, growth: uncached / small.routes[at].uncached } : [],
    )
    .sort((a, b) => b.growth - a.growth);
  const growth = 'Latency at 100,000 posts against 1,000, the worst route';
  return [
    againstPeer(runs, 1000, 3),
    againstPeer(runs, 100_000, 300),
    atMost(growth, 1.5, 'times', worst?.growth, ` (${worst?.name})`),
    atMost('A chat command at 100,000 posts', 50, 'ms', large?.chatMs),
    atMost('Opening 100,000 posts of rpj/watches', 30, 's', large && large.openMs / 1000),
    atMost('Rebuilding canonical at 100,000 posts', 5, 's', large && large.rebuildMs / 1000),
    atMost('Peak memory of the process, at any size', 400, 'MB', Math.max(...runs.map((run) => run.peakMb))),
  ];
}
