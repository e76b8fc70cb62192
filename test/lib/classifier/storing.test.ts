import { pino } from 'pino';
import { expect, test } from 'vitest';
import { openClassifier } from '../../../lib/classifier/open.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { productEnv, scratchFolder } from '../../support/product.ts';
import { ALL, incoming, useCollection, verdict } from '../collection/posts.ts';

const scene = useCollection();

/** As a process that has just started has it. */
function classifier() {
  const settings = loadSettings(productEnv({ HASHTAG_TO_WATCH: 'WristCheck' }), scratchFolder());
  return openClassifier({ ...scene, settings, logger: pino({ level: 'silent' }) });
}

const metaOf = async (id) => (await scene.collection.post(id)).meta;

test('a new post and its verdict are one write, so no reader sees it unjudged', async () => {
  const commits = async () => (await scene.redis.keys('wristcheck:committed:*')).length;
  await classifier().store([
    incoming('later', { day: 2, text: 'Pelagos again' }),
    incoming('first', { day: 1, text: 'My new Tudor Pelagos' }),
  ]);
  expect(await commits()).toBe(1);
  expect(await metaOf('later')).toMatchObject({ kind: 'follow-on', references_post_id: 'first' });
});

test('an override that waited for its post is in effect for the posts stored with it', async () => {
  const override = { kind: 'unique-watch', brand: 'Oris', model: 'Aquis' };
  await scene.redis.hset('__doodles:watch-overrides', 'first', JSON.stringify(override));
  await classifier().store([
    incoming('first', { day: 1, text: 'Look what came' }),
    incoming('later', { day: 2, text: 'The Aquis again' }),
  ]);
  expect(await metaOf('first')).toMatchObject({ ...override, source: 'operator' });
  expect(await metaOf('later')).toMatchObject({ kind: 'follow-on', references_post_id: 'first' });
});

test('a history too long to read before storing still decides the verdict', async () => {
  const lunches = Array.from({ length: 2000 }, (_, n) => incoming(`lunch${n}`, { day: 1 + n / 100 }));
  await scene.collection.store(lunches, (posts) =>
    posts.map(({ id }) => ({ id, verdict: verdict('other') })),
  );
  await classifier().store([incoming('first', { day: 30, text: 'My new Tudor Pelagos' })]);
  await classifier().store([
    incoming('later', { day: 31, text: 'Pelagos again' }),
    incoming('bens', { by: 'ben', day: 31, text: 'My Oris Aquis' }),
  ]);
  expect(await metaOf('later')).toMatchObject({ kind: 'follow-on', references_post_id: 'first' });
  expect(await metaOf('bens')).toMatchObject({ kind: 'unique-watch', brand: 'Oris' });
});

test('a backlog that comes newest first ends with one watch an author, once the sweep has run', async () => {
  const judge = classifier();
  const authors = Array.from({ length: 30 }, (_, n) => `author${n}`);
  for (const day of [3, 2, 1]) {
    await judge.store(authors.map((by) => incoming(`${by}-${day}`, { by, day, text: 'My Tudor Pelagos' })));
  }
  await judge.processBacklog();
  const { items } = await scene.collection.canonical(ALL);
  expect(items.map(({ post_id }) => post_id).sort()).toEqual(authors.map((by) => `${by}-1`).sort());
  expect(await judge.hasWork()).toBe(false);
});
