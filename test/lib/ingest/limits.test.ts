import { expect, test, vi } from 'vitest';
import { ingestKeys } from '../../../lib/ingest/deps.ts';
import { MAX_PENDING, PendingPosts } from '../../../lib/ingest/pending-posts.ts';
import { runCli } from '../../support/product.ts';
import { beat, useRig } from './rig.ts';

const rig = useRig();

/** A new process, which stops for good when it classifies a post that starts with "fatal". */
async function processUntilDeath(work) {
  vi.resetModules();
  const { Ingest } = await import('../../../lib/ingest/ingest.ts');
  return new Promise((resolve, reject) => {
    const storeClassified = (posts) =>
      posts.some(({ text }) => text.startsWith('fatal'))
        ? new Promise(() => resolve('died'))
        : rig.collection.store(posts);
    work(rig.open({}, { storeClassified, Class: Ingest })).then(() => resolve('lived'), reject);
  });
}

test('a post that kills the process twice is set aside, its neighbours are stored, and backfill tries again', async () => {
  const [, fatal] = ['before', 'fatal', 'after'].map((word, n) => rig.series(word, 1, { end: 3 - n })[0]);
  const lives = [];
  for (let start = 0; start < 3; start++) lives.push(await processUntilDeath(beat));
  expect(lives).toEqual(['died', 'died', 'lived']);
  expect(await rig.shown()).toEqual(['after0', 'before0']);

  expect((await beat(rig.open())).ids).toEqual([]);
  expect(await rig.open().collect([fatal.uri])).toMatchObject([{ refusal: 'set-aside' }]);
  expect(await rig.collection.audit(9)).toMatchObject([{ summary: expect.stringContaining(fatal.uri) }]);

  const env = { HASHTAG_TO_WATCH: 'WristCheck', REDIS_URL: rig.redis.url, ...rig.bluesky.env };
  expect((await runCli(['backfill', fatal.uri], { env })).stdout).toContain('1 stored');
});

test('past the limit of posts that wait for the AppView, the oldest are given up, and the log says how to get them', async () => {
  const [keys, warnings] = [ingestKeys(''), []];
  const logger = { warn: (message) => warnings.push(message) };
  const pending = new PendingPosts({ deps: { redis: rig.redis.client, keys, logger } });
  await pending.add(Array.from({ length: MAX_PENDING }, (_, n) => `post-${n}`));
  expect(warnings).toEqual([]);
  await pending.add(['newest']);
  expect([pending.has('post-0'), pending.has('newest')]).toEqual([false, true]);
  expect(await rig.redis.client.hlen(keys.pendingPosts)).toBeLessThanOrEqual(MAX_PENDING);
  expect(warnings).toEqual([expect.stringContaining('wristcheck backfill --since')]);
});
