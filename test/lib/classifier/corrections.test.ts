import { expect, test } from 'vitest';
import { useRunning } from './rig.ts';

const scene = useRunning();
const linkOf = async (id) => (await scene.metaOf(id)).references_post_id;

test.each([
  ['a name that the catalogue takes for another watch', 'The Smurf at the beach', 'Smurf, coffee, rain'],
  ['an ordinary word', 'Took the tractor to a wedding', 'Monday. The tractor does not mind.'],
  ['a pet name', 'Out walking with Gertrude', 'Gertrude in the snow'],
])('a correction teaches %s, for that author alone', async (_, corrected, next) => {
  const post = scene.newAuthor();
  const watches = [await post('My new Tudor Pelagos'), await post('My new Seiko SKX007')];
  const nicknamed = await post(corrected);
  const guess = await linkOf(nicknamed);
  const meant = watches.find((id) => id !== guess);

  await scene.say(`mark ${nicknamed} as follow-on of ${meant}`);
  expect(await linkOf(await post(next))).toBe(meant);
  expect(await linkOf(await scene.newAuthor()(next))).toBeNull();
});

test('clearing the correction unteaches it', async () => {
  const post = scene.newAuthor();
  const first = await post('My new Tudor Pelagos');
  const nicknamed = await post('The Smurf at the beach');
  await scene.say(`mark ${nicknamed} as follow-on of ${first}`);
  await scene.say(`clear override ${nicknamed}`);
  expect(await linkOf(await post('Smurf, coffee, rain'))).toBe(nicknamed);
});

test('correcting a first post renames its follow-ons, and later posts find it by either name', async () => {
  const post = scene.newAuthor();
  const first = await post('My Rolex Submariner');
  const second = await post('Submariner again');
  await scene.say(`mark ${first} as unique-watch Steinhart Ocean One`);
  const renamed = { kind: 'follow-on', brand: 'Steinhart', model: 'Ocean One', references_post_id: first };
  expect(await scene.metaOf(second)).toMatchObject(renamed);
  expect(await scene.metaOf(await post('The Steinhart at sea'))).toMatchObject(renamed);
  expect(await scene.metaOf(await post('Submariner on a NATO'))).toMatchObject(renamed);
});

test('a watch that is renamed within its brand keeps its posts through reclassifying', async () => {
  const post = scene.newAuthor();
  const first = await post('My Seiko Samurai');
  const second = await post('Samurai again');
  await scene.say(`rename ${first} to Seiko Turtle`);
  await scene.say(`reclassify ${second}`);
  expect([await linkOf(second), await linkOf(await post('Samurai at sea'))]).toEqual([first, first]);
});

test('merged watches are one, in old posts and in new ones', async () => {
  const post = scene.newAuthor();
  const first = await post('My Seiko SRP777');
  const twin = await post('My Seiko Samurai');
  const follower = await post('Samurai again');
  await scene.say(`merge ${first} with ${twin}`);
  const later = await post('Samurai on rubber today');
  expect(await Promise.all([twin, follower, later].map(linkOf))).toEqual([first, first, first]);
});

test('an older post that arrives late becomes the first post of its watch', async () => {
  const post = scene.newAuthor();
  const newer = await post('My Oris Aquis');
  const older = await post('New: Oris Aquis', { createdAt: new Date(Date.now() - 20_000).toISOString() });
  await expect.poll(() => linkOf(newer)).toBe(older);
});

test('a doubtful verdict waits for review, in chat and in watch-stats, until it is marked', async () => {
  const post = scene.newAuthor();
  await post('My Omega Speedmaster');
  await post('My Seiko SKX007');
  // A follow-on, since the queue may name a first post as what a doubtful one follows.
  const sure = await post('My Omega Speedmaster again');
  const doubtful = await post('Took the old one to a wedding');
  const queues = async () => [
    (await scene.say('review')).reply,
    (await scene.product.cli(['watch-stats', '--low-confidence'])).stdout,
  ];
  for (const queue of await queues()) {
    expect(queue).toContain(doubtful);
    expect(queue).not.toContain(sure);
  }
  await scene.say(`mark ${doubtful} as other`);
  for (const queue of await queues()) expect(queue).not.toContain(doubtful);
});
