import { fork } from 'node:child_process';
import { once } from 'node:events';
import { cpus } from 'node:os';
import { Command, Option } from 'commander';
import { startRedis } from '#test/support/redis.ts';
import { measureArrival } from './arrival.ts';
import { measureClassifier } from './classifier.ts';
import { measureIngest, measureJetstream } from './ingest.ts';
import { wholeNumber } from './measure.ts';
import { figure, type Goal, goalTable, routeTable, servingGoals, upkeepTable } from './report.ts';
import { measureServing, type Serving } from './serving.ts';

const runs: Serving[] = [];
const BENCHMARKS: Record<string, () => Promise<Goal[]>> = {
  serving: measureSizes,
  ingest: measureIngest,
  jetstream: measureJetstream,
  arrival: measureArrival,
  classifier: measureClassifier,
};

const program = new Command('npm run bench --')
  .description('Measures Wristcheck on invented posts, and prints Markdown tables')
  .addOption(new Option('--only <parts...>', 'measure only these').choices(Object.keys(BENCHMARKS)))
  .option('--sizes <posts>', 'comma-separated sizes of the collection', (text) =>
    text.split(',').map(wholeNumber),
  )
  .option('--million', 'also measure 1,000,000 posts; Redis needs 10 GB')
  .option('--peer <url>', 'also measure this server, which must read the Redis on --redis-port')
  .option('--redis-port <port>', "where the benchmark's own Redis listens", wholeNumber)
  .parse();
const options = program.opts<{
  only?: string[];
  sizes?: number[];
  million?: boolean;
  peer?: string;
  redisPort?: number;
}>();
if (options.peer && !options.redisPort)
  program.error('--peer needs --redis-port, so that both servers read the same posts.');

async function measureSizes(): Promise<Goal[]> {
  // The goals against the peer count entries, of which a post has two.
  const sizes =
    options.sizes ?? (options.peer ? [500, 1000, 10_000, 50_000, 100_000] : [1000, 10_000, 100_000]);
  if (options.million) sizes.push(1_000_000);

  const redis = await startRedis([], options.redisPort);
  const bare = fork(new URL('bare-server.ts', import.meta.url));
  try {
    const [bareUrl] = await once(bare, 'message');
    for (const posts of sizes) {
      console.error(`  ${figure(posts)} posts`);
      runs.push(await measureServing(posts, { redis, bareUrl, peerUrl: options.peer?.replace(/\/$/, '') }));
    }
  } finally {
    bare.disconnect();
    await redis.stop();
  }
  return servingGoals(runs);
}

const goals: Goal[] = [];
for (const [name, measure] of Object.entries(BENCHMARKS)) {
  if (options.only && !options.only.includes(name)) continue;
  console.error(`Measuring ${name}…`);
  goals.push(...(await measure()));
}

const machine = `${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}.`;
const details = runs.length > 0 ? [routeTable(runs), upkeepTable(runs)] : [];
console.log([machine, goalTable(goals), ...details].join('\n\n'));
