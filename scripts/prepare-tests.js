import { delimiter, dirname } from 'node:path';
import { buildGallery, buildServer } from './checkout.js';
import { CHROMIUM, ensureProgram, installCommand, REDIS } from './programs.js';

/** Installs the programs that tests and measurements need and the machine lacks, and builds the product. */
export async function prepareTests() {
  for (const program of [REDIS, CHROMIUM]) {
    const path = await ensureProgram(program, console.error);
    if (!path) {
      console.error(`The tests need ${program.names[0]}. Run \`${installCommand(program)}\`.`);
      process.exit(1);
    }
    process.env.PATH = `${process.env.PATH}${delimiter}${dirname(path)}`;
  }
  await buildServer();
  await buildGallery();
}
