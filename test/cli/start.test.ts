import { exec } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { SAMPLE_POSTS } from '../../lib/sample/posts.ts';
import { startBluesky } from '../support/bluesky.ts';
import { startLetta } from '../support/letta.ts';
import { startModel } from '../support/model.ts';
import { freePort, isListening } from '../support/ports.ts';
import { runCli, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const logsOf = ({ stderr }) => stderr.split('\n').filter(Boolean).map(JSON.parse);

describe('a first start with nothing set', () => {
  let product;
  beforeAll(async () => {
    product = await startProduct({ LETTABOT_API_KEY: undefined, DATA_DIR: "Ann's data" });
  });
  afterAll(() => product.stop());

  test('says that it is the sample, where everything is, and which brain it uses', () => {
    const { stdout, galleryUrl, gatewayUrl } = product;
    for (const fact of ['sample', galleryUrl, `${gatewayUrl}/v1`, 'data/lettabot-api.json', 'redis-cli -p']) {
      expect(stdout).toContain(fact);
    }
    expect(stdout).toMatch(/Brain +commands/);
    expect(logsOf(product).filter(({ level }) => level !== 'info')).toEqual([]);
  });

  test('is healthy only once the gallery has the whole sample, judged', async () => {
    expect(await (await fetch(`${product.gatewayUrl}/health`)).text()).toBe('ok');
    const stats = await (await fetch(`${product.galleryUrl}/api/watch-stats`)).json();
    expect(stats.postCount).toBe(62);
    expect(stats.uniqueCount).toBeGreaterThan(10);
  });

  test('shows off the watch box: details, past watches and a family shot’s members', async () => {
    const read = async (path) => (await fetch(`${product.galleryUrl}/api/${path}`)).json();
    const { watches } = await read('watches');
    expect(new Set(watches.map(({ status }) => status))).toEqual(new Set(['owned', 'sold', 'borrowed']));
    expect(watches[0]).toMatchObject({ nickname: 'The Feather', postCount: 12 });
    expect((await read('posts/3ml77juenua4k')).watchIds).toHaveLength(4);
  });

  test('serves every picture of the sample, light enough for a phone, and at its former address too', async () => {
    for (const name of new Set(SAMPLE_POSTS.flatMap((post) => post.pictures))) {
      for (const [extension, type, mostBytes] of [
        ['webp', 'image/webp', 60_000],
        ['jpg', 'image/jpeg', 100_000],
        ['svg', 'image/jpeg', 100_000],
      ]) {
        const picture = await (await fetch(`${product.galleryUrl}/sample/${name}.${extension}`)).blob();
        expect(picture.type, name).toBe(type);
        expect(picture.size, name).toBeLessThan(mostBytes);
      }
    }
  });

  test('keeps the key that it made to its owner, and prints it nowhere', () => {
    const file = join(product.cwd, "Ann's data/lettabot-api.json");
    expect(statSync(file).mode & 0o777).toBe(0o600);
    expect(product.stdout + product.stderr).not.toContain(JSON.parse(readFileSync(file, 'utf8')).apiKey);
  });

  test('prints a command that chats from another terminal', async () => {
    const [command] = /cd .* chat stats$/m.exec(product.stdout);
    const { stdout } = await promisify(exec)(command, { cwd: '/', env: { PATH: process.env.PATH } });
    expect(stdout).toContain('62 posts');
  });

  test('refuses a second start on its ports, and goes on', async () => {
    const second = await product.cli(['start']);
    expect(second).toMatchObject({ code: 1, stdout: '' });
    expect(second.stderr).toBe(
      `Port ${product.env.PORT} is already in use. Stop what uses it, or set PORT to another.\n`,
    );
    expect((await fetch(`${product.gatewayUrl}/health`)).status).toBe(200);
  });

  test('stops all that it started on SIGINT', async () => {
    expect(await product.stop('SIGINT')).toBe(0);
    for (const url of [product.galleryUrl, product.gatewayUrl, product.redisUrl]) {
      expect(await isListening(url)).toBe(false);
    }
  });

  test('leaves none of the sample in the collection of a real hashtag', async () => {
    product = await startProduct({ ...product.env, HASHTAG_TO_WATCH: 'WristCheck' }, { cwd: product.cwd });
    expect(product.stdout).toContain('running for #WristCheck');
    expect(await (await fetch(`${product.galleryUrl}/api/watch-stats`)).json()).toMatchObject({
      postCount: 0,
    });
  });
});

describe('a start that cannot go on gives one line with the cause and the cure', () => {
  async function refusal(env, files) {
    const ports = { PORT: `${await freePort()}`, API_PORT: `${await freePort()}` };
    const { code, stdout, stderr } = await runCli(['start'], { env: { ...ports, ...env }, files });
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr.trim().split('\n')).toHaveLength(1);
    return stderr;
  }

  async function silentServer() {
    const server = createServer((socket) => socket.resume()).listen(0, '127.0.0.1');
    await once(server, 'listening');
    onTestFinished(() => server.close());
    return server.address().port;
  }

  test('a bad setting', async () => {
    expect(await refusal({ POLLING_FREQ_SECONDS: 'often' })).toMatch(/POLLING_FREQ_SECONDS must be a whole/);
  });

  test("a busy gateway's port", async () => {
    expect(await refusal({ API_PORT: `${await silentServer()}` })).toMatch(/in use.*set API_PORT/);
  });

  test('one port for both servers', async () => {
    const port = `${await freePort()}`;
    expect(await refusal({ PORT: port, API_PORT: port })).toMatch(/PORT and API_PORT are both/);
  });

  test('a Redis that is not there', async () => {
    const url = `redis://127.0.0.1:${await freePort()}`;
    expect(await refusal({ REDIS_URL: url })).toMatch(/Cannot use Redis at .*ECONNREFUSED.*REDIS_URL/);
  });

  test('a Redis that never answers', async () => {
    const url = `redis://127.0.0.1:${await silentServer()}`;
    expect(await refusal({ REDIS_URL: url })).toMatch(/no answer in 5 s.*REDIS_URL/);
  });

  test('a Redis that refuses the password, which is not repeated', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    await redis.client.config('SET', 'requirepass', 'the-right-one');
    for (const url of [redis.url, redis.url.replace('//', '//:a-wrong-one@')]) {
      const message = await refusal({ REDIS_URL: url });
      expect(message).toMatch(/refused the password.*REDIS_URL/);
      expect(message).not.toContain('a-wrong-one');
    }
  });

  test.each([
    ['is full', ['CONFIG', 'SET', 'maxmemory', '1'], /is full.*maxmemory/],
    ['holds a newer format', ['SET', 'wristcheck:format', '99'], /format 99.*Upgrade Wristcheck/],
  ])('a Redis that %s', async (_name, command, message) => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    await redis.client.call(...command);
    expect(await refusal({ REDIS_URL: redis.url, HASHTAG_TO_WATCH: 'x' })).toMatch(message);
  });

  test('a Redis without the database that is asked for', async () => {
    const redis = await startRedis();
    onTestFinished(() => redis.stop());
    expect(await refusal({ REDIS_URL: `${redis.url}/99` })).toMatch(/DB index is out of range.*REDIS_URL/);
  });

  test('a data folder that is a file', async () => {
    expect(await refusal({}, { data: '' })).toMatch(/Cannot make .*Set DATA_DIR/);
  });
});

test('refused passwords are each named once, never logged, and stop nothing else', async () => {
  const [bluesky, model] = await Promise.all([startBluesky(), startModel()]);
  const letta = await startLetta({ model });
  const secrets = { BLUESKY_PASS: 'wrong-app-password', LETTA_API_KEY: 'wrong-letta-password' };
  // As on Bluesky, the AppView is not where one signs in.
  const appView = { BLUESKY_APPVIEW_URL: bluesky.url.replace('127.0.0.1', 'localhost') };
  const env = { ...bluesky.env, ...appView, ...bluesky.login('bot.test'), ...letta.env, ...secrets };
  const product = await startProduct(
    { ...env, HASHTAG_TO_WATCH: 'WristCheck', POLLING_FREQ_SECONDS: '1', LOG_LEVEL: 'trace' },
    { role: 'agent' },
  );
  onTestFinished(async () => {
    await product.stop();
    await Promise.all([bluesky, letta, model].map((part) => part.stop()));
  });
  const complaints = (words) =>
    logsOf(product).filter(({ level, msg }) => level === 'warn' && msg.includes(words));

  await expect.poll(() => complaints('refused LETTA_API_KEY')).toHaveLength(1);
  await product.chat('check now');
  await product.chat('check now');
  expect(complaints('BLUESKY_PASS was refused for bot.test')).toHaveLength(1);
  expect(bluesky.calls('createSession')).toHaveLength(1);

  bluesky.post('ann.test', 'My Tudor Pelagos #WristCheck');
  await expect.poll(() => product.chat('stats')).toContain('1 post');
  for (const secret of Object.values(secrets)) expect(product.stdout + product.stderr).not.toContain(secret);
});
