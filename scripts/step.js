import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { createInterface } from 'node:readline';

export const STOP_SIGNALS = /** @type {const} */ (['SIGINT', 'SIGTERM', 'SIGHUP']);

/**
 * Runs one step of a set-up. Its output is shown only if it fails, on standard error, and then we exit.
 * @param {string} title
 * @param {string} command
 * @param {string[]} args
 * @param {import('node:child_process').SpawnOptionsWithoutStdio} [options]
 */
export async function step(title, command, args, options) {
  console.error(`${title}…`);
  // In a process group of its own, so that a signal to us can end the step's workers too.
  const child = spawn(command, args, { ...options, detached: true, stdio: ['ignore', 'pipe', 'pipe'] });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));

  /** @param {NodeJS.Signals} signal */
  const interrupt = (signal) => {
    if (child.pid) process.kill(-child.pid, 'SIGTERM');
    process.exit(128 + constants.signals[signal]);
  };
  for (const signal of STOP_SIGNALS) process.on(signal, interrupt);
  const [code] = await once(child, 'close').catch((error) => {
    output += error.message;
    return [1];
  });
  for (const signal of STOP_SIGNALS) process.off(signal, interrupt);

  if (code === 0) return;
  console.error(`${output.trim()}\n\n${title} failed. The command was: ${[command, ...args].join(' ')}`);
  process.exit(1);
}

/**
 * Runs a Node program as if it were this process: it gets our terminal and our signals, and we exit with it.
 * @param {string[]} args
 * @param {{ cwd?: string }} [options]
 */
export function handOver(args, options) {
  const child = spawn(process.execPath, args, { ...options, stdio: 'inherit' });
  for (const signal of STOP_SIGNALS) process.on(signal, () => child.kill(signal));
  child.on('exit', (code) => process.exit(code ?? 1));
}

/**
 * Asks on standard error, and gives the line typed: none if the input ends, `signal` aborts or we are stopped.
 * @param {string} question
 * @param {AbortSignal} [signal]
 * @returns {Promise<string | undefined>}
 */
export async function ask(question, signal) {
  process.stderr.write(question);
  // Not as a terminal, so that Ctrl-C stays a signal.
  const lines = createInterface({ input: process.stdin, terminal: false, signal });
  const close = () => lines.close();
  for (const name of STOP_SIGNALS) process.once(name, close);
  const { value } = await lines[Symbol.asyncIterator]().next();
  for (const name of STOP_SIGNALS) process.off(name, close);
  close();
  return value?.trim();
}
