import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../lib/base/package-root.ts';
import { scratchFolder } from '../support/product.ts';

const PROGRAMS = ['sudo', 'apt-get'];

/** Asks for Redis on a machine whose only programs note how they were called. `typed` gives it a terminal. */
function install({ uid, typed }) {
  const folder = scratchFolder({
    ...Object.fromEntries(PROGRAMS.map((name) => [name, `#!/bin/sh\necho ${name} "$@" >> calls\n`])),
    'run.mjs': `
      import tty from 'node:tty';
      import { syncBuiltinESMExports } from 'node:module';
      process.getuid = () => ${uid};
      tty.isatty = () => ${typed !== undefined};
      syncBuiltinESMExports();
      const { joinPrivateRedis } = await import(${JSON.stringify(packagePath('dist/cli/redis/private.js'))});
      await joinPrivateRedis('data', { info() {} }).catch(({ message }) => console.error(message));`,
  });
  for (const name of PROGRAMS) chmodSync(join(folder, name), 0o755);
  const env = { PATH: folder, XDG_CACHE_HOME: folder };
  const { stderr } = spawnSync(process.execPath, ['run.mjs'], {
    cwd: folder,
    env,
    input: typed,
    encoding: 'utf8',
  });
  const calls = join(folder, 'calls');
  return { stderr, calls: existsSync(calls) ? readFileSync(calls, 'utf8') : '' };
}

test('with no terminal, sudo is not used, and the command is printed', () => {
  expect(install({ uid: 1000 })).toEqual({
    calls: '',
    stderr: expect.stringMatching(/Run `.* install redis/),
  });
});

test.each([
  ['y\n', /^sudo apt-get .*update\nsudo apt-get .*install .*redis-server\n$/],
  ['\n', /^$/],
  ['', /^$/],
])('at a terminal, sudo is asked for, and the answer %j decides', (typed, calls) => {
  expect(install({ uid: 1000, typed })).toEqual({
    calls: expect.stringMatching(calls),
    stderr: expect.stringContaining('now? [y/N]'),
  });
});

test('root is not asked', () => {
  expect(install({ uid: 0 }).calls).toMatch(/^apt-get .*update\napt-get .*install/);
});
