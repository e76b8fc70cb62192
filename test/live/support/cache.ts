import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { withLock } from '../../../scripts/lock.js';
import { cacheFolder } from '../../../scripts/programs.js';

/** This machine cannot provide a part. */
export class Unavailable extends Error {}

/** Only a missing part skips a test, and in CI nothing does. */
export const maySkip = (error) => error instanceof Unavailable && !/^(true|1)$/i.test(process.env.CI ?? '');

/** For the `catch` of an install inside a test. */
export const orSkip = (skip) => (error) => {
  skip(maySkip(error), error.message);
  throw error;
};

export function run(command, args, options = {}) {
  return promisify(execFile)(command, args, { maxBuffer: 64 * 1024 * 1024, ...options });
}

/** The cache folder `name`, which `install(folder)` fills once. A change of contents needs a new name. */
export async function cachedInstall(name, install) {
  const folder = resolve(cacheFolder, name);
  const receipt = join(folder, '.installed');
  await mkdir(dirname(folder), { recursive: true });
  // Two checkouts share the cache, and each would empty the folder that the other is filling.
  await withLock(`${folder}.lock`, async () => {
    if (existsSync(receipt)) return;
    await installAfresh(folder, install);
    await writeFile(receipt, '');
  });
  return folder;
}

async function installAfresh(folder, install) {
  console.error(`Installing ${folder}`);
  await rm(folder, { recursive: true, force: true });
  await mkdir(folder);
  try {
    await install(folder);
  } catch (error) {
    const reason =
      error.code === 'ENOENT' ? `${error.path} is not on PATH` : error.message.trim().slice(-400);
    throw new Unavailable(`${basename(folder)} could not be installed: ${reason}`);
  }
}

/** Programs from conda-forge, in the returned folder's `bin`. */
export function condaPrefix(name, packages) {
  return cachedInstall(name, async (folder) => {
    await rm(folder, { recursive: true });
    await run('micromamba', [
      'create',
      '-yq',
      '-p',
      folder,
      '--override-channels',
      '-c',
      'conda-forge',
      ...packages,
    ]);
  });
}

/** npm packages, in the returned folder's `node_modules`. */
export function nodeModulesWith(name, packages) {
  return cachedInstall(name, async (cwd) => {
    await writeFile(join(cwd, 'package.json'), '{}');
    await run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', ...packages], { cwd });
  });
}

export const node22 = () => condaPrefix('node-22', ['nodejs>=22.19,<23']);

/** A virtual environment with these arguments to `uv pip install`. Returns its interpreter. */
export async function pythonWith(name, requirements) {
  const folder = await cachedInstall(name, async (folder) => {
    const python = join(folder, 'bin/python');
    await run('python3', ['-m', 'venv', folder]);
    await run(python, ['-m', 'pip', 'install', '-q', 'uv']);
    // Without the system's certificates uv fails behind a company's proxy, where pip works.
    const env = { ...process.env, UV_NATIVE_TLS: 'true' };
    await run(python, ['-m', 'uv', 'pip', 'install', '-q', '--compile-bytecode', ...requirements], { env });
  });
  return join(folder, 'bin/python');
}
