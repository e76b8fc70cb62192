import { afterAll, expect, test } from 'vitest';
import { startBluesky } from '../support/bluesky.ts';
import { startLetta } from '../support/letta.ts';
import { startModel } from '../support/model.ts';
import { freePort } from '../support/ports.ts';
import { runCli } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const [bluesky, model, redis] = await Promise.all([startBluesky(), startModel(), startRedis()]);
const letta = await startLetta({ model });
afterAll(() => Promise.all([bluesky, letta, model, redis].map((part) => part.stop())));

bluesky.account('ann.test');
const working = {
  ...bluesky.env,
  ...bluesky.login('bot.test'),
  ...letta.env,
  HASHTAG_TO_WATCH: 'WristCheck',
  HANDLES_TO_WATCH: 'ann.test',
  PORT: `${await freePort()}`,
  API_PORT: `${await freePort()}`,
};

async function doctor(changes, files) {
  const { code, stdout } = await runCli(['doctor', '--json'], { env: { ...working, ...changes }, files });
  const { findings } = JSON.parse(stdout);
  const inState = (wanted) =>
    findings.filter(({ state }) => state === wanted).map(({ name, detail }) => `${name}: ${detail}`);
  return { code, ok: inState('ok'), warnings: inState('warning'), failures: inState('failed') };
}

const matching = (...patterns) => patterns.map((pattern) => expect.stringMatching(pattern));

test('a working set-up passes, and no model is called', async () => {
  const report = await doctor();
  expect(report).toMatchObject({ code: 0, warnings: [], failures: [] });
  expect(report.ok).toEqual(
    expect.arrayContaining(matching(/^Jetstream: .* answers/, /signed in as bot\.test/, /^Brain: Letta at/)),
  );
  expect(model.requests).toEqual([]);
});

test('everything that is wrong is named in one run, with its cure', async () => {
  await redis.client.config('SET', 'maxmemory-policy', 'allkeys-lru');
  const report = await doctor({
    REDIS_URL: redis.url,
    API_PORT: `${redis.port}`,
    BLUESKY_PASS: 'wrong',
    BLUESKY_JETSTREAM_URL: `ws://127.0.0.1:${await freePort()}`,
    LETTA_API_KEY: 'wrong',
    OPENAI_BASE_URL: `http://127.0.0.1:${await freePort()}/v1`,
    SITE_TITTLE: 'Mine',
  });
  expect(report.code).toBe(1);
  expect(report.failures).toEqual(
    expect.arrayContaining(
      matching(
        /^Ports: .*set API_PORT/,
        /^Jetstream: .*BLUESKY_JETSTREAM_URL/,
        /^Login: BLUESKY_PASS was refused/,
        /^Brain: .*refused LETTA_API_KEY/,
        /^Classifier: .*OPENAI_BASE_URL/,
      ),
    ),
  );
  expect(report.warnings).toEqual(matching(/Did you mean SITE_TITLE/, /noeviction/, /appendonly/));
});

test.each([
  [{ PORT: 'eighty' }, /^Settings: PORT must be/],
  [{ REDIS_URL: `redis://127.0.0.1:${await freePort()}` }, /^Redis: Cannot use Redis/],
  [{ HANDLES_TO_WATCH: 'nobody.test' }, /^Handle: No account is called nobody\.test/],
  [{ LETTA_MODEL: 'qwen9', WATCH_CLASSIFIER_MODEL: 'catalogue' }, /^Brain: Letta has no model "qwen9"/],
  [{ WATCH_CATALOGUE_FILE: 'mine.txt' }, /^Catalogue: .*Correct WATCH_CATALOGUE_FILE, or unset it\.$/],
])('%j fails', async (changes, failure) => {
  expect(await doctor(changes)).toMatchObject({ code: 1, failures: matching(failure) });
});

test('a mistyped tool, which would stop the start, fails', async () => {
  const { failures } = await doctor({}, { 'lettabot.yaml': 'agent:\n  tools: [getStat]\n' });
  expect(failures).toEqual(matching(/^Settings: .*Did you mean getStats/));
});

test('a classifier or a Jetstream that is off is said to be, and why', async () => {
  const { ok } = await doctor({ WATCH_CLASSIFIER_MODEL: 'off', BLUESKY_JETSTREAM_URL: undefined });
  expect(ok).toContain('Classifier: off');
  expect(ok).toContainEqual(expect.stringMatching(/^Jetstream: off, as 127.* Set BLUESKY_JETSTREAM_URL/));
});
