import { beforeEach, expect, test } from 'vitest';
import { collectionKeys } from '../../../lib/collection/keys.ts';
import { incoming, useCollection } from './posts.ts';

const it = useCollection();
const keys = collectionKeys('');
const mark = async (id, kind, actor = 'ann') =>
  (await it.collection.setOverride([{ id, override: { kind } }], actor))[0].entry;
const kinds = async () => (await it.collection.posts(['a', 'b'])).map(({ meta }) => meta?.kind);
const lastEntry = async () => (await it.collection.audit(1))[0].id;
const undo = (entry) => it.collection.undo('ann', { entry });

beforeEach(() => it.collection.store([incoming('a'), incoming('b')]));

test('a chosen change is undone, and a later one to another post stays the last', async () => {
  const entry = await mark('a', 'event');
  await mark('b', 'family');
  await undo(entry);
  expect(await kinds()).toEqual([undefined, 'family']);
  await it.collection.undo('ann');
  expect(await it.collection.undo('ann')).toBeNull();
});

test('a change that was overwritten is refused until the later one is undone', async () => {
  const entry = await mark('a', 'event');
  const later = await mark('a', 'family', 'bob');
  await expect(undo(entry)).rejects.toThrow('changed since, by bob: "Marked a as family"');
  await undo(later);
  await undo(entry);
  expect(await kinds()).toEqual([undefined, undefined]);
});

test.each([
  [
    'an edit in Redis that is not applied yet',
    () => it.redis.hset(keys.edited.override, 'a', '{"kind":"other"}'),
  ],
  ['a removal', () => it.collection.remove(['a'], 'bob')],
])('%s counts as a change since', async (_name, change) => {
  const entry = await mark('a', 'event');
  await change();
  await expect(undo(entry)).rejects.toThrow('changed since');
});

test('house rules that were rewritten again are not undone', async () => {
  await it.collection.setNote('house_rules', 'One', 'ann');
  const entry = await lastEntry();
  await it.collection.setNote('house_rules', 'Two', 'bob');
  await expect(undo(entry)).rejects.toThrow('changed since');
  expect(await it.collection.note('house_rules')).toBe('Two');
});

test.each(['entry', 'last'])('two undos at once of the same %s reverse one change', async (by) => {
  await mark('a', 'event');
  const target = { [by]: await mark('b', 'family') };
  const results = await Promise.allSettled([1, 2].map(() => it.collection.undo('ann', target)));
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected']);
  expect(await kinds()).toEqual(['event', undefined]);
});

test('entries of format 1, which hold no new value, are undone and refused alike', async () => {
  const entries = [await mark('a', 'event'), await mark('b', 'event'), await mark('b', 'family')];
  const rows = await it.redis.lrange(keys.undoStack, 0, -1);
  for (const [at, row] of rows.entries()) {
    const old = JSON.stringify(JSON.parse(row), (field, value) => (field === 'replaces' ? undefined : value));
    await it.redis.lset(keys.undoStack, at, old);
  }
  await undo(entries[0]);
  await expect(undo(entries[1])).rejects.toThrow('changed since');
  await it.collection.undo('ann');
  expect(await kinds()).toEqual([undefined, 'event']);
});
