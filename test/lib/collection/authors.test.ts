import { expect, test, vi } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { ALL, dump, ids, incoming, useCollection } from './posts.ts';

const it = useCollection();
const ANN = 'did:plc:ann';
const shown = async () => (await it.collection.stats(ANN)).shown;
const exported = async () => {
  let text = '';
  for await (const line of it.collection.exportLines()) text += line;
  return text;
};

/** More posts by Ann than one commit takes, with Bob's among them. */
const fill = () =>
  it.collection.store(
    Array.from({ length: 1400 }, (_, day) => incoming(`p${day}`, { day, by: day % 4 ? 'ann' : 'bob' })),
  );

/** The collection in a process that is killed after its first commit. */
function killedAfterOneCommit() {
  let committed = false;
  const redis = Object.create(it.redis);
  redis.sendCommand = async (command) => {
    if (committed) throw new Error('killed');
    const reply = await it.redis.sendCommand(command);
    committed ||= command.args.some((arg) => `${arg}`.startsWith('wristcheck:committed:'));
    return reply;
  };
  return openCollection(redis);
}

test('a block of many posts is lifted with every row back in its place', async () => {
  await fill();
  const lists = () =>
    Promise.all(
      ['all-doodles', 'user-ann.test', 'handle:ann.test'].map((name) =>
        it.redis.lrange(`${name}:posts`, 0, -1),
      ),
    );
  const before = await lists();
  expect(await it.collection.exclude(ANN, 'blocked', 'test')).toHaveLength(1050);
  expect((await lists()).map(({ length }) => length)).toEqual([350, 0, 0]);
  expect((await it.collection.undo('test')).changes).toHaveLength(1050);
  expect(await lists()).toEqual(before);
});

test('a block or an unblock that a kill cut short is finished by another process', async () => {
  await fill();
  for (const [change, halfway, due] of [
    ['exclude', 50, 0],
    ['include', 1000, 1050],
  ]) {
    await expect(killedAfterOneCommit()[change](ANN, 'blocked', 'test')).rejects.toThrow('killed');
    expect(await shown()).toBe(halfway);
    vi.setSystemTime(Date.now() + 6000);
    await it.collection.applyEdits().finally(vi.useRealTimers);
    expect(await shown()).toBe(due);
  }
  expect(await it.redis.exists('wristcheck:unfinished-exclusions')).toBe(0);
});

test('a write whose lease ran out goes through if nobody else wrote, and else gives up after three tries', async () => {
  const lapse = vi.fn(() => void it.redis.del('wristcheck:write-lock:2'));
  await it.collection.store([incoming('a')], lapse);
  expect(lapse).toHaveBeenCalledTimes(1);

  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  const overtake = () =>
    void it.redis.multi().del('wristcheck:write-lock:2').append('wristcheck:version', 'x').exec();
  await expect(it.collection.store([incoming('b')], overtake)).rejects.toThrow(
    /Nothing was changed.*3 times/,
  );
  expect(warn).toHaveBeenCalledTimes(3);
  warn.mockRestore();
  expect(ids(await it.collection.page({}, ALL))).toEqual(['a']);
});

test('an author who deleted every post leaves no name in an export', async () => {
  await it.collection.store([incoming('a')]);
  await it.collection.store([
    incoming('b', { author: { did: ANN, handle: 'new.test', displayName: 'Annie' } }),
  ]);
  await it.collection.erase(['a'], 'deleted');
  expect(await it.collection.knownAuthor('ann.test')).toMatchObject({ handle: 'new.test' });
  await it.collection.remove(['b'], ANN, { byAuthor: true });
  expect(await exported()).not.toMatch(/ann\.test|new\.test|Annie/);
});

test('a post is found under each handle that its author has had, though another has taken it', async () => {
  const named = (did, handle) => ({ author: { did, handle, displayName: '' } });
  for (const handle of ['one.test', 'two.test', 'three.test'])
    await it.collection.store([incoming('a', named(ANN, handle))]);
  await it.collection.store([incoming('b', { by: 'bob', ...named('did:plc:bob', 'two.test') })]);
  const found = ['one.test', 'two.test', 'bob.test'].map((handle) =>
    it.collection.postUnderFormerHandle(handle, 'a'),
  );
  expect(await Promise.all(found)).toMatchObject([{ id: 'a' }, { id: 'a' }, null]);
});

test('a blocked author can still be named after deleting every post', async () => {
  await it.collection.store([incoming('a')]);
  await it.collection.exclude(ANN, 'blocked', 'test');
  await it.collection.erase(['a'], 'deleted');
  expect(await it.collection.knownAuthor('ann.test')).toMatchObject({ did: ANN });
});

test('undoing a removal brings back an author who was forgotten', async () => {
  await it.collection.store([incoming('a'), incoming('b')]);
  await it.collection.remove(['a'], 'test');
  await it.collection.erase(['b'], 'deleted');
  await it.collection.undo('test');
  expect(await it.collection.author('ann.test')).toMatchObject({ did: ANN });
});

test('a removed picture is erased when its author deletes the post', async () => {
  await it.collection.store([incoming('a', { pictures: 2 })]);
  await it.collection.removePicture('a', 1, 'test');
  await it.collection.erase(['a'], 'deleted');
  expect(JSON.stringify(await dump(it.redis))).not.toContain('cdn.example');
  await expect(it.collection.undo('test')).rejects.toThrow('cannot be undone');
});

test.each([
  ['a b c d e f g h i j k l', 'a b c d e f g h i j k l zebra', []],
  ['a b c d e f g h i j k l zebra', 'a b c d e f g h i j k l zeb', ['a']],
  ['سَاعَة جميلة', 'ساعة', ['a']],
  ['ساعة جميلة', 'سَاعَـة', ['a']],
  ['שָׁעוֹן', 'שעון', ['a']],
])('in the post "%s", a search for "%s" finds %j', async (text, query, found) => {
  await it.collection.store([incoming('a', { text })]);
  expect(ids(await it.collection.search(query, ALL))).toEqual(found);
});
