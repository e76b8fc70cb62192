// Runs the suites of vitest.config.ts that the first argument lists. The other arguments go to Vitest.
import { install, root } from './checkout.js';
import { prepareTests } from './prepare-tests.js';
import { handOver } from './step.js';

const [suites = '', ...args] = process.argv.slice(2);
await (suites === 'unit' ? install() : prepareTests());
const projects = suites.split(',').map((name) => `--project=${name}`);
handOver(['node_modules/vitest/vitest.mjs', 'run', ...projects, ...args], { cwd: root });
