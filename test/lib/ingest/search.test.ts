import fc from 'fast-check';
import { expect, test } from 'vitest';
import { loadLegacyDatabase } from '../../support/legacy.ts';
import { beat, minutesAgo, useRig } from './rig.ts';

const rig = useRig();
const SEARCH = 'app.bsky.feed.searchPosts';

/** Ingest after a first run, two days ago. */
async function running(env) {
  rig.post('first', { createdAt: minutesAgo(2880) });
  const ingest = rig.open(env);
  await beat(ingest);
  return ingest;
}

async function catchUp(ingest) {
  const counts = [];
  for (let more = true; more && counts.length < 50; ) {
    const found = await beat(ingest);
    counts.push(found.ids.length);
    more = found.more;
  }
  return counts;
}

test('search stages posts, and nothing shows until their ids are stored', async () => {
  const [older, newer] = rig.series('p', 2);
  const judged = [];
  const storeClassified = (posts) => {
    judged.push(...posts.map(({ uri }) => uri));
    return rig.collection.store(posts);
  };
  const ingest = rig.open({}, { storeClassified });
  expect(await ingest.search()).toEqual({ ids: [older.rkey, newer.rkey], more: false });
  expect(await rig.shown()).toEqual([]);

  expect(await ingest.store([older.rkey, 'invented'])).toEqual([
    { id: older.rkey, outcome: 'stored' },
    { id: 'invented', outcome: 'unknown' },
  ]);
  expect(await ingest.store([older.rkey])).toEqual([{ id: older.rkey, outcome: 'unchanged' }]);
  expect(judged).toEqual([older.uri]);

  await rig.open().storeStaged();
  expect(await rig.shown()).toEqual(['p1', 'p0']);
});

test('a classifier that fails loses no post', async () => {
  rig.post('kept');
  await beat(rig.open({}, { storeClassified: () => Promise.reject(new Error('broken')) }));
  expect(await rig.collection.backlog()).toMatchObject({ unclassified: 1 });
  expect(await rig.shown()).toEqual(['kept']);
});

test('the first run takes the latest batch and says how to backfill; a quiet beat then changes nothing', async () => {
  rig.series('p', 60, { step: 60 });
  const ingest = rig.open();
  expect((await beat(ingest)).ids).toHaveLength(25);
  expect(rig.log.join()).toContain('wristcheck backfill --since');

  const version = await rig.collection.version();
  expect(await beat(ingest)).toEqual({ ids: [], more: false });
  expect(await rig.collection.version()).toBe(version);
  expect(rig.bluesky.calls('searchPosts')).toHaveLength(2);
});

test('a first run that fails is still the first run next time', async () => {
  rig.series('p', 60, { step: 60 });
  const ingest = rig.open();
  rig.bluesky.fault('502', { only: 'searchPosts', times: 1 });
  expect((await beat(ingest)).error).toContain('502');
  expect((await beat(ingest)).ids).toHaveLength(25);
});

test('after a first run that found nothing, a burst is read whole', async () => {
  const ingest = rig.open();
  await beat(ingest);
  rig.series('p', 80, { step: 30 });
  expect((await beat(ingest)).ids).toHaveLength(80);
});

test('a post that search indexes nine minutes late is found behind pages of known ones', async () => {
  const ingest = await running();
  const late = rig.post('late', { createdAt: minutesAgo(9) });
  rig.bluesky.unsearchable.add(late.uri);
  rig.series('p', 70, { step: 0.1 });
  await beat(ingest);
  rig.bluesky.unsearchable.clear();
  expect((await beat(ingest)).ids).toEqual([late.rkey]);
});

test('a burst is caught up over several beats, and only new posts count toward the limit', async () => {
  const ingest = await running({ POSTS_PER_BEAT: '40', SEARCH_BATCH_SIZE: '15' });
  rig.series('text', 100, { step: 0.05, pictures: 0 });
  rig.series('p', 130, { step: 0.05 });
  expect(await catchUp(ingest)).toEqual([40, 40, 40, 10]);
  expect(await rig.shown()).toHaveLength(131);
  expect(rig.bluesky.calls('searchPosts').at(-1).params.get('limit')).toBe('15');
});

test('while a burst is caught up its posts are not read again, and one indexed late is found after it', async () => {
  const ingest = await running({ POSTS_PER_BEAT: '100' });
  const late = rig.post('late', { createdAt: minutesAgo(11.01) });
  rig.bluesky.unsearchable.add(late.uri);
  rig.series('p', 380, { end: 10, step: 0.02 });
  await beat(ingest);
  rig.bluesky.unsearchable.clear();
  // This moves the usual overlap past the late post.
  rig.post('fresh');
  const before = rig.bluesky.calls('searchPosts').length;
  await catchUp(ingest);
  const limits = rig.bluesky.calls('searchPosts').map(({ params }) => params.get('limit'));
  expect(limits.slice(before).filter((limit) => limit === '25')).toHaveLength(3);
  expect(limits.at(-1)).toBe('100');
  expect((await beat(ingest)).ids).toEqual([late.rkey]);
});

test('new posts do not wait behind a backlog', async () => {
  const ingest = await running({ POSTS_PER_BEAT: '30' });
  rig.series('old', 200, { end: 60, step: 5 });
  await beat(ingest);
  const fresh = rig.post('fresh');
  expect((await beat(ingest)).ids).toContain(fresh.rkey);
});

test('more posts in one instant than a beat takes are all read', async () => {
  const ingest = await running({ POSTS_PER_BEAT: '30' });
  rig.series('p', 100, { createdAt: minutesAgo(30) });
  await catchUp(ingest);
  expect(await rig.shown()).toHaveLength(101);
});

test.each(['down', '502', 'nonsense', 'empty'])(
  'search that goes %s half-way skips no post',
  async (kind) => {
    const ingest = await running();
    rig.series('p', 120, { step: 15 });
    rig.bluesky.fault(kind, { only: 'searchPosts', after: 2 });
    expect(await beat(ingest)).toMatchObject({ ids: { length: 50 }, more: true, error: expect.any(String) });
    await beat(ingest);
    expect((await ingest.status()).search).toMatchObject({ catchingUp: true, error: expect.any(String) });

    rig.bluesky.fault(null);
    await catchUp(rig.open());
    expect(await rig.shown()).toHaveLength(121);
    expect(await ingest.status()).toMatchObject({ error: null, search: { catchingUp: false } });
  },
);

test('a server that ignores `until` is caught up too', async () => {
  rig.bluesky.route(SEARCH, (call, search) => {
    call.params.delete('until');
    return search(call);
  });
  const ingest = await running({ POSTS_PER_BEAT: '50' });
  rig.series('p', 160, { step: 15 });
  expect(await catchUp(ingest)).toEqual([50, 50, 50, 10]);
});

test('paging that stops before the results do goes on by date', async () => {
  rig.bluesky.route(SEARCH, (call, search) => ({
    ...search(call),
    ...(call.params.has('cursor') && { cursor: undefined }),
  }));
  const ingest = await running();
  rig.series('p', 160, { step: 15 });
  expect((await beat(ingest)).ids).toHaveLength(160);
});

test('an empty page with a cursor is not the end, and endless ones do not hang the beat', async () => {
  const ingest = await running();
  rig.post('behind');
  let emptyPages = 3;
  rig.bluesky.route(SEARCH, (call, search) =>
    emptyPages-- > 0
      ? { posts: [], cursor: `${Date.now() + 1e6 + rig.bluesky.requests.length}__` }
      : search(call),
  );
  expect((await beat(ingest)).ids).toHaveLength(1);
  emptyPages = Number.POSITIVE_INFINITY;
  expect((await beat(ingest)).error).toContain('nothing new');
});

test('invalid posts do not sink their page', async () => {
  rig.post('valid');
  rig.bluesky.route(SEARCH, (call, search) => {
    const [post] = search(call).posts;
    const broken = [
      null,
      'text',
      { ...post, author: 7 },
      { ...post, uri: `${post.uri}x`, record: { createdAt: 'yesterday' } },
    ];
    return { posts: [...broken, post] };
  });
  await beat(rig.open());
  expect(await rig.shown()).toEqual(['valid']);
});

test('a post dated 2099 is pinned nowhere and moves no mark', async () => {
  const ingest = await running();
  const future = rig.post('future', { createdAt: '2099-01-01T00:00:00Z' });
  future.seenAt = Date.parse('2099-01-01');
  await beat(ingest);
  expect(Date.parse((await ingest.status()).search.newestAt)).toBeLessThan(Date.now() - 86_400_000);

  rig.series('p', 60, { end: 60 });
  await new Promise((resolve) => setTimeout(resolve, 5));
  rig.post('latest');
  await beat(ingest);
  const shown = await rig.shown();
  expect(shown).toHaveLength(63);
  expect(shown[0]).toBe('latest');
});

test('two authors’ posts with one record key are both stored', async () => {
  const { rkey } = rig.post('ann');
  rig.post('copycat', { by: 'bob.test', rkey });
  await beat(rig.open());
  expect((await rig.shown()).sort()).toEqual(['ann', 'copycat']);
});

test('a removed post and a blocked author’s posts are never staged again', async () => {
  const removed = rig.post('removed');
  const { did } = rig.post('pest', { by: 'pest.test' });
  const ingest = rig.open();
  await beat(ingest);
  await rig.collection.remove([removed.rkey], 'test');
  await rig.collection.exclude(did, 'blocked', 'test');
  rig.post('again', { by: 'pest.test' });
  expect((await beat(ingest)).ids).toEqual([]);
  expect(await rig.shown()).toEqual([]);
});

test('a watched account is followed through a rename, and whoever takes its handle is not', async () => {
  const env = { HANDLES_TO_WATCH: '@Ann.test' };
  const { did } = rig.post('before');
  rig.post('stranger', { by: 'bob.test' });
  await beat(rig.open(env));
  rig.bluesky.rename(did, 'ann.example.com');
  rig.post('after', { by: did });
  rig.post('squatter', { by: 'ann.test' });
  await beat(rig.open(env));
  expect((await rig.shown()).sort()).toEqual(['after', 'before']);
});

test('after a switch from rpj/watches, search goes back to its last post', async () => {
  await loadLegacyDatabase(rig.redis.client);
  await rig.collection.upgrade({});
  const last = await rig.collection.importedUpTo();
  for (let n = 1; n <= 70; n++)
    rig.post(`since${n}`, { createdAt: new Date(last + n * 3600_000).toISOString() });
  expect((await beat(rig.open())).ids).toHaveLength(70);
});

test.each([
  ['before', false],
  ['after', true],
])('search takes up at the newest post of a backup that is imported %s the first beat', async (_, beaten) => {
  await running();
  const backup = [];
  for await (const line of rig.collection.exportLines()) backup.push(line);
  expect(backup.join('')).toContain('"hashtags":["wristcheck"]');
  await rig.redis.client.flushall();
  rig.series('since', 60, { step: 30 });
  const ingest = rig.open();
  if (beaten) await beat(ingest);
  await rig.collection.importLines(backup);
  await catchUp(ingest);
  expect(await rig.shown()).toHaveLength(61);

  const searches = () => rig.bluesky.calls('searchPosts').length;
  const before = searches();
  await beat(ingest);
  expect(searches() - before).toBe(1);
});

test('with no login there is no search while Jetstream collects, and an anonymous one when it is off', async () => {
  rig.post('public');
  const anonymous = { BLUESKY_IDENT: undefined, BLUESKY_PASS: undefined };
  expect(await beat(rig.open(anonymous))).toEqual({ ids: [], more: false });
  expect(rig.bluesky.requests).toEqual([]);
  expect((await beat(rig.open({ ...anonymous, BLUESKY_JETSTREAM_URL: 'off' }))).ids).toHaveLength(1);
});

test('whatever the bursts, limits and failures, every post is stored in the end', async () => {
  const round = fc.record({
    posts: fc.nat(30),
    fault: fc.constantFrom(null, 'down', 'nonsense', 'empty'),
    after: fc.nat(4),
    limit: fc.integer({ min: 3, max: 30 }),
    batch: fc.integer({ min: 1, max: 12 }),
  });
  const property = fc.asyncProperty(fc.array(round, { minLength: 3, maxLength: 14 }), async (rounds) => {
    await rig.redis.client.flushall();
    rig.bluesky.records.clear();
    await running();
    let age = 2800;
    for (const { posts, fault, after, limit, batch } of rounds) {
      age -= posts * 4;
      rig.series('p', posts, { end: age, step: 4 });
      rig.bluesky.fault(fault, { only: 'searchPosts', after });
      await beat(rig.open({ POSTS_PER_BEAT: `${limit}`, SEARCH_BATCH_SIZE: `${batch}` }));
    }
    rig.bluesky.fault(null);
    await catchUp(rig.open());
    expect(await rig.shown()).toHaveLength(rig.bluesky.records.size);
  });
  await fc.assert(property, { seed: 3, numRuns: 6 });
});
