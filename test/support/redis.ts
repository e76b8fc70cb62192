import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { tmpdir } from 'node:os';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, beforeEach } from 'vitest';
import { findProgram, REDIS } from '../../scripts/programs.js';
import { freePort } from './ports.ts';

/** A real Redis on loopback that saves nothing. */
export async function startRedis(extraArguments = [], samePort = undefined) {
  const port = samePort ?? (await freePort());
  const options = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', tmpdir()];
  const server = spawn(findProgram(REDIS), [...options, ...extraArguments]);
  await new Promise((resolve, reject) => {
    server.on('error', reject).on('exit', (code) => reject(new Error(`redis-server exited with ${code}`)));
    server.stdout.on('data', (line) => /ready to accept/i.test(line) && resolve());
  });
  const url = `redis://127.0.0.1:${port}`;
  const client = new Redis(url);
  async function stop() {
    client.disconnect();
    server.kill('SIGKILL');
    await once(server, 'exit');
  }
  /** A stopped process keeps its connections open, and answers none. */
  const hang = (hung) => server.kill(hung ? 'SIGSTOP' : 'SIGCONT');
  return { url, port, client, hang, stop };
}

/** One Redis for a test file, emptied before each test. */
export function useRedis() {
  const redis = {};
  beforeAll(async () => {
    Object.assign(redis, await startRedis());
  });
  beforeEach(() => redis.client.flushall());
  afterAll(() => redis.stop());
  return redis;
}
