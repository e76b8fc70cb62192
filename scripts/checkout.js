// Installs and builds a checkout. It runs before node_modules exists, so it imports only Node's own modules.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { withLock } from './lock.js';
import { step } from './step.js';

export const root = join(fileURLToPath(import.meta.url), '../..');

/** An installed package comes built, and without its sources. */
export const isCheckout = existsSync(join(root, 'cli/main.ts'));

const BUILD_FILES = ['package.json', 'package-lock.json', 'tsconfig.json'];
const GALLERY_INPUTS = [
  'lib/base',
  'lib/collection',
  'lib/config',
  'lib/prices',
  'lib/sample',
  'web',
  ...BUILD_FILES,
];
const SERVER_INPUTS = ['agent', 'cli', 'gateway', 'lib', 'scripts', 'web', ...BUILD_FILES];
const GENERATED = /^(\..*|node_modules|next-env\.d\.ts|.*\.tsbuildinfo)$/;

/**
 * Restores the call as the user meant it. npm runs a script in the package's folder, but paths are relative to
 * where the user stands. It also keeps a `--dry-run` that has no `--` before it, and the command would write.
 */
export function restoreUsersCall() {
  const { INIT_CWD, npm_package_json, npm_config_dry_run } = process.env;
  if (!INIT_CWD || npm_package_json !== join(root, 'package.json') || process.cwd() !== root) return;
  process.chdir(INIT_CWD);
  if (npm_config_dry_run === 'true') process.argv.push('--dry-run');
}

export async function install() {
  // A script inherits the options of the npm that runs it, such as `--global` or `--dry-run`.
  const here = ['--global=false', '--dry-run=false', '--prefix', root];
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', ...here];
  await unless(isInstalled, () => step('Installing dependencies', 'npm', args, { cwd: root }));
}

export async function buildServer() {
  await install();
  await build('dist', SERVER_INPUTS, async () => {
    rmSync(join(root, 'dist'), { recursive: true, force: true });
    await runTool('Building the server', 'typescript/bin/tsc', ['--noCheck']);
  });
}

export async function buildGallery() {
  await install();
  await build('web/.next', GALLERY_INPUTS, () =>
    runTool('Building the gallery', 'next/dist/bin/next', ['build', 'web']),
  );
}

/**
 * @param {string} title
 * @param {string} tool
 * @param {string[]} args
 */
function runTool(title, tool, args) {
  const env = { ...process.env, NODE_ENV: 'production', NEXT_TELEMETRY_DISABLED: '1' };
  return step(title, process.execPath, [join('node_modules', tool), ...args], { cwd: root, env });
}

/**
 * The output folder is stamped with a hash of what it was built from, so only a change of content rebuilds it.
 * @param {string} output
 * @param {string[]} inputs
 * @param {() => Promise<void>} make
 */
async function build(output, inputs, make) {
  const stampFile = join(root, output, 'inputs.sha256');
  const hash = createHash('sha256');
  for (const file of inputs.flatMap(filesAt)) hash.update(`${file}\0`).update(readFileSync(join(root, file)));
  const stamp = hash.digest('hex');
  await unless(
    () => existsSync(stampFile) && readFileSync(stampFile, 'utf8') === stamp,
    async () => {
      rmSync(stampFile, { force: true });
      await make();
      writeFileSync(stampFile, stamp);
    },
  );
}

/**
 * Of several commands that start together, one does the work and the others wait for it.
 * @param {() => boolean} isDone
 * @param {() => Promise<void>} work
 */
async function unless(isDone, work) {
  if (isDone()) return;
  await withLock(join(root, '.build.lock'), async () => {
    if (!isDone()) await work();
  });
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesAt(path) {
  if (!statSync(join(root, path)).isDirectory()) return [path];
  const names = readdirSync(join(root, path)).filter((name) => !GENERATED.test(name));
  return names.sort().flatMap((name) => filesAt(join(path, name)));
}

/** npm records what it installed, so an install that the user ran counts too. */
function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

/**
 * @param {string} lockFile
 * @returns {Record<string, { version: string, optional?: boolean }>}
 */
function packagesIn(lockFile) {
  const path = join(root, lockFile);
  return existsSync(path) ? JSON.parse(readFileSync(path, 'utf8')).packages : {};
}
