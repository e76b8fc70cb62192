import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { stripVTControlCharacters } from 'node:util';
import { packagePath } from '../../lib/base/package-root.ts';
import { freePort } from './ports.ts';

export const API_KEY = 'test-key-0123456789abcdef';

/** `fetch` refuses this port without connecting. Every service is here until a test says otherwise. */
export const NOWHERE = 'http://127.0.0.1:9';

/** A process that lives for seconds would spend a tenth of its time collecting garbage. */
const FEWER_COLLECTIONS = ['--min-semi-space-size=16', '--single-threaded-gc'];

/** A new folder for a user to stand in, holding `files` by relative path. */
export function scratchFolder(files = {}) {
  const folder = mkdtempSync(join(process.env.WRISTCHECK_TEST_SCRATCH ?? tmpdir(), 'wristcheck-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Nothing of the developer's own settings gets in, and no default host is left. `undefined` unsets a name. */
export function productEnv(env = {}) {
  const { PATH, HOME, TMPDIR, XDG_CACHE_HOME } = process.env;
  return {
    ...{ PATH, HOME, TMPDIR, XDG_CACHE_HOME },
    GALLERY_HOST: '127.0.0.1',
    LETTABOT_API_KEY: API_KEY,
    BLUESKY_SERVICE_URL: NOWHERE,
    BLUESKY_APPVIEW_URL: NOWHERE,
    BLUESKY_JETSTREAM_URL: 'off',
    ANTHROPIC_BASE_URL: NOWHERE,
    ...(env.OPENAI_API_KEY && { OPENAI_BASE_URL: NOWHERE }),
    ...(env.LETTA_API_KEY && { LETTA_BASE_URL: NOWHERE }),
    ...(env.EBAY_CLIENT_ID && { EBAY_API_URL: NOWHERE }),
    ...env,
  };
}

/**
 * Starts a command and returns at once, with `stdout` and `stderr` growing and `exited` giving the exit code.
 * Under `npm test` it runs the quicker bundle, unless `bin` names one of the package's own programs.
 */
export function spawnCli(args, { env, files, cwd = scratchFolder(files), bin, program } = {}) {
  const bundle = process.env.WRISTCHECK_TEST_BUNDLE;
  const call =
    bundle && !bin && !program
      ? [...FEWER_COLLECTIONS, bundle]
      : [program ?? packagePath('bin', `${bin ?? 'wristcheck'}.js`)];
  const child = spawn(process.execPath, [...call, ...args], { cwd, env: productEnv(env) });
  const running = { child, cwd, stdout: '', stderr: '', exited: once(child, 'close').then(([code]) => code) };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => (running[name] += text));
  }
  return running;
}

/** Runs a command to its end. Options: `env`, `cwd` or `files`, `input`, `bin`, `program` for an installed copy. */
export async function runCli(args, options = {}) {
  const running = spawnCli(args, options);
  running.child.stdin.on('error', () => undefined).end(options.input);
  const code = await running.exited;
  return { code, stdout: running.stdout, stderr: running.stderr, cwd: running.cwd };
}

/**
 * Runs `wristcheck start` on free ports, and resolves once it serves. Options: `role` ('agent' needs no build of
 * the gallery), and `cwd` or `files`. To restart, pass the `env` and `cwd` of the one that stopped.
 */
export async function startProduct(settings = {}, { role, ...where } = {}) {
  const env = { PORT: `${await freePort()}`, API_PORT: `${await freePort()}`, ...settings };
  const running = spawnCli(['start', ...(role ? ['--role', role] : [])], { env, ...where });
  const { child, cwd, exited } = running;
  const killOnExit = () => child.kill();
  process.on('exit', killOnExit);
  exited.then(() => process.off('exit', killOnExit));

  while (!running.stdout.includes('Ctrl-C')) {
    if (child.exitCode !== null || child.signalCode) {
      throw new Error(
        `wristcheck start ended with ${await exited}:\n${stripVTControlCharacters(running.stderr)}`,
      );
    }
    await sleep(25);
  }

  const gatewayUrl = `http://127.0.0.1:${env.API_PORT}`;
  const gateway = (path, { json, headers, ...init } = {}) =>
    fetch(gatewayUrl + path, {
      ...(json && { method: 'POST', body: JSON.stringify(json) }),
      headers: {
        authorization: `Bearer ${env.LETTABOT_API_KEY ?? API_KEY}`,
        'content-type': 'application/json',
        ...headers,
      },
      ...init,
    });
  return Object.assign(running, {
    env,
    galleryUrl: `http://127.0.0.1:${env.PORT}`,
    gatewayUrl,
    redisUrl: env.REDIS_URL ?? `redis://127.0.0.1:${/redis-cli -p (\d+)/.exec(running.stdout)?.[1]}`,
    /** `fetch` with the key; `json` posts a body. */
    gateway,
    /** The first agent's reply. */
    async chat(content) {
      const response = await gateway('/v1/chat/completions', {
        json: { messages: [{ role: 'user', content }] },
      });
      if (!response.ok) throw new Error(`The gateway answered ${response.status}: ${await response.text()}`);
      return (await response.json()).choices[0].message.content;
    },
    /** Runs a command where the product stands, with its settings. */
    cli: (args, options) => runCli(args, { ...where, cwd, ...options, env: { ...env, ...options?.env } }),
    /** Resolves to the exit code. SIGKILL leaves a private Redis behind, for the next start to adopt. */
    stop(signal = 'SIGTERM') {
      child.kill(signal);
      return exited;
    },
  });
}
