import { randomUUID } from 'node:crypto';
import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../../support/ports.ts';
import { cachedInstall, node22, run } from './cache.ts';
import { startServer } from './server.ts';

const VERSION = '0.32.18';

/** Installs Letta Code. Its bundle holds all that the App Server needs but sockets and pictures. */
export async function provideAppServer() {
  const folder = await cachedInstall(`letta-code-${VERSION}`, async (cwd) => {
    await writeFile(join(cwd, 'package.json'), '{"private": true}');
    await run('npm', ['install', 'ws@8', 'sharp@0.34', '--ignore-scripts', '--no-audit', '--no-fund'], {
      cwd,
    });
    const { stdout } = await run('npm', ['pack', '--silent', `@letta-ai/letta-code@${VERSION}`], { cwd });
    await run('tar', ['-xzf', stdout.trim()], { cwd });
  });
  return { node: join(await node22(), 'bin/node'), bundle: join(folder, 'package/letta.js'), stop() {} };
}

/**
 * The real App Server in an empty home, with a token, in front of a model from `startModel`. It can reach nothing but
 * that model. Gives the same `url`, `env`, `restart` and `stop` as the stand-in.
 */
export async function startRealAppServer({ node, bundle }, model) {
  const home = await mkdtemp(join(tmpdir(), 'wristcheck-app-server-'));
  const [folder, tokenFile, token] = [join(home, 'work'), join(home, 'token'), randomUUID()];
  await mkdir(folder);
  await writeFile(tokenFile, token);
  const letta = ['--import', join(import.meta.dirname, 'loopback.mjs'), bundle];
  const options = {
    cwd: folder,
    env: {
      PATH: process.env.PATH,
      HOME: home,
      LMSTUDIO_BASE_URL: model.url,
      ONLY_PORT: new URL(model.url).port,
      NODE_COMPILE_CACHE: join(home, 'compiled'),
      LETTA_CODE_TELEM: '0',
      DO_NOT_TRACK: '1',
      DISABLE_AUTOUPDATER: '1',
      LETTA_DISABLE_MODS: '1',
      LETTA_DISABLE_CRON_SCHEDULER: '1',
    },
  };
  const provider = ['openai-compatible', '--base-url', model.url, '--api-key', 'scripted'];
  await run(node, [...letta, '--backend', 'local', 'connect', ...provider], options);

  const url = `ws://127.0.0.1:${await freePort()}`;
  const flags = [
    '--backend',
    'local',
    '--listen',
    url,
    '--ws-auth',
    'capability-token',
    '--ws-token-file',
    tokenFile,
  ];
  const start = () =>
    startServer(node, [...letta, 'server', ...flags], { ...options, ready: /Listening on/ });
  let server = await start();
  return {
    url,
    env: { LETTA_BASE_URL: url, LETTA_API_KEY: token, LETTA_MODEL: model.models[0] },
    async restart() {
      await server.stop();
      server = await start();
    },
    async stop() {
      await server.stop();
      await rm(home, { recursive: true, force: true, maxRetries: 3 });
    },
  };
}
