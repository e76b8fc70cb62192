import {
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { SAMPLE_POSTS } from '../../lib/sample/posts.ts';
import { findProgram, REDIS } from '../../scripts/programs.js';
import { isListening } from '../support/ports.ts';
import { runCli, scratchFolder, startProduct } from '../support/product.ts';

const [{ id }] = SAMPLE_POSTS;
const serverPid = ({ cwd }) => Number(readFileSync(join(cwd, 'data/redis/redis.pid'), 'utf8'));

async function start(earlier) {
  const product = await startProduct(earlier?.env, { role: 'agent', cwd: earlier?.cwd });
  onTestFinished(() => product.stop());
  return product;
}

test('it listens on loopback, keeps an append-only file, and outlives a command that attaches to it', async () => {
  const product = await start();
  expect((await product.cli(['doctor'])).stdout).toMatch(/Collection +62 sample posts/);
  const client = new Redis(product.redisUrl);
  const settings = await Promise.all(['bind', 'appendonly'].map((name) => client.config('GET', name)));
  client.disconnect();
  expect(settings.flat()).toEqual(['bind', '127.0.0.1', 'appendonly', 'yes']);
});

test('after a hard kill the next start adopts the server that was left, and stops it in the end', async () => {
  const killed = await start();
  await killed.chat(`mark ${id} as event`);
  const pid = serverPid(killed);
  await killed.stop('SIGKILL');

  const next = await start(killed);
  expect(serverPid(next)).toBe(pid);
  expect(await next.chat(`show ${id}`)).toContain('event');
  await next.stop();
  expect(await isListening(next.redisUrl)).toBe(false);
});

test('when the server is killed it is started again at the same address, with its data', async () => {
  const product = await start();
  await product.chat(`mark ${id} as event`);
  process.kill(serverPid(product), 'SIGKILL');
  await expect.poll(() => product.stderr).toContain('Redis is back');
  expect(await product.chat(`show ${id}`)).toContain('event');
});

test('no second server is started on the files of one that is frozen', async () => {
  const product = await start();
  const pid = serverPid(product);
  process.kill(pid, 'SIGSTOP');
  const { code, stdout } = await product.cli(['doctor']).finally(() => process.kill(pid, 'SIGCONT'));
  expect(code).toBe(1);
  expect(stdout).toContain(`The private Redis (process ${pid}`);
  expect(serverPid(product)).toBe(pid);
});

test('commands that start together share one server, and the last to leave stops it', async () => {
  const cwd = scratchFolder();
  const results = await Promise.all([1, 2, 3].map(() => runCli(['watch-stats'], { cwd })));
  expect(results.map(({ code }) => code)).toEqual([0, 0, 0]);
  const port = readFileSync(join(cwd, 'data/redis/port'), 'utf8').trim();
  expect(await isListening(`redis://127.0.0.1:${port}`)).toBe(false);
});

test('an append-only file that is cut short, or has lost its manifest, gives a warning', async () => {
  const { cwd } = await runCli(['watch-stats']);
  const file = (name) => join(cwd, 'data/redis/appendonlydir', `appendonly.aof.${name}`);
  truncateSync(file('1.incr.aof'), statSync(file('1.incr.aof')).size - 3);
  expect((await runCli(['watch-stats'], { cwd })).stderr).toMatch(/cut short.*wristcheck import/);

  rmSync(file('manifest'));
  const [, kept] = /lost its manifest.* kept in (\S+)\. /.exec(
    (await runCli(['watch-stats'], { cwd })).stderr,
  );
  expect(readdirSync(kept)).toContain('appendonly.aof.1.incr.aof');
});

/** A PATH that holds only `programs`, each a shell script. */
function machineWith(programs) {
  const home = scratchFolder();
  const bin = join(home, 'bin');
  mkdirSync(bin);
  for (const name of ['ln', 'mkdir']) symlinkSync(findProgram({ names: [name] }), join(bin, name));
  for (const [name, script] of Object.entries(programs)) {
    writeFileSync(join(bin, name), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  }
  return { PATH: bin, XDG_CACHE_HOME: home };
}

test('with no Redis on PATH, one is fetched with a package manager, and that is said', async () => {
  const prefix = '"$XDG_CACHE_HOME/wristcheck/redis-server/bin"';
  const env = machineWith({ micromamba: `mkdir -p ${prefix} && ln -s "${findProgram(REDIS)}" ${prefix}` });
  const { code, stderr } = await runCli(['watch-stats'], { env });
  expect(stderr).toContain('redis-server is not on PATH. Getting it with micromamba.');
  expect(code).toBe(0);
});

test('when no package manager can fetch one, the command to run is given', async () => {
  const { code, stderr } = await runCli(['watch-stats'], { env: machineWith({ brew: 'exit 1' }) });
  expect(code).toBe(1);
  expect(stderr).toMatch(/Wristcheck needs Redis\. Run `.*install redis.*`, or set REDIS_URL/);
});

test('a stop on a full disk warns that the latest changes are lost', async () => {
  const env = machineWith({
    'redis-server': `trap '' XFSZ; ulimit -f 4000; exec "${findProgram(REDIS)}" "$@"`,
  });
  const product = await startProduct(env, { role: 'agent' });
  onTestFinished(() => product.stop());
  const client = new Redis(product.redisUrl);
  await client.set('filler', 'x'.repeat(5_000_000));
  await expect.poll(() => client.info('persistence')).toContain('aof_last_write_status:err');
  client.disconnect();
  await product.stop();
  expect(product.stderr).toMatch(/cannot write to .* latest changes are lost/);
});
