import { delimiter, dirname } from 'node:path';
import { buildGallery, buildServer } from './checkout.js';
import { CHROMIUM, findProgram, installCommand, installProgram, REDIS } from './programs.js';

/** Installs the programs that tests and measurements need and the machine lacks, and builds the product. */
export async function equip() {
  for (const program of [REDIS, CHROMIUM]) {
    const path =
      findProgram(program) ?? (await installProgram(program, console.error, { sudoUnasked: true }));
    if (!path) {
      console.error(`The tests need ${program.names[0]}. Run \`${installCommand(program)}\`.`);
      process.exit(1);
    }
    process.env.PATH = `${process.env.PATH}${delimiter}${dirname(path)}`;
  }
  await buildServer();
  await buildGallery();
}
