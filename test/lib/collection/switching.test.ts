import { expect, test } from 'vitest';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { ALL, dump, ids, incoming, useCollection } from './posts.ts';

const it = useCollection();
const MAIN = 'all-doodles:posts';

function entry(rkey, { image = 0, handle = 'ann.test', ...fields } = {}) {
  return JSON.stringify({
    uri: `at://did:plc:ann/app.bsky.feed.post/${rkey}#image${image}`,
    authorHandle: handle,
    authorDisplayName: 'Ann',
    text: `Post ${rkey}`,
    imageUrls: [`https://cdn.example/feed_fullsize/${rkey}/${image}`],
    createdAt: '2026-01-01T00:00:00Z',
    postUrl: `https://bsky.app/profile/${handle}/post/${rkey}`,
    ...fields,
  });
}

test('an rpj/watches database opens whole, and only the waiting override changes its keys', async () => {
  await loadLegacyDatabase(it.redis);
  const before = await dump(it.redis);
  const progress = [];
  expect(await it.collection.upgrade({ onProgress: (...counts) => progress.push(counts) })).toEqual({
    imported: 30,
    unreadable: 0,
  });
  expect(progress.at(-1)).toEqual([53, 53]);

  const after = await dump(it.redis);
  const changed = Object.keys(before).filter(
    (key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]),
  );
  expect(changed.sort()).toEqual(['__doodles:watch-canonical', '__doodles:watch-meta']);
  expect(after['__doodles:watch-canonical']).toEqual(
    before['__doodles:watch-canonical'].filter((row) => !row.includes('3mfx5rno7fc2b')),
  );
  for (const [id, row] of Object.entries(before['__doodles:watch-meta'])) {
    const { classified_at: _, ...meta } = JSON.parse(row);
    expect(JSON.parse(after['__doodles:watch-meta'][id])).toMatchObject(
      id === '3mfx5rno7fc2b' ? { kind: 'event' } : meta,
    );
  }
  expect(ids(await it.collection.unclassified(9))).toEqual(['3mi3mya7dv22b']);
  expect(await it.collection.audit(9)).toEqual([]);
});

test('clearing an old override restores the verdict, or queues the post if the override had replaced it', async () => {
  await loadLegacyDatabase(it.redis);
  await it.collection.upgrade();
  await it.redis.del('__doodles:watch-overrides');
  await it.collection.applyEdits();
  expect((await it.collection.post('3mfx5rno7fc2b')).meta).toMatchObject({ brand: 'Rolex' });
  expect((await it.collection.post('3mdsol352vk2b')).meta).not.toHaveProperty('product_url');
  expect(ids(await it.collection.unclassified(9))).toContain('3mer4gv5l4k2b');
});

test('an interrupted opening is finished by the next, and a finished one is not repeated', async () => {
  const rows = Array.from({ length: 2500 }, (_, at) => entry(`p${Math.floor(at / 3)}`, { image: at % 3 }));
  await it.redis.lpush(MAIN, ...rows);
  const interrupt = () => {
    throw new Error('killed');
  };
  await expect(it.collection.upgrade({ onProgress: interrupt })).rejects.toThrow('killed');
  await it.collection.upgrade();
  expect((await it.collection.entries({}, ALL)).total).toBe(2500);
  await it.collection.store([incoming('ours')]);
  expect(await it.collection.upgrade({ onProgress: interrupt })).toEqual({ imported: 0, unreadable: 0 });
});

test('what the old listener adds after a rollback is picked up, with its verdict', async () => {
  await loadLegacyDatabase(it.redis);
  await it.collection.upgrade();
  await it.redis.lpush(MAIN, entry('rolledback'));
  await it.redis.hset('__doodles:watch-meta', 'rolledback', '{"kind":"event","confidence":0.8}');
  // A write of ours in between must not hide that the lists have changed.
  await it.collection.store([incoming('ours', { day: 300 })]);
  expect(await it.collection.upgrade()).toMatchObject({ imported: 1 });
  expect((await it.collection.post('rolledback')).meta.kind).toBe('event');
});

test('corrupt rows are reported, skipped and kept', async () => {
  const rows = [entry('good'), '{"uri": "at://half', 'null', entry('bare', { imageUrls: [] })];
  await it.redis.rpush(MAIN, ...rows);
  await it.redis.hset('__doodles:watch-meta', 'good', 'nonsense');
  const problems = [];
  expect(await it.collection.upgrade({ onProblem: (text) => problems.push(text) })).toEqual({
    imported: 1,
    unreadable: 4,
  });
  expect(problems).toContainEqual(expect.stringContaining('all-doodles:posts [3]: imageUrls'));
  expect(await it.redis.lrange(MAIN, 0, -1)).toEqual(rows);
  expect(await it.redis.hget('__doodles:watch-meta', 'good')).toBe('nonsense');
});

test("the README's layout opens, with posts that stand only in a user's list", async () => {
  await it.redis.hset('__doodles:users', 'ann.test', 'artist');
  await it.redis.rpush(MAIN, entry('both'));
  await it.redis.rpush('artist:posts', entry('both'), entry('mapped'));
  await it.redis.rpush('user-ann.test:posts', entry('fallback'));
  await it.redis.rpush('blog:posts', 'not ours');
  expect(await it.collection.upgrade()).toEqual({ imported: 3, unreadable: 0 });
  expect(await it.collection.handles()).toEqual(['ann.test']);
  expect([await it.redis.llen(MAIN), await it.redis.llen('handle:ann.test:posts')]).toEqual([3, 3]);

  await it.collection.remove(['both'], 'test');
  expect(await it.redis.lrange('artist:posts', 0, -1)).toEqual([entry('mapped')]);
});

test("an author's list of positions becomes a list of URIs", async () => {
  await it.redis.rpush(MAIN, entry('b', { createdAt: '2026-02-01T00:00:00Z' }), entry('a'));
  await it.redis.rpush('handle:ann.test:posts', 0, 1);
  await it.collection.upgrade();
  const uris = await it.redis.lrange('handle:ann.test:posts', 0, -1);
  expect(await it.redis.mget(uris.map((uri) => `post:${uri}`))).toEqual(await it.redis.lrange(MAIN, 0, -1));
});

test('a renamed author is one author, under the newer handle', async () => {
  await it.redis.rpush(
    MAIN,
    entry('new', { handle: 'anna.test', createdAt: '2026-02-01T00:00:00Z' }),
    entry('old'),
  );
  await it.collection.upgrade();
  expect((await it.collection.post('old')).author.handle).toBe('anna.test');
  expect(await it.collection.author('ann.test')).toMatchObject({ handle: 'anna.test' });
});

test('a date in the future pins nothing on top', async () => {
  await it.redis.rpush(
    MAIN,
    entry('c', { createdAt: '2026-02-01T00:00:00Z' }),
    entry('b', { createdAt: '2999-01-01T00:00:00Z' }),
    entry('a'),
  );
  await it.collection.upgrade();
  expect(ids(await it.collection.page({}, ALL))).toEqual(['c', 'b', 'a']);
});

test('unused fields and a moderated picture survive a refresh, however the row was spelled', async () => {
  await it.redis.rpush(MAIN, JSON.stringify(JSON.parse(entry('a', { image: 1, likes: 7 })), null, 2));
  await it.collection.upgrade();
  await it.collection.store([incoming('a', { pictures: 2, facets: [] })]);
  expect((await it.redis.lrange(MAIN, 0, -1)).map((row) => JSON.parse(row))).toMatchObject([
    { uri: expect.stringMatching(/a#image1$/), likes: 7, facets: [] },
  ]);
});

test('data in a later format is refused by name', async () => {
  await it.redis.set('wristcheck:format', 99);
  await expect(it.collection.upgrade()).rejects.toThrow(/format 99/);
});
