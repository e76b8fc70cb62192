// Finds and installs the programs that are not npm's to give. The product and the test set-up share it.
import { execFile } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { ask } from './step.js';

/** Where programs are kept that no system package manager holds. */
export const cacheFolder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'wristcheck');

/**
 * @typedef {object} Program
 * @property {string[]} names Any of these on PATH will do.
 * @property {string} apt Its Debian package.
 * @property {string} brew Its Homebrew formula.
 * @property {string} [conda] Its conda-forge package.
 */

/** @type {Program} */
export const REDIS = {
  names: ['redis-server', 'valkey-server'],
  apt: 'redis-server',
  brew: 'redis',
  conda: 'redis-server',
};

/** @type {Program} */
export const CHROMIUM = {
  names: ['chromium', 'chromium-browser', 'google-chrome'],
  apt: 'chromium',
  brew: 'chromium',
};

/**
 * @param {Pick<Program, 'names' | 'conda'>} program
 * @returns {string | undefined}
 */
export function findProgram({ names, conda }) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  if (conda) folders.push(join(cacheFolder, conda, 'bin'));
  return folders.flatMap((folder) => names.map((name) => join(folder, name))).find(isExecutable);
}

/**
 * Finds it, or else tries each package manager that the machine has, the one that changes least first.
 * @param {Program} program
 * @param {(message: string) => void} say
 * @returns {Promise<string | undefined>} Its path, unless it is still missing.
 */
export async function ensureProgram(program, say) {
  for (const { manager, commands } of installers(program)) {
    if (findProgram(program)) break;
    if (!findProgram({ names: [manager] })) continue;
    if (commands[0]?.[0] === 'sudo' && !(await allowsSudo(program))) continue;
    say(`${program.names[0]} is not on PATH. Getting it with ${manager}.`);
    try {
      for (const [command = '', ...args] of commands) {
        await promisify(execFile)(command, args, {
          env: { ...process.env, DEBIAN_FRONTEND: 'noninteractive' },
        });
      }
    } catch (error) {
      say(`${manager} could not install it: ${String(error).trim().split('\n').at(-1)}`);
    }
  }
  return findProgram(program);
}

/**
 * The one command with which a person can install it.
 * @param {Program} program
 * @returns {string}
 */
export function installCommand({ apt, brew }) {
  return process.platform === 'darwin' ? `brew install ${brew}` : `sudo apt-get install ${apt}`;
}

/** @param {Program} program */
async function allowsSudo(program) {
  const question = `${program.names[0]} is not on PATH. Run \`${installCommand(program)}\` now? [y/N] `;
  return isatty(0) && isatty(2) && /^y(es)?$/i.test((await ask(question)) ?? '');
}

/** @param {Program} program */
function installers({ apt, brew, conda }) {
  const aptGet = [...(process.getuid?.() === 0 ? [] : ['sudo']), 'apt-get', '-qq', '-y'];
  const micromamba = ['micromamba', 'create', '-qy', '-c', 'conda-forge', '-p'];
  return [
    ...(conda
      ? [{ manager: 'micromamba', commands: [[...micromamba, join(cacheFolder, conda), conda]] }]
      : []),
    { manager: 'brew', commands: [['brew', 'install', brew]] },
    {
      manager: 'apt-get',
      commands: [
        [...aptGet, 'update'],
        [...aptGet, 'install', '--no-install-recommends', apt],
      ],
    },
  ];
}

/** @param {string} path */
function isExecutable(path) {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
