import { expect, test } from 'vitest';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { ALL, incoming, useCollection } from './posts.ts';

const it = useCollection();
const set = (...names) => it.collection.noteHashtags(names.map((name) => ({ name, state: 'set' })));
const under = async (tag?) => (await it.collection.page({ tag }, ALL)).items.map(({ id }) => id).sort();

test('the posts of rpj/watches are of the first hashtag, and come back as they left', async () => {
  await loadLegacyDatabase(it.redis);
  await it.collection.upgrade();
  await set('WristLog');
  const read = async () => [await it.collection.page({}, ALL), await it.collection.watches(ALL)];
  const [all, before] = [await under(), await read()];
  await set('WatchSky', 'wristlog');
  expect([await under('WristLog'), await under('WatchSky')]).toEqual([all, []]);

  expect(await it.collection.postsLeavingWith(['WristLog'])).toBe(all.length);
  await it.collection.setHashtags(['WristLog'], 'removed', 'test');
  expect([await under(), await it.redis.llen('all-doodles:posts')]).toEqual([[], 0]);
  await it.collection.undo('test');
  expect(await read()).toEqual(before);
  expect((await it.collection.reindex({ dryRun: true })).faults).toBe(0);
});

test('an edit moves a post between hashtags, and one that an operator named is under none', async () => {
  await set('One', 'Two');
  await it.collection.store([
    incoming('a', { text: 'Hi #One', hashtags: ['one'] }),
    incoming('named', { text: 'Hi', hashtags: [] }),
  ]);
  await it.collection.store([incoming('a', { text: 'Hi #Two', hashtags: ['two'] })]);
  expect([await under('one'), await under('two')]).toEqual([[], ['a']]);
  await it.collection.setHashtags(['Two'], 'removed', 'test');
  expect(await under()).toEqual(['named']);
});

test('a post that left with its hashtag stays out when it is fetched again, or its removal is undone', async () => {
  await set('One', 'Two');
  const posts = ['a', 'b'].map((id) => incoming(id, { text: '#Two', hashtags: ['two'] }));
  await it.collection.store(posts);
  await it.collection.remove(['b'], 'test');
  const [removal] = await it.collection.undoable();
  await it.collection.setHashtags(['Two'], 'removed', 'test');
  await it.collection.undo('test', { entry: removal.id });
  expect(await it.collection.store(posts)).toMatchObject([
    { outcome: 'unchanged' },
    { outcome: 'unchanged' },
  ]);
  expect(await under()).toEqual([]);
});
