import { cpus } from 'node:os';
import { Command, Option } from 'commander';
import { measureArrival } from './arrival.ts';
import { measureClassifier } from './classifier.ts';
import { measureIngest, measureJetstream } from './ingest.ts';
import { wholeNumber } from './measure.ts';
import { measureServing } from './serving.ts';

/** Each gives its tables. */
const BENCHMARKS: Record<string, () => Promise<string>> = {
  serving: () =>
    measureServing({
      sizes: million ? [...sizes, 1_000_000] : sizes,
      peerUrl: peer?.replace(/\/$/, ''),
      redisPort,
    }),
  ingest: measureIngest,
  jetstream: measureJetstream,
  arrival: measureArrival,
  classifier: measureClassifier,
};

const program = new Command('npm run bench --')
  .description('Measures Wristcheck on invented posts, and prints Markdown tables')
  .addOption(new Option('--only <parts...>', 'measure only these').choices(Object.keys(BENCHMARKS)))
  .option(
    '--sizes <posts>',
    'comma-separated sizes of the collection, smallest first',
    (text) => text.split(',').map(wholeNumber),
    [1000, 100_000],
  )
  .option('--million', 'also measure 1,000,000 posts; Redis needs 13 GB')
  .option('--peer <url>', 'also measure rpj/watches there, which must read the Redis on --redis-port')
  .option('--redis-port <port>', "where the benchmark's own Redis listens", wholeNumber)
  .parse();
const { only, sizes, million, peer, redisPort } = program.opts<{
  only?: string[];
  sizes: number[];
  million?: boolean;
  peer?: string;
  redisPort?: number;
}>();
if (peer && !redisPort) program.error('--peer needs --redis-port, so that both servers read the same posts.');

console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}.`);
for (const [name, measure] of Object.entries(BENCHMARKS)) {
  if (only && !only.includes(name)) continue;
  console.error(`Measuring ${name}…`);
  console.log(`\n${await measure()}`);
}
