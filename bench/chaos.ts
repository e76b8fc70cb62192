import { Command, InvalidArgumentError } from 'commander';
import { FAULTS } from '#test/chaos/faults.ts';
import { drawFaults, runChaos } from '#test/chaos/run.ts';
import { messageOf } from '../lib/base/errors.ts';
import { median, wholeNumber } from './measure.ts';
import { figure } from './report.ts';

function faultName(text: string): string {
  if (Object.hasOwn(FAULTS, text)) return text;
  throw new InvalidArgumentError(`The faults are: ${Object.keys(FAULTS).join(', ')}.`);
}

const { seed, faults, only } = new Command('npm run chaos --')
  .description(
    'Breaks the product and what it depends on, and checks that the status says so and nothing is lost',
  )
  .option('--seed <number>', 'decides the order and the timing of the faults', wholeNumber, 1)
  .option('--faults <count>', 'how many', wholeNumber, 100)
  .option('--only <fault>', 'repeat one fault, such as "Redis full"', faultName)
  .parse()
  .opts<{ seed: number; faults: number; only?: string }>();

const seconds: number[] = [];
try {
  const names = only ? Array<string>(faults).fill(only) : drawFaults(seed, faults);
  const { posts, overrides, replies } = await runChaos(seed, names, (name: string, ms: number) => {
    seconds.push(ms / 1000);
    console.error(`${seconds.length}/${faults} ${name}: recovered in ${figure(ms / 1000)} s`);
  });
  console.log(
    `${faults} faults with seed ${seed}. Of ${posts} posts, ${overrides} overrides and ${replies} replies, none was lost or doubled.`,
  );
  console.log(
    `Recovery took ${figure(median(seconds))} s in the median, and at most ${figure(Math.max(...seconds))} s.`,
  );
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
