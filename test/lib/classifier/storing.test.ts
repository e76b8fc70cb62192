import { pino } from 'pino';
import { beforeEach, describe, expect, test } from 'vitest';
import { openClassifier } from '../../../lib/classifier/open.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { productEnv, runCli, scratchFolder } from '../../support/product.ts';
import { ALL, incoming, useCollection, verdict } from '../collection/posts.ts';
import { parseLines } from './rig.ts';

const scene = useCollection();

/** As a process that has just started has it. */
function classifier() {
  const settings = loadSettings(productEnv({ HASHTAG_TO_WATCH: 'WristCheck' }), scratchFolder());
  return openClassifier({ ...scene, settings, logger: pino({ level: 'silent' }) });
}

const metaOf = async (id) => (await scene.collection.post(id)).meta;

test('a new post and its verdict are one write, so no reader sees it unclassified', async () => {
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

describe("an author's watches", () => {
  let running;
  let day = 0;
  beforeEach(async () => {
    running = classifier();
    for (const [id, text] of Object.entries({
      tudor: 'My new Tudor Pelagos',
      nomos: 'My new Nomos Orion',
      prx: 'Tissot PRX',
    }))
      await post(text, id);
  });
  async function post(text, id = `post${day}`) {
    await running.store([incoming(id, { day: ++day, text })]);
    return scene.collection.post(id);
  }
  const watchesIn = async (text) => (await post(text)).watchIds;
  const correct = async (text, watch) =>
    scene.collection.movePosts([(await post(text)).id], watch, 'operator');

  test.each([
    ['caption', 'Office day', 'Office day!'],
    ['caption of emoji', '🌧️', '🌧️'],
    ['strap', 'Jubilee back on', 'Rainy Monday, on the jubilee'],
    ['strap', 'Shell cordovan', 'Cordovan and tweed'],
    ['phrase', 'Old faithful', 'Out for a walk with old faithful'],
  ])('a correction teaches a %s: %s', async (_, corrected, next) => {
    await correct(corrected, 'nomos');
    expect(await watchesIn(next)).toEqual(['nomos']);
    expect(await watchesIn(`${next} Tudor Pelagos`)).toEqual(['tudor']);
    expect(await watchesIn('A day at the office, back on the grind')).toEqual([]);
  });

  test('a caption that was corrected to two watches teaches neither', async () => {
    await correct('Office day', 'nomos');
    await correct('Office day', 'tudor');
    expect((await post('Office day')).meta).toMatchObject({ unidentified: true });
  });

  test("a person's name, nickname and reference find the watch, also in a family shot", async () => {
    await scene.collection.updateWatch('tudor', { nickname: 'The Tractor', reference: '25407N' }, 'operator');
    await scene.collection.updateWatch('prx', { brand: 'Pagani Design', model: 'Nautica' }, 'operator');
    for (const text of ['Tractor on the train', '25407N at dusk'])
      expect(await watchesIn(text)).toEqual(['tudor']);
    expect(await watchesIn('The Pagani Design today')).toEqual(['prx']);
    expect((await watchesIn('Family shot: the tractor and the Orion')).sort()).toEqual(['nomos', 'tudor']);

    await running.reclassifyAll();
    expect(await scene.collection.watch('prx')).toMatchObject({ brand: 'Pagani Design', postCount: 2 });
    expect(await scene.collection.watch('tudor')).toMatchObject({ nickname: 'The Tractor', postCount: 3 });
  });

  test('a sale is suggested and is no wearing, and a sold watch is not worn after its date', async () => {
    const sale = await post('SOLD. The PRX went to a friend today.');
    expect(sale).toMatchObject({ watchIds: [], meta: { kind: 'other', sold: 'prx' } });
    const statusAt = new Date(sale.sortAt).toISOString().slice(0, 10);
    await scene.collection.updateWatch('prx', { status: 'sold', statusAt }, 'operator');
    expect((await post('PRX today')).meta).toMatchObject({ unidentified: true });
    expect(await scene.collection.watch('prx')).toMatchObject({ postCount: 1 });
  });

  test('an edited caption is classified again', async () => {
    const { id } = await post('Office day');
    await running.store([{ ...incoming(id, { day, text: 'Office day with the Orion' }), cid: 'edited' }]);
    expect((await scene.collection.post(id)).watchIds).toEqual(['nomos']);
  });

  test('`export --labels` writes corrections, with their first posts, in the form that `eval` reads', async () => {
    await correct('Office day', 'nomos');
    const { stdout } = await runCli(['export', '--labels'], {
      env: { REDIS_URL: scene.url, HASHTAG_TO_WATCH: 'WristCheck' },
    });
    expect(parseLines(stdout)).toMatchObject([
      { id: 'nomos', kind: 'unique-watch', brand: 'Nomos' },
      { text: 'Office day', kind: 'follow-on', references_post_id: 'nomos' },
    ]);
    const result = JSON.parse((await runCli(['eval', '-', '--json'], { input: stdout })).stdout);
    expect(result).toMatchObject({ kind: { right: 1, of: 2 }, link: { right: 0, of: 1 } });
  });
});
