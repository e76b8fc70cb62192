import { randomUUID } from 'node:crypto';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { Jetstream } from '../../../lib/bluesky/jetstream.ts';
import { POSTS, selfLabels } from '../../support/bluesky/world.ts';
import { signUp } from '../../support/sign-up.ts';
import { clientFor } from './client-for.ts';

/**
 * What the product assumes of Bluesky. The stand-in and the real servers both pass these.
 * `network()` gives `{env, settle(), moderate(subject, label)}`.
 */
export function contractCases(network) {
  let ann;
  let client;
  const newTag = () => `tag${randomUUID().slice(0, 8)}`;
  async function viewOf({ uri }) {
    await network().settle();
    return (await client.getPosts([uri]))[0];
  }

  beforeAll(async () => {
    ann = await signUp(network(), 'ann');
    client = clientFor({ ...network().env, ...(await signUp(network(), 'bot')).login });
  });

  test('a post comes with its author, facets, and pictures that load', async () => {
    const post = await ann.post('Señal ⌚ #WristCheck', { pictures: 2, alt: 'A diver' });
    const view = await viewOf(post);
    expect(view).toMatchObject({
      cid: post.cid,
      author: { did: ann.did, handle: ann.handle, displayName: '' },
      facets: [{ index: { byteStart: 11, byteEnd: 22 }, features: [{ tag: 'WristCheck' }] }],
      pictures: Array(2).fill({ alt: 'A diver', aspectRatio: { width: 4, height: 3 } }),
      labels: [],
      sortAt: Date.parse(post.record.createdAt),
    });
    expect((await fetch(view.pictures[0].thumb)).headers.get('content-type')).toMatch(/^image\//);
  });

  test('a gallery shows its first ten pictures, with thumbnails', async () => {
    const { pictures } = await viewOf(await ann.post('A dozen', { pictures: 12 }));
    expect(pictures.map(({ thumb }) => thumb)).toEqual(
      Array(10).fill(expect.stringContaining('feed_thumbnail')),
    );
  });

  test('pictures beside a quote are the author’s own, and those inside it are not', async () => {
    const { uri, cid, record } = await ann.post('Quoted');
    const quote = { $type: 'app.bsky.embed.record', record: { uri, cid } };
    const both = { $type: 'app.bsky.embed.recordWithMedia', record: quote, media: record.embed };
    expect((await viewOf(await ann.post('Look', { embed: quote }))).pictures).toHaveLength(0);
    expect((await viewOf(await ann.post('Mine too', { embed: both }))).pictures).toHaveLength(1);
  });

  test('a post dated in the future sorts at the time it was first seen', async () => {
    const view = await viewOf(await ann.post('From 2099', { createdAt: '2099-01-01T00:00:00.000Z' }));
    expect(view.sortAt).toBeLessThanOrEqual(Date.now());
  });

  test('labels of the author and of moderators, on the post and on the account, all show', async () => {
    const bob = await signUp(network(), 'bob');
    const post = await bob.post('Labelled', { labels: ['nudity'] });
    await bob.agent.upsertProfile(() => ({ labels: selfLabels(['!no-unauthenticated']) }));
    await network().moderate(post.uri, 'porn');
    await network().moderate(bob.did, 'spam');
    expect(new Set((await viewOf(post)).labels)).toEqual(
      new Set(['nudity', '!no-unauthenticated', 'porn', 'spam']),
    );
  });

  test('search pages from the newest post to an empty page', async () => {
    const q = `#${newTag()}`;
    const posts = [];
    for (const n of [1, 2, 3]) posts.unshift((await ann.post(`${n} ${q}`)).uri);
    await network().settle();
    const first = await client.searchPosts({ q, limit: 2 });
    const second = await client.searchPosts({ q, limit: 2, cursor: first.cursor });
    expect([...first.posts, ...second.posts].map(({ uri }) => uri)).toEqual(posts);
    const third = second.cursor
      ? await client.searchPosts({ q, limit: 2, cursor: second.cursor })
      : { posts: [] };
    expect(third).toEqual({ posts: [] });
  });

  test('a deleted post is left out without a word, and its record is not found', async () => {
    const [kept, deleted] = [await ann.post('Kept'), await ann.post('Deleted')];
    await ann.agent.deletePost(deleted.uri);
    await network().settle();
    expect((await client.getPosts([kept.uri, deleted.uri])).map(({ uri }) => uri)).toEqual([kept.uri]);
    expect(await client.postExists(ann.did, deleted.rkey)).toBe(false);
    expect(await client.postExists(ann.did, kept.rkey)).toBe(true);
  });

  test('asking again, with a parameter that gets past a cache, gives the same post', async () => {
    const { uri } = await ann.post('Once more');
    await network().settle();
    expect(await client.getPosts([uri], { again: true })).toMatchObject([{ uri }]);
  });

  test('more than 25 posts in one call are refused', async () => {
    const uris = Array.from({ length: 26 }, (_, n) => `at://${ann.did}/${POSTS}/${n}`);
    await expect(client.getPosts(uris)).rejects.toMatchObject({ status: 400 });
  });

  test('a deactivated account’s posts go, and come back with it', async () => {
    const cy = await signUp(network(), 'cy');
    const post = await cy.post('Now you see me');
    await cy.agent.com.atproto.server.deactivateAccount({});
    expect(await viewOf(post)).toBeUndefined();
    expect(await client.isAccountInactive(cy.did)).toBe(true);
    await cy.agent.com.atproto.server.activateAccount();
    expect(await viewOf(post)).toBeDefined();
    expect(await client.isAccountInactive(cy.did)).toBe(false);
  });

  test('a new handle shows on old posts, and the old one no longer resolves', async () => {
    const dee = await signUp(network(), 'dee');
    const post = await dee.post('Before the rename');
    await dee.agent.updateHandle({ handle: `new-${dee.handle}` });
    expect((await viewOf(post)).author.handle).toBe(`new-${dee.handle}`);
    expect(await client.resolveHandle(`new-${dee.handle}`)).toBe(dee.did);
    expect(await client.resolveHandle(dee.handle)).toBeNull();
  });

  test('an author’s feed holds their posts, newest first', async () => {
    const eve = await signUp(network(), 'eve');
    const posts = [await eve.post('One'), await eve.post('Two')];
    await network().settle();
    expect((await client.authorPosts(eve.did)).posts.map(({ uri }) => uri)).toEqual([
      posts[1].uri,
      posts[0].uri,
    ]);
  });

  test('a wrong password is refused with the cause and the cure', async () => {
    const refused = clientFor({ ...network().env, ...ann.login, BLUESKY_PASS: 'not-the-password' });
    await expect(refused.agent()).rejects.toThrow(/BLUESKY_PASS was refused for ann-.*App passwords/);
  });

  test('a saved session works without the password, and tokens that cannot be verified do not', async () => {
    const saved = {};
    await clientFor({ ...network().env, ...ann.login }, { saved }).agent();
    const withoutPassword = { ...network().env, ...ann.login, BLUESKY_PASS: 'not-the-password' };
    expect((await clientFor(withoutPassword, { saved }).agent()).did).toBe(ann.did);
    saved.json = JSON.stringify({ ...JSON.parse(saved.json), accessJwt: 'a.b.c', refreshJwt: 'a.b.c' });
    await expect(clientFor(withoutPassword, { saved }).agent()).rejects.toThrow(/was refused/);
  });

  test('the stream tells of a post, its edit and its delete, a rename and a deactivation, in order', async () => {
    const fay = await signUp(network(), 'fay');
    await network().settle();
    const told = [];
    const stream = new Jetstream({
      urls: [network().env.BLUESKY_JETSTREAM_URL],
      filter: { wantedCollections: [POSTS], wantedDids: [fay.did] },
      logger: console,
      onEvents: async (events) => void told.push(...events),
    });
    onTestFinished(() => stream.stop());
    await expect.poll(() => stream.host).not.toBeNull();

    const { uri, rkey, record } = await fay.post('Hello');
    await fay.agent.com.atproto.repo.putRecord({
      repo: fay.did,
      collection: POSTS,
      rkey,
      record: { ...record, text: 'Hi' },
    });
    await fay.agent.deletePost(uri);
    await fay.agent.updateHandle({ handle: `new-${fay.handle}` });
    await fay.agent.com.atproto.server.deactivateAccount({});
    await expect
      .poll(() => told.slice(-5))
      .toMatchObject([
        { commit: { operation: 'create', rkey, record: { text: 'Hello', embed: { images: [{}] } } } },
        { commit: { operation: 'update', rkey, record: { text: 'Hi' } } },
        { commit: { operation: 'delete', rkey } },
        { kind: 'identity' },
        { account: { active: false, status: 'deactivated' } },
      ]);
  });
}
