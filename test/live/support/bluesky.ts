import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { freePort } from '../../support/ports.ts';
import { cachedInstall, node22, run } from './cache.ts';
import { startServer } from './server.ts';

const VERSION = '0.6.7';

/** @atproto/dev-env needs Node 22, and a build of SQLite for it. */
async function installDevEnv() {
  const prefix = await node22();
  const env = { ...process.env, PATH: join(prefix, 'bin') + delimiter + process.env.PATH };
  const folder = await cachedInstall(`atproto-dev-env-${VERSION}`, async (cwd) => {
    await writeFile(join(cwd, 'package.json'), '{"private": true}');
    const quietly = ['--ignore-scripts', '--no-audit', '--no-fund'];
    await run('npm', ['install', `@atproto/dev-env@${VERSION}`, ...quietly], { cwd, env });
    // Unoptimised, it compiles in seconds.
    await run('npm', ['run', 'build-release'], {
      cwd: join(cwd, 'node_modules/better-sqlite3'),
      env: { ...env, npm_config_nodedir: prefix, CFLAGS: '-O0', CXXFLAGS: '-O0' },
    });
  });
  return { node: join(prefix, 'bin/node'), folder };
}

/** Bluesky's real PDS and AppView on loopback, with the PDS's firehose relayed in Jetstream's format. */
export async function provideBluesky(database) {
  const { node, folder } = await installDevEnv();
  const home = await mkdtemp(join(tmpdir(), 'wristcheck-bluesky-'));
  const ports = {
    pds: await freePort(),
    appView: await freePort(),
    jetstream: await freePort(),
    control: await freePort(),
  };
  const script = join(import.meta.dirname, 'bluesky-network.mjs');
  const server = await startServer(node, [script, JSON.stringify(ports)], {
    cwd: folder,
    ready: /The network is ready/,
    env: {
      TMPDIR: home,
      DB_POSTGRES_URL: await database('bluesky'),
      // It must be set, and is never used.
      REDIS_HOST: '127.0.0.1:9',
      OTEL_SDK_DISABLED: 'true',
    },
  });
  return {
    controlUrl: `http://127.0.0.1:${ports.control}`,
    /** The product's settings for this network. */
    env: {
      BLUESKY_SERVICE_URL: `http://localhost:${ports.pds}`,
      BLUESKY_APPVIEW_URL: `http://localhost:${ports.appView}`,
      BLUESKY_JETSTREAM_URL: `ws://127.0.0.1:${ports.jetstream}/subscribe`,
    },
    async stop() {
      await server.stop();
      await rm(home, { recursive: true, force: true });
    },
  };
}

async function control({ controlUrl }, path, body = {}) {
  const response = await fetch(controlUrl + path, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(`The test network failed: ${await response.text()}`);
}

/** Waits until the AppView has indexed every write so far. */
export const settle = (bluesky) => control(bluesky, '/settle');

/** Labels a post's URI, or a DID, as Bluesky's moderators would. */
export const moderate = (bluesky, uri, val) => control(bluesky, '/label', { uri, val });
