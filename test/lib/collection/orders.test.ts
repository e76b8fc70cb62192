import { afterEach, beforeEach, describe, expect, test } from 'vitest';
import { ALL, dump, ids, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const ANN = 'did:plc:ann';
const ROLEX = { brand: 'Rolex', model: 'Submariner' };
const SEIKO = { brand: 'Seiko', model: 'SKX007' };
const STEINHART = { brand: 'Steinhart', model: 'Ocean One' };
const DETAILS = { nickname: 'Bluey', reference: 'R-77', year: 1999, strap: 'Jubilee', notes: 'From grandad' };
const SECRET = 'Paid 3200';

const first = (name) => verdict('unique-watch', name);
const follows = (id, name = {}) => verdict('follow-on', { ...name, references_post_id: id });
const predict = (verdicts) =>
  it.collection.recordVerdicts(Object.entries(verdicts).map(([id, each]) => ({ id, verdict: each })));
const mark = (id, override) => it.collection.setOverride([{ id, override }], 'test');
const update = (id, patch) => it.collection.updateWatch(id, patch, 'test');
const postsOf = async (id) => (await it.collection.wearLog(id)).worn.map(({ postId }) => postId).join('');
const listed = async (query) => ids(await it.collection.watches({ ...ALL, ...query }));
const state = async () => ({
  posts: (await it.collection.page({}, ALL)).items,
  watches: (await it.collection.watches(ALL)).items,
});

// The Rolex is a, b and c. The Seiko is d, e and f. g is a family shot.
beforeEach(async () => {
  await it.collection.store([...'abcdefg'].map((id, day) => incoming(id, { day, pictures: 2 })));
  await predict({
    a: first(ROLEX),
    b: follows('a', ROLEX),
    c: follows('a', ROLEX),
    d: first(SEIKO),
    e: follows('d', SEIKO),
    f: follows('d', SEIKO),
    g: verdict('family', { members: ['e'] }),
  });
});

afterEach(async () => expect(await it.collection.reindex({ dryRun: true })).toMatchObject({ faults: 0 }));

test.each([
  ['a rename', (collection) => collection.updateWatch('a', STEINHART, 'test')],
  ['details', (collection) => collection.updateWatch('a', { ...DETAILS, status: 'sold' }, 'test')],
  ['a cover', (collection) => collection.updateWatch('a', { cover: { postId: 'c', position: 1 } }, 'test')],
  ['a merge', (collection) => collection.mergeWatches(['a', 'd'], 'test')],
  ['a merge into the later watch', (collection) => collection.mergeWatches(['a'], 'test', 'd')],
  ['a move', (collection) => collection.movePosts(['a', 'c'], 'd', 'test')],
  ['a move of every post', (collection) => collection.movePosts(['d', 'e', 'f'], 'a', 'test')],
  ['a new watch', (collection) => collection.movePosts(['a', 'e', 'g'], STEINHART, 'test')],
  ['a split', (collection) => collection.splitWatch('a', 'b', STEINHART, 'test')],
  ['adding to a family shot', (collection) => collection.addToFamilyShot('a', 'g', 'test')],
  ['taking out of a family shot', (collection) => collection.removeFromFamilyShot('d', 'g', 'test')],
])('%s is one audit entry and one undo, and reports exactly what it altered', async (_name, order) => {
  const before = await state();
  const change = await order(it.collection);
  const after = await state();
  for (const kind of ['posts', 'watches']) {
    const find = (list, id) => list[kind].find((each) => each.id === id) ?? null;
    const altered = [...new Set(ids([...before[kind], ...after[kind]]))]
      .map((id) => ({ id, before: find(before, id), after: find(after, id) }))
      .filter((each) => JSON.stringify(each.before) !== JSON.stringify(each.after));
    expect(ids(change[kind]).sort()).toEqual(ids(altered).sort());
    expect(change[kind]).toEqual(expect.arrayContaining(altered));
  }
  expect(after).not.toEqual(before);
  expect(ids(await it.collection.audit(9))).toEqual([change.entry]);

  await it.collection.setHero('f', 1, 'test');
  await it.collection.undo('test', { entry: change.entry });
  await it.collection.undo('test');
  expect(await state()).toEqual(before);
});

describe.each([
  ['is marked as family', (id) => mark(id, { kind: 'family' })],
  ['is removed', (id) => it.collection.remove([id], 'test')],
  ['is deleted', (id) => it.collection.erase([id], 'deleted')],
  ['is hidden', (id) => it.collection.hide([id], 'absent')],
])('when a first post %s', (_name, lose) => {
  test('its watch keeps its address, name and details', async () => {
    await update('a', {
      ...STEINHART,
      ...DETAILS,
      privateNotes: SECRET,
      cover: { postId: 'a', position: 1 },
    });
    await lose('a');
    await predict({ b: first(ROLEX), c: first(ROLEX) });
    expect(await it.collection.watch('a')).toMatchObject({
      id: 'a',
      ...STEINHART,
      ...DETAILS,
      postCount: 2,
      cover: { postId: 'b' },
    });
    expect(await it.collection.privateNotes('b')).toBe(SECRET);
  });

  test('a merge holds', async () => {
    await it.collection.mergeWatches(['a', 'd'], 'test');
    await lose('d');
    await lose('a');
    await predict({ e: first(SEIKO), f: follows('e', SEIKO) });
    expect(await postsOf('a')).toBe('bcef');
    expect(await it.collection.watch('d')).toMatchObject({ id: 'a', ...ROLEX });
  });
});

test('no prediction takes the last post of a watch that a person has described', async () => {
  await update('d', DETAILS);
  await predict({ d: follows('a', ROLEX) });
  expect(await postsOf('d')).toBe('def');
  await predict({ d: verdict('other'), e: verdict('other'), f: verdict('other') });
  expect(await it.collection.watch('d')).toMatchObject({ ...DETAILS, postCount: 1 });
});

test('an older post that arrives later joins a described watch, which keeps its id', async () => {
  await update('a', DETAILS);
  await it.collection.store([incoming('z', { day: -5 })]);
  await predict({ z: first(ROLEX), a: follows('z', ROLEX) });
  expect(await it.collection.watch('z')).toMatchObject({
    id: 'a',
    ...DETAILS,
    firstPostId: 'z',
    postCount: 4,
  });
});

test('a brand alone keeps the model', async () => {
  expect((await update('a', { brand: 'Tudor' })).watch).toMatchObject({
    brand: 'Tudor',
    model: 'Submariner',
  });
  await mark('d', { kind: 'unique-watch', brand: 'Seiko Prospex' });
  expect(await it.collection.watch('d')).toMatchObject({ brand: 'Seiko Prospex', model: 'SKX007' });
});

test('a move takes only its posts, and a watch whose id is taken gets a suffix', async () => {
  const { watch } = await it.collection.movePosts(['a'], STEINHART, 'test');
  expect(watch.id).toBe('a~2');
  expect([await postsOf('a'), await postsOf('a~2')]).toEqual(['bc', 'a']);
});

test('a watch whose posts are all moved takes its details, family shots and address along', async () => {
  await update('d', DETAILS);
  const renamed = await it.collection.movePosts(['d', 'e', 'f'], STEINHART, 'test');
  expect(renamed.watch).toMatchObject({ id: 'd', ...STEINHART, ...DETAILS });
  await it.collection.movePosts(['d', 'e', 'f'], 'a', 'test');
  await it.collection.erase(['d'], 'deleted');
  expect(await it.collection.watch('d')).toMatchObject({ id: 'a', ...DETAILS, postCount: 5 });
  expect(ids(await it.collection.familyShots('a', ALL))).toEqual(['g']);
});

test('marking the first post that is left of a merged watch renames all of it', async () => {
  await it.collection.mergeWatches(['a', 'd'], 'test');
  await it.collection.erase(['a', 'b', 'c', 'd'], 'deleted');
  await mark('e', { kind: 'unique-watch', ...STEINHART });
  expect(await it.collection.watch('a')).toMatchObject({ ...STEINHART, postCount: 2 });
});

test('a move to the watch that a post is in takes it out of the review queue', async () => {
  await predict({ a: { ...first(ROLEX), confidence: 0.2 }, b: { ...follows('a'), confidence: 0.2 } });
  await it.collection.movePosts(['a', 'b'], 'a', 'test');
  expect((await it.collection.reviewQueue(ALL)).total).toBe(0);
  expect(await postsOf('a')).toBe('abc');
});

test('a merge brings the details along, and clearing its row takes them back', async () => {
  await update('a', { notes: 'Mine', year: 2001 });
  await update('d', DETAILS);
  const { watch } = await it.collection.mergeWatches(['a', 'd'], 'test');
  expect(watch).toMatchObject({ nickname: 'Bluey', year: 2001, notes: 'Mine\n\nFrom grandad' });
  expect((await it.collection.post('g')).watchIds).toEqual(['a']);
  await mark('d', null);
  expect(await it.collection.watchesById(['a', 'd'])).toMatchObject([
    { nickname: null, notes: 'Mine' },
    DETAILS,
  ]);
  expect((await it.collection.post('g')).watchIds).toEqual(['d']);
});

test('a family shot is no wearing, and keeps the members that a person gave it', async () => {
  await it.collection.addToFamilyShot('a', 'g', 'test');
  await predict({ g: verdict('event') });
  expect((await it.collection.post('g')).watchIds).toEqual(['d', 'a']);
  expect(ids(await it.collection.familyShots('a', ALL))).toEqual(['g']);
  expect(await it.collection.watch('a')).toMatchObject({ postCount: 3, lastPostId: 'c' });
});

test('an undo by id is refused once the same detail has changed', async () => {
  const { entry } = await update('a', { strap: 'NATO' });
  await update('a', { year: 1999 });
  await update('a', { strap: 'Oyster' });
  await expect(it.collection.undo('test', { entry })).rejects.toThrow('changed since');
});

test.each([
  [(collection) => collection.updateWatch('nowhere', DETAILS, 'test'), /no watch nowhere/],
  [(collection) => collection.updateWatch('a', { brand: ' ' }, 'test'), /brand cannot be empty/],
  [(collection) => collection.updateWatch('a', { notes: 'x'.repeat(4001) }, 'test'), /notes may have 4000/],
  [(collection) => collection.updateWatch('a', { statusAt: '2026-02-30' }, 'test'), /must be a date/],
  [(collection) => collection.updateWatch('a', { cover: { postId: 'd' } }, 'test'), /d does not show Rolex/],
  [
    (collection) => collection.updateWatch('a', { cover: { postId: 'b', position: 2 } }, 'test'),
    /no image 3/,
  ],
  [(collection) => collection.mergeWatches(['a', 'b'], 'test'), /same watch already/],
  [(collection) => collection.movePosts(['d', 'bobs'], 'a', 'test'), /bobs is by another author/],
  [(collection) => collection.splitWatch('a', 'a', null, 'test'), /nothing would be left/],
  [(collection) => collection.splitWatch('a', 'e', null, 'test'), /e is not a post of Rolex/],
])('a wrong order changes nothing, and says why: %#', async (order, message) => {
  await it.collection.store([incoming('bobs', { by: 'bob' })]);
  const version = await it.collection.version();
  await expect(order(it.collection)).rejects.toThrow(message);
  expect(await it.collection.version()).toBe(version);
});

test('private notes are in no result, audit entry, index or rpj/watches key', async () => {
  const change = await update('a', { privateNotes: SECRET });
  expect(JSON.stringify([change, await state(), await it.collection.undoable()])).not.toContain(SECRET);
  const holders = Object.entries(await dump(it.redis)).filter((entry) =>
    /3200\b/.test(JSON.stringify(entry).replace(/\d{13}/g, '')),
  );
  expect(holders.map(([key]) => key).sort()).toEqual(['wristcheck:undo', 'wristcheck:watches']);
});

test.each([
  ['deletes its last post', (collection) => collection.erase(['a', 'b', 'c'], 'deleted')],
  ['has its posts removed', (collection) => collection.remove(['a', 'b', 'c'], 'ann', { byAuthor: true })],
  ['opts out', (collection) => collection.exclude(ANN, 'opted-out', 'ann')],
])("a watch's details are nowhere once its author %s", async (_name, leave) => {
  await update('a', { ...DETAILS, privateNotes: SECRET });
  await leave(it.collection);
  expect(await it.collection.watch('a')).toBeNull();
  expect(JSON.stringify(await dump(it.redis))).not.toMatch(/Paid|Bluey|grandad|Jubilee/i);
});

test('details outlast a block, a removal that is undone, and a deletion while another post is hidden', async () => {
  await update('a', DETAILS);
  await it.collection.exclude(ANN, 'blocked', 'test');
  await it.collection.undo('test');
  await it.collection.remove(['a', 'b', 'c'], 'test');
  await it.collection.undo('test');
  await it.collection.hide(['c'], 'absent');
  await it.collection.erase(['a', 'b'], 'deleted');
  await it.collection.store([incoming('c', { pictures: 2 })]);
  expect(await it.collection.watch('a')).toMatchObject({ ...DETAILS, postCount: 1 });
});

test('an edited caption is judged again, and a correction stays', async () => {
  await mark('f', { kind: 'event' });
  const edits = ['e', 'f'].map((id) => incoming(id, { pictures: 2, text: 'The Rolex, I mean' }));
  await it.collection.store(edits, (posts) => posts.map(({ id }) => ({ id, verdict: follows('a', ROLEX) })));
  expect(await postsOf('a')).toBe('abce');
  await it.collection.store([incoming('c', { pictures: 2, text: 'Other words' })]);
  expect(ids(await it.collection.unclassified(9))).toEqual(['c']);
});

test('the review queue has unidentified posts and sales with their suggestions, to its end', async () => {
  const suggestions = [{ watchId: 'a', ...ROLEX, confidence: 0.4 }];
  await predict({
    b: verdict('other', { unidentified: true, suggestions }),
    e: verdict('other', { sold: 'd' }),
  });
  const page = await it.collection.pageAfter({ review: true }, undefined, 1);
  expect(page).toMatchObject({ total: 2, items: [{ id: 'e', watchIds: [] }] });
  await mark('e', { kind: 'other' });
  expect((await it.collection.pageAfter({ review: true }, page.cursor, 1)).items).toMatchObject([
    { id: 'b', watchIds: [], meta: { unidentified: true, suggestions } },
  ]);
});

describe('with more watches, over two years', () => {
  beforeEach(async () => {
    await it.collection.store([
      incoming('h', { day: 400 }),
      incoming('i', { day: 401 }),
      incoming('j', { day: 402, by: 'bob' }),
    ]);
    await predict({ h: first({ brand: 'Émile' }), i: follows('a'), j: first({ brand: 'SEIKO' }) });
  });

  test('the box is sorted, filtered and paged', async () => {
    await update('h', { status: 'borrowed' });
    expect(await listed({ sort: 'worn' })).toEqual(['a', 'd', 'j', 'h']);
    expect(await listed({ sort: 'unworn' })).toEqual(['d', 'h', 'a', 'j']);
    expect(await listed({ sort: 'newest', did: ANN })).toEqual(['h', 'd', 'a']);
    expect(await listed({ sort: 'name' })).toEqual(['h', 'a', 'j', 'd']);
    expect(await listed({ sort: 'name', brand: 'seiko', did: ANN })).toEqual(['d']);
    expect(await listed({ status: 'past' })).toEqual(['h']);
    expect(await it.collection.watches({ did: ANN, status: 'owned', offset: 1, limit: 1 })).toMatchObject({
      total: 2,
      items: [{ id: 'd', owner: { handle: 'ann.test' } }],
    });
  });

  test('a watch with no model is counted, and a sold one is seen but not owned', async () => {
    await update('d', { status: 'sold' });
    expect(await it.collection.stats()).toMatchObject({ uniqueCount: 4, ownedCount: 3, brandCount: 3 });
    expect((await it.collection.stats()).byBrand[0]).toEqual({ brand: 'Seiko', count: 2 });
    expect(await it.collection.stats('did:plc:bob')).toMatchObject({ uniqueCount: 1, brandCount: 1 });
  });

  test('a year says what arrived, left, was worn most and was neglected', async () => {
    expect(await it.collection.year(2027, ANN)).toMatchObject({
      postCount: 2,
      wornCount: 2,
      arrived: { total: 1, items: [{ id: 'h' }] },
      neglected: [{ id: 'd' }],
    });
    await update('d', { status: 'sold', statusAt: '2027-12-31' });
    expect(await it.collection.year(2027)).toMatchObject({ left: { items: [{ id: 'd' }] }, neglected: [] });
    expect((await it.collection.year(2026)).mostWorn.map(({ count }) => count)).toEqual([3, 3]);
  });
});
