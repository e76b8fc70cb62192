// Runs the suites of vitest.config.ts that the first argument lists. The other arguments go to Vitest.
import { install, root } from './checkout.js';
import { equip } from './equip.js';
import { handOver } from './step.js';

const [suites = '', ...args] = process.argv.slice(2);
await (suites === 'unit' ? install() : equip());
const projects = suites.split(',').map((name) => `--project=${name}`);
handOver(['node_modules/vitest/vitest.mjs', 'run', ...projects, ...args], { cwd: root });
