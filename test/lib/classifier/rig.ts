import { afterAll, beforeAll, expect } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { startModel } from '../../support/model.ts';
import { operatorOf } from '../../support/operator.ts';
import { runCli, startProduct } from '../../support/product.ts';
import { startRedis } from '../../support/redis.ts';

export const answer = (fields) => JSON.stringify({ confidence: 0.9, reason: 'Scripted.', ...fields });

/** The JSON that a request put to the model. A retry's complaint follows it. */
export const questionIn = ({ messages }) => JSON.parse(messages.at(-1).text.split('\n')[0]);

export const jsonLines = (items) => items.map((item) => `${JSON.stringify(item)}\n`).join('');

export const parseLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** One author's posts, with the ids p0, p1 and so on. A post is its text, or its fields. */
export const timeline = (...posts) =>
  posts.map((post, place) => ({
    id: `p${place}`,
    author: 'ann',
    ...(typeof post === 'string' ? { text: post } : post),
  }));

/** What `wristcheck classify --explain` prints for these posts. */
export async function classify(posts, options = {}) {
  const run = await runCli(['classify', '-', '--explain'], { input: jsonLines(posts), ...options });
  expect(run.code, run.stderr).toBe(0);
  return Object.assign(parseLines(run.stdout), { stderr: run.stderr });
}

const isClassifying = ({ system }) => system.includes('earlier_watches');

/** A running product that beats every second, with its own Bluesky and Redis, and a model if it has a `script`. */
export function useRunning(settings = {}, script = undefined) {
  const scene = {};
  let authors = 0;
  beforeAll(async () => {
    const [redis, bluesky] = await Promise.all([startRedis(), startBluesky()]);
    scene.script = script;
    const model =
      script &&
      (await startModel({ script: (request) => (isClassifying(request) ? scene.script(request) : 'Done.') }));
    const product = await startProduct(
      {
        ...bluesky.env,
        ...model?.env,
        BLUESKY_JETSTREAM_URL: 'off',
        REDIS_URL: redis.url,
        HASHTAG_TO_WATCH: 'WristCheck',
        POLLING_FREQ_SECONDS: '1',
        ...settings,
      },
      { role: 'agent' },
    );
    const collection = openCollection(redis.client, '');
    Object.assign(scene, operatorOf(product), { redis, bluesky, model, product, collection });
  });
  afterAll(async () => {
    await scene.product.stop();
    await Promise.all([scene.redis, scene.bluesky, scene.model].map((part) => part?.stop()));
  });
  return Object.assign(scene, {
    metaOf: async (id) => (await scene.collection.post(id))?.meta,
    /** The model's questions about the posts that hold these words. */
    asked: (words) =>
      scene.model.requests.filter(
        (request) => isClassifying(request) && questionIn(request).post.text.includes(words),
      ),
    /** An author with no history, as a function that posts and gives the id once there is a verdict. */
    newAuthor() {
      const handle = `author${++authors}.example`;
      return async (text, fields) => {
        const { rkey } = scene.bluesky.post(handle, `${text} #WristCheck`, fields);
        await expect.poll(() => scene.metaOf(rkey)).toBeTruthy();
        return rkey;
      };
    },
  });
}
