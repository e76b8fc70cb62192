import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { packagePath } from '../../lib/base/package-root.ts';

const urlOf = (path) => JSON.stringify(pathToFileURL(path));

/** A source file finds the package's other files from its own place, and not from the bundle's. */
const keepPlace = {
  name: 'keep-place',
  setup(bundler) {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      loader: 'ts',
      contents: (await readFile(path, 'utf8')).replaceAll('import.meta.url', urlOf(path)),
    }));
  },
};

/** Joins the product and its libraries into a few files, which load in half the time, for `spawnCli` to run. */
export default async function setup() {
  const folder = join(process.env.WRISTCHECK_TEST_SCRATCH, 'bundle');
  await build({
    entryPoints: [packagePath('cli', 'main.ts')],
    outdir: folder,
    outExtension: { '.js': '.mjs' },
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    mainFields: ['main'],
    logLevel: 'error',
    plugins: [keepPlace],
    banner: {
      js: `const require = process.getBuiltinModule('module').createRequire(${urlOf(packagePath('package.json'))});`,
    },
  });
  process.env.WRISTCHECK_TEST_BUNDLE = join(folder, 'main.mjs');
}
