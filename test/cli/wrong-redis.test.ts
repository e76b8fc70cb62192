import { expect, onTestFinished, test } from 'vitest';
import { UserError } from '../../lib/base/errors.ts';
import { loadSettings } from '../../lib/config/settings.ts';
import { incoming, useCollection } from '../lib/collection/posts.ts';
import { freePort } from '../support/ports.ts';
import { runCli, scratchFolder, startProduct } from '../support/product.ts';

const it = useCollection();
const ports = { PORT: `${await freePort()}`, API_PORT: `${await freePort()}` };
const run = (args, env) =>
  runCli(args, { env: { ...ports, REDIS_URL: it.url, HASHTAG_TO_WATCH: 'WristLog', ...env } });

test('a start or doctor with another hashtag warns, and so does a flush while it runs', async () => {
  await run(['watch-stats']);
  expect((await run(['watch-stats'], { HASHTAG_TO_WATCH: '#wristlog' })).stderr).toBe('');

  const product = await startProduct({ REDIS_URL: it.url, HASHTAG_TO_WATCH: 'Doodle' }, { role: 'agent' });
  onTestFinished(() => product.stop());
  const warning = /is of #WristLog, but the hashtag is set to #Doodle.*DATA_DIR/;
  expect(product.stderr).toMatch(warning);
  expect((await product.cli(['doctor'])).stdout).toMatch(warning);

  expect(product.stderr).not.toContain('vanished');
  await it.redis.flushall();
  await expect.poll(() => product.stderr).toMatch(/wristcheck:format has vanished.*wristcheck import/);
});

test('posts without the format key give a warning', async () => {
  await it.collection.store([incoming('a')]);
  expect((await run(['doctor'])).stdout).toMatch(/Collection.*wristcheck:format has vanished/);
  expect((await run(['watch-stats'])).stderr).toContain('wristcheck:format has vanished');
});

async function asUser(rules) {
  await it.redis.acl('SETUSER', 'ann', 'reset', 'on', '>p%s/s#w?r@d', ...rules.split(' '));
  return { REDIS_URL: it.url.replace('//', `//ann:${encodeURIComponent('p%s/s#w?r@d')}@`) };
}

test.each([
  ['allkeys allchannels +@all -@dangerous', 'INFO'],
  ['allkeys allchannels +@all -@scripting', 'EVAL'],
  ['allkeys resetchannels +@all', 'PUBLISH on the channel'],
  ['~wristcheck:* allchannels +@all', 'TYPE on the key __doodles:users'],
])('for a user with %s, doctor and start name %s', async (rules, refused) => {
  const env = await asUser(rules);
  const [doctor, start] = await Promise.all([run(['doctor'], env), run(['start', '--role', 'agent'], env)]);
  expect([doctor.code, start.code]).toEqual([1, 1]);
  expect(doctor.stdout).toContain(`REDIS_URL: ${refused}`);
  expect(start.stderr).toContain(`REDIS_URL: ${refused}`);
});

test('the permissions that the message asks for are enough, with a percent-encoded password', async () => {
  const product = await startProduct(await asUser('allkeys allchannels +@all -@admin'), { role: 'agent' });
  onTestFinished(() => product.stop());
  expect(await product.chat('stats')).toContain('62');
});

test.each(['top%secret', 'top/secret', 'top#secret', 'top?secret', '12/top@secret', 'x@top/secret'])(
  'the password %s must be percent-encoded, and is not shown',
  (password) => {
    const load = () => loadSettings({ REDIS_URL: it.url.replace('//', `//:${password}@`) }, scratchFolder());
    expect(load).toThrow(UserError);
    expect(load).toThrow(/^(?!.*(top|secret)).*REDIS_URL .*percent-encode/s);
  },
);
