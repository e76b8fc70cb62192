import { expect, onTestFinished, test } from 'vitest';
import { ingestKeys } from '../../../lib/ingest/deps.ts';
import { selfLabels } from '../../support/bluesky/world.ts';
import { useRig } from './rig.ts';

const rig = useRig();
const ANONYMOUS = { BLUESKY_IDENT: undefined, BLUESKY_PASS: undefined };
const shows = (words) => expect.poll(async () => (await rig.shown()).sort()).toEqual(words);

async function following(env) {
  const ingest = rig.open({ ...ANONYMOUS, ...env });
  return Object.assign(await rig.follow(ingest), { ingest });
}

test('with no account, tagged photos arrive live, and only they are fetched', async () => {
  const { ingest } = await following();
  rig.bluesky.post('ann.test', 'untagged');
  rig.bluesky.post('ann.test', 'longer #WristCheckers');
  rig.post('words', { pictures: 0 });
  rig.post('adult', { labels: ['porn'] });
  const wanted = [
    rig.post('plain'),
    rig.post('facetless', { facets: undefined }),
    rig.bluesky.post('ann.test', 'field', { tags: ['WRISTCHECK'], pictures: 6 }),
  ];
  await shows(['facetless', 'field', 'plain']);
  const fetched = rig.bluesky.requests.flatMap(({ params }) => params.getAll('uris'));
  expect(fetched).toEqual(wanted.map(({ uri }) => uri));
  await expect
    .poll(() => ingest.status())
    .toMatchObject({
      lastSuccessAt: expect.any(String),
      jetstream: { host: new URL(rig.bluesky.jetstream.url).host, waiting: 0 },
    });
});

test('a label that only the AppView knows keeps a live post out', async () => {
  await following();
  rig.bluesky.label(rig.bluesky.account('bob.test').did, '!no-unauthenticated');
  rig.post('shy', { by: 'bob.test' });
  rig.post('open');
  await shows(['open']);
});

test('a post is asked for until the AppView has it, also across a restart', async () => {
  const first = await following();
  rig.bluesky.unindexed.add(rig.post('lagging').uri);
  await expect.poll(() => rig.bluesky.calls('getPosts').length).toBeGreaterThan(1);
  await first.stop();
  // Nothing is replayed, so only the saved list can bring it.
  await rig.redis.client.del('wristcheck:jetstream-cursor');
  await following();
  rig.bluesky.unindexed.clear();
  await shows(['lagging']);
});

test('a post is asked for again at a new URL, so that a cached answer does not hold it back', async () => {
  await following();
  const cache = new Map();
  rig.bluesky.route('app.bsky.feed.getPosts', (call, getPosts) => {
    if (!cache.has(`${call.params}`)) cache.set(`${call.params}`, getPosts(call));
    return cache.get(`${call.params}`);
  });
  rig.bluesky.unindexed.add(rig.post('lagging').uri);
  await expect.poll(() => cache.size).toBeGreaterThan(0);
  rig.bluesky.unindexed.clear();
  await shows(['lagging']);
});

test('1,000 posts that never appear cost five calls a second, and a real one does not wait behind them', async () => {
  await following();
  for (const { uri } of rig.series('ghost', 1000)) rig.bluesky.unindexed.add(uri);
  const { uri } = rig.post('real');
  rig.bluesky.unindexed.add(uri);
  const calls = () => rig.bluesky.calls('getPosts');
  // Calls count from when the stream has told of it, however long that took.
  await expect
    .poll(() => rig.redis.client.hexists(ingestKeys('').pendingPosts, uri), { timeout: 50_000 })
    .toBe(1);
  const before = calls().length;
  await expect.poll(() => calls().some(({ params }) => params.getAll('uris').includes(uri))).toBe(true);
  rig.bluesky.unindexed.delete(uri);
  await shows(['real']);
  // One round of them all takes 40 calls.
  expect(calls().length - before).toBeLessThan(20);
  await expect.poll(() => calls().length).toBeGreaterThan(5);
  expect(calls()[5].at - calls()[0].at).toBeGreaterThanOrEqual(990);
});

test.each(['down', 'nonsense', 'empty', '429'])(
  'posts that come while the AppView is %s are not lost',
  async (kind) => {
    await following();
    rig.bluesky.fault(kind);
    rig.post('patient');
    await expect.poll(() => rig.bluesky.calls('getPosts').length).toBeGreaterThan(0);
    rig.bluesky.fault(null);
    await shows(['patient']);
  },
);

test('a restart resumes from the cursor: what was posted and deleted meanwhile is caught up', async () => {
  const first = await following();
  const doomed = rig.post('doomed');
  await shows(['doomed']);
  await first.stop();
  rig.bluesky.delete(doomed.uri);
  rig.post('missed');
  await following();
  await shows(['missed']);
});

test('a delete erases the post even while the AppView is down, and the next post of its watch takes its place', async () => {
  await following();
  const [first, second] = rig.series('p', 2);
  await shows(['p0', 'p1']);
  const watch = { brand: 'Tudor', model: 'Pelagos', confidence: 1, classified_at: new Date().toISOString() };
  await rig.collection.recordVerdicts([
    { id: first.rkey, verdict: { ...watch, kind: 'unique-watch', references_post_id: null } },
    { id: second.rkey, verdict: { ...watch, kind: 'follow-on', references_post_id: first.rkey } },
  ]);
  rig.bluesky.fault('down');
  rig.bluesky.delete(first.uri);
  await shows(['p1']);
  expect(await rig.collection.inspect(first.rkey)).toMatchObject({ erased: 'deleted', post: null });
  expect((await rig.collection.canonical({ offset: 0, limit: 5 })).items).toMatchObject([
    { post_id: second.rkey },
  ]);
});

test('deleting a post with a copied record key leaves the original', async () => {
  await following();
  const { rkey } = rig.post('original');
  await shows(['original']);
  rig.bluesky.delete(rig.bluesky.post('bob.test', 'copy', { rkey }).uri);
  rig.post('later');
  await shows(['later', 'original']);
});

test('a post that is deleted while it is staged is never stored', async () => {
  const staged = rig.post('staged');
  const ingest = rig.open();
  await ingest.search();
  await rig.follow(ingest);
  rig.bluesky.delete(staged.uri);
  await expect.poll(() => ingest.staged()).toEqual([]);
  await ingest.storeStaged();
  expect(await rig.shown()).toEqual([]);
});

test('a post that is deleted while it is being fetched is never stored', async () => {
  const { ingest } = await following();
  rig.bluesky.route('app.bsky.feed.getPosts', async (call, getPosts) => {
    const answer = getPosts(call);
    if (answer.posts[0]?.record.text.startsWith('regretted')) {
      rig.bluesky.delete(answer.posts[0].uri);
      while ((await ingest.status()).jetstream.waiting > 0);
      rig.post('later');
    }
    return answer;
  });
  rig.post('regretted');
  await shows(['later']);
});

test('an edit changes the text, a self-label hides the post, and taking it off restores it', async () => {
  await following();
  const { uri } = rig.post('before');
  await shows(['before']);
  rig.bluesky.edit(uri, { text: 'after #WristCheck', facets: [] });
  await shows(['after']);
  rig.bluesky.edit(uri, { labels: selfLabels(['nudity']) });
  await shows([]);
  rig.bluesky.edit(uri, { labels: undefined });
  await shows(['after']);
});

test('a deactivated account leaves at once, a lagging AppView does not bring it back, and reactivation does', async () => {
  const { ingest } = await following();
  const { did } = rig.post('ann');
  rig.post('bob', { by: 'bob.test' });
  await shows(['ann', 'bob']);
  rig.bluesky.emit({ did, kind: 'account', account: { active: false, status: 'deactivated' } });
  await shows(['bob']);
  await ingest.recheck();
  expect(await rig.shown()).toEqual(['bob']);
  rig.bluesky.setActive(did, true);
  await shows(['ann', 'bob']);
});

test('a deleted account’s posts are erased', async () => {
  await following();
  const { did, rkey } = rig.post('gone');
  await shows(['gone']);
  rig.bluesky.setActive(did, false, 'deleted');
  await expect.poll(() => rig.collection.inspect(rkey)).toMatchObject({ erased: 'deleted', post: null });
});

test('an author who hides from logged-out readers leaves, and returns when they stop', async () => {
  await following();
  const [{ did }] = rig.series('p', 2);
  await shows(['p0', 'p1']);
  rig.bluesky.setProfile(did, { labels: selfLabels(['!no-unauthenticated']) });
  await shows([]);
  rig.bluesky.setProfile(did, { displayName: 'Ann' });
  await shows(['p0', 'p1']);
  expect((await rig.collection.author(did)).displayName).toBe('Ann');
});

test('a new handle is taken from the AppView, however late, and never from the event', async () => {
  await following();
  const { did } = rig.post('mine');
  await shows(['mine']);
  const asked = rig.bluesky.calls('getPosts').length;
  rig.bluesky.emit({ did, kind: 'identity', identity: { handle: 'famous.example.com' } });
  await expect.poll(() => rig.bluesky.calls('getPosts').length).toBeGreaterThan(asked + 1);
  expect((await rig.collection.author(did)).handle).toBe('ann.test');

  rig.bluesky.account(did, { handle: 'ann.example.com' });
  await expect.poll(() => rig.collection.author('ann.test')).toMatchObject({ handle: 'ann.example.com' });
});

test('the stream is narrowed to the watched accounts, and a handle that nobody has is named', async () => {
  const { did } = rig.bluesky.account('ann.test');
  await following({ HANDLES_TO_WATCH: 'ann.test, typo.test' });
  expect(rig.bluesky.jetstream.subscriptions[0].getAll('wantedDids')).toEqual([did]);
  expect(rig.log.join()).toContain('No Bluesky account has the handle typo.test');
});

test('a first start misses nothing that is posted before it has connected, and replays nothing older', async () => {
  rig.bluesky.jetstream.fault('early');
  rig.post('older');
  await new Promise((resolve) => setTimeout(resolve, 10));
  rig.bluesky.route('com.atproto.identity.resolveHandle', (call, earlier) => {
    rig.post('meanwhile');
    return earlier(call);
  });
  await following({ HANDLES_TO_WATCH: 'ann.test' });
  await shows(['meanwhile']);
});

test('while handles cannot be looked up, the stream is wide and still only watched accounts get in', async () => {
  rig.bluesky.fault('502', { only: 'resolveHandle' });
  await following({ HANDLES_TO_WATCH: 'ann.test' });
  rig.post('stranger', { by: 'bob.test' });
  rig.post('watched');
  await shows(['watched']);
});

test('malformed events and records do not stop the stream', async () => {
  await following();
  rig.bluesky.jetstream.fault('nonsense');
  const { did, value } = rig.post('good');
  const commit = { operation: 'create', collection: 'app.bsky.feed.post', rkey: 'a' };
  for (const record of [null, 'text', { embed: 1, text: 7, facets: 'x' }]) {
    rig.bluesky.emit({ did, kind: 'commit', commit: { ...commit, record } });
  }
  for (const bad of ['not a did', 'did:plc:', 'did:plc:a%'])
    rig.bluesky.emit({ did: bad, kind: 'commit', commit: { ...commit, record: value } });
  rig.post('next');
  await shows(['good', 'next']);
});

test('a post that the AppView chokes on does not hold up the others', async () => {
  await following();
  const poison = rig.post('poison');
  rig.bluesky.route('app.bsky.feed.getPosts', (call, getPosts) => {
    if (call.params.getAll('uris').includes(poison.uri)) throw new Error('Cannot hydrate');
    return getPosts(call);
  });
  rig.post('innocent');
  await shows(['innocent']);
});

test('of two replicas one follows, and the other takes over when it stops', async () => {
  const first = await following();
  const second = rig.open(ANONYMOUS).follow();
  onTestFinished(() => second.stop());
  rig.post('one');
  await shows(['one']);
  expect(rig.bluesky.jetstream.subscriptions).toHaveLength(1);
  await first.stop();
  rig.post('two');
  await shows(['one', 'two']);
});

test('a stream that is down shows in the status, until it is back', async () => {
  const { ingest } = await following();
  rig.bluesky.jetstream.fault('down');
  await expect.poll(async () => (await ingest.status()).error).toMatch(/^Jetstream at .* failed/);
  rig.post('meanwhile');
  rig.bluesky.jetstream.fault(null);
  await shows(['meanwhile']);
  await expect.poll(async () => (await ingest.status()).error).toBeNull();
});
