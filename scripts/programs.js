// Finds and installs the programs that are not npm's to give. The product and the test set-up share it.
import { execFile } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import { isatty } from 'node:tty';
import { promisify } from 'node:util';
import { STOP_SIGNALS } from './step.js';

const atTerminal = isatty(0) && isatty(2);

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
 * Tries each package manager that the machine has, the one that changes least first.
 * @param {Program} program
 * @param {(message: string) => void} say
 * @param {{ sudoUnasked?: boolean }} [options] Whether to try sudo when there is no terminal to ask at.
 * @returns {Promise<string | undefined>} Its path, if one of them could install it.
 */
export async function installProgram(program, say, { sudoUnasked = false } = {}) {
  for (const { manager, commands } of installers(program)) {
    if (!findProgram({ names: [manager] })) continue;
    if (commands[0]?.[0] === 'sudo' && !(atTerminal ? await allowsSudo(program) : sudoUnasked)) continue;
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
    const path = findProgram(program);
    if (path) return path;
  }
  return undefined;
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
  process.stderr.write(`${program.names[0]} is not on PATH. Run \`${installCommand(program)}\` now? [y/N] `);
  // Not as a terminal, so that Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false });
  const close = () => lines.close();
  for (const signal of STOP_SIGNALS) process.once(signal, close);
  const { value: answer = '' } = await lines[Symbol.asyncIterator]().next();
  for (const signal of STOP_SIGNALS) process.off(signal, close);
  close();
  return /^y(es)?$/i.test(answer.trim());
}

/** @param {Program} program */
function installers({ apt, brew, conda }) {
  // With nobody there to type a password, -n makes sudo fail at once.
  const sudo = atTerminal ? ['sudo'] : ['sudo', '-n'];
  const aptGet = [...(process.getuid?.() === 0 ? [] : sudo), 'apt-get', '-qq', '-y'];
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
