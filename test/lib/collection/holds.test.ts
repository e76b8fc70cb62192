import { expect, test } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { ALL, ids, incoming, useCollection } from './posts.ts';

const it = useCollection();
const shown = async (collection = it.collection) => ids(await collection.page({}, ALL)).sort();
const held = async (collection = it.collection) =>
  (await collection.held(ALL)).items.map(({ post }) => post.id).sort();
const mute = (...phrases) => it.collection.setMuted(phrases, true, 'test');
const unmute = (...phrases) => it.collection.setMuted(phrases, false, 'test');
const advert = (id, text = 'Rolex FOR SALE') => incoming(id, { by: 'eve', text });

test('a mute holds present, future and edited posts, by caption or alt text', async () => {
  const alt = incoming('alt');
  alt.pictures[0].alt = 'Daytona for sale';
  await it.collection.store([advert('old'), alt, incoming('edited'), incoming('fine')]);
  expect(ids((await mute('for sale')).changes).sort()).toEqual(['alt', 'old']);
  const stored = await it.collection.store([advert('new'), incoming('edited', { text: 'for sale' }), alt]);
  expect(stored.map(({ outcome, held }) => [outcome, held])).toEqual([
    ['stored', true],
    ['updated', true],
    ['unchanged', true],
  ]);
  expect(await shown()).toEqual(['fine']);
  expect(await it.redis.llen('all-doodles:posts')).toBe(1);
  expect(ids(await it.collection.unclassified(10))).toEqual(['fine']);
  await it.collection.store([incoming('edited')]);
  expect(await held()).toEqual(['alt', 'new', 'old']);
  expect(await it.collection.reindex()).toMatchObject({ faults: 0 });
  await it.collection.undo('test');
  expect([await held(), await it.collection.mutes()]).toEqual([[], []]);
});

test('unmute lets back only what nothing else holds', async () => {
  await mute('for sale', 'replica');
  await it.collection.store([
    advert('one'),
    advert('two', 'replica for sale'),
    incoming('bob', { by: 'bob', text: 'for sale' }),
  ]);
  await it.collection.exclude('did:plc:bob', 'blocked', 'test');
  await it.collection.setHold('everything', 'test');
  await it.collection.store([advert('waits')]);
  expect(ids((await unmute('For-Sale')).changes)).toEqual(['one']);
  expect(await held()).toEqual(['two', 'waits']);
});

test('a released post stays released, until it has other muted words', async () => {
  await mute('for sale');
  await it.collection.store([advert('a')]);
  await it.collection.release(['a'], 'test');
  await it.collection.undo('test');
  expect(await held()).toEqual(['a']);
  await it.collection.release(['a'], 'test');
  await unmute('for sale');
  await mute('FOR SALE', 'replica');
  await it.collection.store([advert('a')]);
  expect(await shown()).toEqual(['a']);
  await it.collection.store([advert('a', 'replica for sale')]);
  expect((await it.collection.held(ALL)).items).toMatchObject([{ muted: ['replica'], waits: null }]);
});

test('an author is new until a post of theirs is released, and a lifted hold releases nothing', async () => {
  await it.collection.store([incoming('before')]);
  await it.collection.setHold('new authors', 'test');
  await it.collection.store([incoming('ann'), advert('first'), advert('second')]);
  expect(await held()).toEqual(['first', 'second']);
  await it.collection.release(['first'], 'test');
  await it.collection.store([advert('third')]);
  await it.collection.setHold('nothing', 'test');
  expect(await held()).toEqual(['second']);
  await it.collection.undo('test');
  expect(await it.collection.holding()).toBe('new authors');
});

test('a held post can be removed, and undo brings it back held', async () => {
  await it.collection.setHold('everything', 'test');
  await it.collection.store([advert('a')]);
  await it.collection.remove(['a'], 'test');
  expect(await held()).toEqual([]);
  await it.collection.undo('test');
  expect([await held(), await shown()]).toEqual([['a'], []]);
});

test('mutes, holds and releases survive an import, also over posts that were collected again', async () => {
  await mute('for sale');
  await it.collection.setHold('new authors', 'test');
  const posts = [advert('muted'), advert('released'), incoming('waits')];
  await it.collection.store(posts);
  await it.collection.release(['released'], 'test');
  for (const [namespace, here] of [
    ['empty:', []],
    ['again:', posts],
  ]) {
    const copy = openCollection(it.redis, namespace);
    await copy.store(here);
    expect((await copy.importLines(it.collection.exportLines())).problems).toEqual([]);
    expect([await held(copy), await shown(copy)]).toEqual([['muted', 'waits'], ['released']]);
    expect([await copy.mutes(), await copy.holding()]).toEqual([['for sale'], 'new authors']);
  }
});

test('a row that rpj/watches wrote is held too, and leaves its lists', async () => {
  await it.collection.store([incoming('fine')]);
  await mute('for sale');
  const row = (await it.redis.lindex('all-doodles:posts', 0))
    .replace('Post fine', 'For sale')
    .replaceAll('fine', 'row');
  await it.redis.lpush('all-doodles:posts', row);
  await it.collection.upgrade();
  expect([await held(), await it.redis.llen('all-doodles:posts')]).toEqual([['row'], 1]);
});
