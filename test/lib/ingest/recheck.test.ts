import { afterEach, expect, test, vi } from 'vitest';
import { selfLabels } from '../../support/bluesky/world.ts';
import { useRig } from './rig.ts';

const rig = useRig();
afterEach(() => vi.useRealTimers());

async function holding(posts, env) {
  const ingest = rig.open(env);
  await ingest.collect(posts.map(({ uri }) => uri));
  return ingest;
}

function daysPass(days) {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * 86_400_000 });
}

test('a deleted post, a labelled post and a labelled author leave, and a lifted label restores', async () => {
  const [deleted, labelled, kept] = rig.series('p', 3);
  const spammer = rig.post('spam', { by: 'bob.test' });
  const ingest = await holding([deleted, labelled, kept, spammer]);
  rig.bluesky.delete(deleted.uri);
  rig.bluesky.label(labelled.uri, 'porn');
  rig.bluesky.label(spammer.did, '!hide');
  await ingest.recheck();
  expect(await rig.shown()).toEqual(['p2']);

  rig.bluesky.label(labelled.uri);
  await ingest.recheck();
  expect(await rig.shown()).toEqual(['p2', 'p1']);
});

test('stored posts leave when moderators find a scam or an impersonator', async () => {
  const posts = [rig.post('scam'), rig.post('fake', { by: 'bob.test' }), rig.post('honest')];
  const ingest = await holding(posts);
  rig.bluesky.label(posts[0].uri, 'scam');
  rig.bluesky.label(posts[1].did, 'impersonation');
  await ingest.recheck();
  expect(await rig.shown()).toEqual(['honest']);
});

test('the re-check rolls through a collection that is larger than a beat’s share', async () => {
  const posts = rig.series('p', 250);
  const ingest = await holding(posts, { POLLING_FREQ_SECONDS: '1' });
  for (const n of [10, 110, 210]) rig.bluesky.delete(posts[n].uri);
  const counts = [];
  for (const _ of [1, 2, 3]) {
    await ingest.recheck();
    counts.push((await rig.shown()).length);
  }
  expect(counts).toEqual([249, 248, 247]);

  rig.bluesky.delete(posts[0].uri);
  await ingest.recheck();
  expect(await rig.shown()).toHaveLength(246);
});

test.each(['empty', 'down', '502', 'nonsense'])('an AppView that is %s takes nothing away', async (kind) => {
  const ingest = await holding(rig.series('p', 40));
  await ingest.recheck();
  rig.bluesky.fault(kind);
  await ingest.recheck();
  await ingest.recheck();
  expect(await rig.shown()).toHaveLength(40);
  expect((await ingest.status()).recheck.error).toEqual(expect.any(String));

  rig.bluesky.fault(null);
  await ingest.recheck();
  expect((await ingest.status()).error).toBeNull();
});

test('an AppView that falls sick half-way, or for one answer, takes nothing away', async () => {
  const ingest = await holding(rig.series('p', 80));
  for (const times of [1, Number.POSITIVE_INFINITY]) {
    rig.bluesky.fault('empty', { only: 'getPosts', after: 1, times });
    await ingest.recheck();
    expect(await rig.shown()).toHaveLength(80);
  }
});

test('an AppView that has lost its records too is not believed about a whole collection', async () => {
  const ingest = await holding(rig.series('p', 8));
  rig.bluesky.records.clear();
  await ingest.recheck();
  expect(await rig.shown()).toHaveLength(8);
});

test('views that have lost their pictures take nothing away', async () => {
  const ingest = await holding(rig.series('p', 3));
  rig.bluesky.route('app.bsky.feed.getPosts', (call, getPosts) => ({
    posts: getPosts(call).posts.map((post) => ({ ...post, embed: undefined })),
  }));
  await ingest.recheck();
  expect(await rig.shown()).toHaveLength(3);
});

test('a real mass deletion is believed while one post is still there', async () => {
  const posts = rig.series('p', 80);
  const ingest = await holding(posts);
  for (const { uri } of posts.slice(1)) rig.bluesky.delete(uri);
  await ingest.recheck();
  expect(await rig.shown()).toEqual(['p0']);
});

test('the only post stays through an empty answer, and goes when its record is gone', async () => {
  const post = rig.post('only');
  const ingest = await holding([post]);
  rig.bluesky.fault('empty');
  await ingest.recheck();
  expect(await rig.shown()).toEqual(['only']);
  rig.bluesky.fault(null);
  rig.bluesky.delete(post.uri);
  await ingest.recheck();
  expect(await rig.shown()).toEqual([]);
});

test('the only author’s deactivation empties the gallery, and their return restores it with its overrides', async () => {
  const posts = rig.series('p', 30);
  const [{ did, rkey: id }] = posts;
  const ingest = await holding(posts);
  await rig.collection.setOverride([{ id, override: { kind: 'event' } }], 'test');
  rig.bluesky.setActive(did, false);
  await ingest.recheck();
  expect(await rig.shown()).toEqual([]);

  rig.bluesky.setActive(did, true);
  await ingest.recheck();
  expect(await rig.shown()).toHaveLength(30);
  expect((await rig.collection.post(id)).meta.kind).toBe('event');
});

test('thirty days of absence erase a post’s content, and its override outlasts that', async () => {
  const [away, kept] = rig.series('p', 2);
  const ingest = await holding([away, kept]);
  await rig.collection.setOverride([{ id: away.rkey, override: { kind: 'event' } }], 'test');
  rig.bluesky.unindexed.add(away.uri);
  await ingest.recheck();
  daysPass(29);
  await ingest.recheck();
  expect(await rig.collection.inspect(away.rkey)).toMatchObject({ erased: null, hiddenFor: ['absent'] });

  daysPass(2);
  rig.bluesky.fault('empty');
  await ingest.recheck();
  expect((await rig.collection.inspect(away.rkey)).erased).toBeNull();
  rig.bluesky.fault(null);
  await ingest.recheck();
  expect(await rig.collection.inspect(away.rkey)).toMatchObject({ erased: 'expired', post: null });

  rig.bluesky.unindexed.clear();
  await ingest.collect([away.uri]);
  expect((await rig.collection.post(away.rkey)).meta.kind).toBe('event');
});

test('a post that was withheld and then deleted is erased after thirty days too', async () => {
  const [post, kept] = rig.series('p', 2);
  const ingest = await holding([post, kept]);
  rig.bluesky.label(post.uri, 'porn');
  await ingest.recheck();
  rig.bluesky.delete(post.uri);
  await ingest.recheck();
  daysPass(31);
  await ingest.recheck();
  expect((await rig.collection.inspect(post.rkey)).erased).toBe('expired');
});

test('a rename, and a wish not to be shown to the logged-out, are noticed', async () => {
  const [ann, bob] = [rig.post('ann'), rig.post('bob', { by: 'bob.test' })];
  const ingest = await holding([ann, bob]);
  rig.bluesky.rename(ann.did, 'ann.example.com');
  rig.bluesky.setProfile(bob.did, { labels: selfLabels(['!no-unauthenticated']) });
  await ingest.recheck();
  expect(await rig.collection.author('ann.test')).toMatchObject({ handle: 'ann.example.com' });
  expect(await rig.shown()).toEqual(['ann']);
});

test('a change of hashtag or handles takes nothing away, but an edit that drops the tag does', async () => {
  const [edited, kept] = rig.series('p', 2);
  await holding([edited, kept]);
  await rig.open({ HASHTAG_TO_WATCH: 'other', HANDLES_TO_WATCH: 'bot.test' }).recheck();
  expect(await rig.shown()).toEqual(['p1', 'p0']);

  rig.bluesky.edit(edited.uri, { text: 'private now', facets: [] });
  await rig.open().recheck();
  await rig.open().recheck();
  expect(await rig.shown()).toEqual(['p1']);
});

test('a post that the AppView chokes on does not stop the round', async () => {
  const posts = rig.series('p', 150);
  const ingest = await holding(posts, { POLLING_FREQ_SECONDS: '1' });
  rig.bluesky.route('app.bsky.feed.getPosts', (call, getPosts) => {
    if (call.params.getAll('uris').includes(posts[30].uri)) throw new Error('Cannot hydrate');
    return getPosts(call);
  });
  rig.bluesky.delete(posts[110].uri);
  await ingest.recheck();
  await ingest.recheck();
  expect(await rig.shown()).toHaveLength(149);
});
