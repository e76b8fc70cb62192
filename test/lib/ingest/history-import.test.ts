import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../../lib/base/package-root.ts';
import { freePort } from '../../support/ports.ts';
import { productEnv, scratchFolder, startProduct } from '../../support/product.ts';
import { useRig } from './rig.ts';

const rig = useRig();
const ANN = { HANDLES_TO_WATCH: 'ann.test' };
const settings = () => ({
  HASHTAG_TO_WATCH: 'WristCheck',
  REDIS_URL: rig.redis.url,
  ...ANN,
  ...rig.bluesky.env,
});

function running(env = ANN) {
  const { history } = rig.open(env);
  const job = history.run(async () => {});
  onTestFinished(() => job.stop());
  return history;
}

test('the first start offers the import, chat starts it, and it goes on after kill -9', async () => {
  rig.series('p', 130, { end: 1000 });
  rig.bluesky.jetstream.fault('down');
  async function start() {
    const product = await startProduct(settings(), { role: 'agent' });
    onTestFinished(() => product.stop());
    return product;
  }
  const first = await start();
  expect(first.stdout).toMatch(/History +The older posts of ann\.test are not here yet/);
  rig.bluesky.fault('silent', { only: 'getAuthorFeed', after: 1 });
  expect(await first.chat('import history')).toContain('Importing the older posts of ann.test');
  await expect.poll(() => first.chat('status')).toContain('100 posts read, 100 stored so far');
  expect(await first.chat('import my old posts')).toContain('100 stored so far');
  await first.stop('SIGKILL');

  rig.bluesky.fault(null);
  await rig.redis.client.del('wristcheck:history-import-lease');
  const second = await start();
  await expect
    .poll(() => second.chat('status'))
    .toContain('Imported the older posts of ann.test: 130 posts read');
  expect(await rig.shown()).toHaveLength(130);
  expect(rig.bluesky.calls('getAuthorFeed').filter(({ params }) => !params.has('cursor'))).toHaveLength(1);
});

test('at a terminal the first start asks, and a yes imports', async () => {
  rig.series('p', 2, { end: 1000 });
  rig.bluesky.jetstream.fault('down');
  const program = process.env.WRISTCHECK_TEST_BUNDLE ?? packagePath('bin', 'wristcheck.js');
  const command = `exec '${process.execPath}' '${program}' start --role agent`;
  const call =
    process.platform === 'darwin' ? ['/dev/null', 'sh', '-c', command] : ['-c', command, '/dev/null'];
  const env = productEnv({ ...settings(), API_PORT: `${await freePort()}` });
  const terminal = spawn('script', ['-q', ...call], { cwd: scratchFolder(), env });
  onTestFinished(async () => {
    terminal.stdin.write('\x03');
    await once(terminal, 'close');
  });
  let screen = '';
  terminal.stdout.on('data', (text) => (screen += text));
  await expect.poll(() => screen, { timeout: 60_000 }).toContain('older posts of ann.test now? [y/n]');
  terminal.stdin.write('y\n');
  await expect.poll(rig.shown).toEqual(['p1', 'p0']);
});

test('an account that has posts here is not offered, nor one that was declined', async () => {
  const ingest = rig.open({ HANDLES_TO_WATCH: 'ann.test,bob.test' });
  await ingest.collect([rig.post('here').uri]);
  await ingest.history.offer();
  expect(await ingest.history.accounts()).toMatchObject([{ handle: 'bob.test', phase: 'offered' }]);
  await ingest.history.stop();
  await ingest.history.offer();
  expect(await ingest.history.accounts()).toEqual([]);
});

test('an outage is shown and waited out, and a closed account ends the import', async () => {
  rig.post('old');
  rig.bluesky.setActive(rig.bluesky.account('bob.test').did, false);
  const history = running({ HANDLES_TO_WATCH: 'ann.test,bob.test' });
  rig.bluesky.fault('502', { only: 'getAuthorFeed' });
  await history.start();
  await expect
    .poll(() => history.accounts())
    .toContainEqual(expect.objectContaining({ phase: 'running', error: expect.stringContaining('502') }));
  rig.bluesky.fault(null);
  await expect
    .poll(async () => (await history.accounts()).map(({ handle, phase }) => `${handle} ${phase}`).sort())
    .toEqual(['ann.test done', 'bob.test failed']);
  expect(await rig.shown()).toEqual(['old']);
});

test('a stopped import reads no further page, and goes on from there when asked', async () => {
  rig.series('p', 130);
  const history = running();
  const stopped = new Promise((resolve) => {
    rig.bluesky.route('app.bsky.feed.getAuthorFeed', async (call, getAuthorFeed) => {
      if (!call.params.has('cursor')) resolve(await history.stop());
      return getAuthorFeed(call);
    });
  });
  await history.start();
  expect(await stopped).toMatchObject([{ phase: 'running' }]);
  await expect.poll(() => rig.redis.client.hlen('wristcheck:history-import:wristcheck:progress')).toBe(1);
  expect(await rig.shown()).toHaveLength(100);
  await history.start();
  await expect.poll(() => history.accounts()).toMatchObject([{ phase: 'done', stored: 130 }]);
});

test.each([
  [{}, undefined, 'Say whose posts'],
  [{}, 'nobody.test', 'No Bluesky account has the handle nobody.test'],
  [ANN, 'bob.test', 'bob.test is not in HANDLES_TO_WATCH'],
])('with %o, importing %s is refused with the cause', async (env, handle, cause) => {
  await expect(rig.open(env).history.start(handle)).rejects.toThrow(cause);
});
