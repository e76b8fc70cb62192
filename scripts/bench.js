// Runs the program in bench/ that the first argument names.
import { root } from './checkout.js';
import { prepareTests } from './prepare-tests.js';
import { handOver } from './step.js';

const [name, ...args] = process.argv.slice(2);
await prepareTests();
handOver(['--import', 'tsx', `bench/${name}.ts`, ...args], { cwd: root });
