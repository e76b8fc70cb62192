import { beforeEach, expect, test } from 'vitest';
import { NeedsOperator, NotTheirs, OverLimit } from '../../../lib/collection/curate/author-limits.ts';
import { collectionKeys } from '../../../lib/collection/keys.ts';
import { dump, incoming, useCollection, verdict } from './posts.ts';

const it = useCollection();
const keys = collectionKeys('');
const ANN = 'did:plc:ann';
const ann = (mode = 'apply') => it.collection.asAuthor({ did: ANN, mode });
const mark = (collection, id, override) => collection.setOverride([{ id, override }], 'test');
const metaOf = async (id) => (await it.collection.post(id)).meta;
const PELAGOS = { brand: 'Tudor', model: 'Pelagos' };
const QUOKKA = { brand: 'Quokka', model: 'One' };

/** All that is stored but the audit log, which keeps names as it keeps those from captions. */
const stored = async () =>
  JSON.stringify(Object.entries({ ...(await dump(it.redis)), [keys.audit]: null }).sort()).toLowerCase();

beforeEach(async () => {
  const posts = ['first', 'second', 'seiko', 'bobs'];
  await it.collection.store(
    posts.map((id, day) => incoming(id, { day, pictures: 2, by: id === 'bobs' ? 'bob' : 'ann' })),
  );
  await it.collection.recordVerdicts([
    { id: 'first', verdict: verdict('unique-watch', PELAGOS) },
    { id: 'second', verdict: verdict('follow-on', { ...PELAGOS, references_post_id: 'first' }) },
    { id: 'seiko', verdict: verdict('unique-watch', { brand: 'Seiko', model: 'SKX007' }) },
    { id: 'bobs', verdict: verdict('unique-watch', { brand: 'Oris', model: 'Aquis' }) },
  ]);
});

test('an operator outranks the author, who outranks the classifier, and each shows again in turn', async () => {
  await mark(ann(), 'first', { kind: 'unique-watch', ...QUOKKA });
  await it.collection.recordVerdicts([{ id: 'first', verdict: verdict('unique-watch', PELAGOS) }]);
  expect(await metaOf('first')).toMatchObject({ ...QUOKKA, source: 'author' });

  await it.collection.updateWatch('first', { brand: 'Sinn' }, 'mod');
  expect(await metaOf('first')).toEqual(expect.not.objectContaining({ overruled: expect.anything() }));
  expect(await it.collection.watch('first')).toMatchObject({ brand: 'Sinn', byAuthor: [] });
  await mark(it.collection, 'first', null);
  expect(await it.collection.watch('first')).toMatchObject({ ...QUOKKA, byAuthor: ['name'] });
  await mark(ann(), 'first', null);
  expect(await metaOf('second')).toMatchObject(PELAGOS);
});

test('no order of an author touches another’s post or watch, or more than a claim, even when it is accepted', async () => {
  await mark(it.collection, 'bobs', { kind: 'unique-watch', brand: 'Oris', model: 'Aquis Date' });
  const before = await stored();
  const own = ann('accepted');
  for (const order of [
    () => mark(own, 'bobs', { kind: 'event' }),
    () => mark(own, 'bobs', null),
    () => mark(own, 'seiko', { kind: 'follow-on', references_post_id: 'bobs' }),
    () => mark(own, 'bobs', { kind: 'follow-on', references_post_id: 'first' }),
    () => own.updateWatch('bobs', { status: 'sold' }, 'ann'),
    () => own.mergeWatches(['first', 'bobs'], 'ann'),
    () => own.mergeWatches(['first'], 'ann', 'bobs'),
    () => own.movePosts(['bobs'], QUOKKA, 'ann'),
    () => own.setCardField('first', 'product_url', 'https://shop.example/x', 'ann'),
    () => own.remove(['bobs'], 'ann'),
    () => own.undo('ann'),
  ])
    await expect(order(), `${order}`).rejects.toThrow(NotTheirs);
  await expect(own.movePosts(['seiko'], 'bobs', 'ann')).rejects.toThrow('another author');
  await expect(own.addToFamilyShot('bobs', 'second', 'ann')).rejects.toThrow('another author');
  await expect(own.updateWatch('first', { privateNotes: 'x' }, 'ann')).rejects.toThrow(OverLimit);
  expect(await stored()).toBe(before);
});

test('what an operator has said, confirmed or cleared stands until it is undone, and the rest is the author’s', async () => {
  await ann().updateWatch('seiko', { notes: 'Rude' }, 'ann');
  await mark(ann(), 'second', { kind: 'event' });
  await mark(it.collection, 'second', { kind: 'event' });
  await it.collection.updateWatch('first', { model: 'Pelagos 39' }, 'mod');
  await it.collection.updateWatch('seiko', { notes: null }, 'mod');
  for (const order of [
    () => mark(ann(), 'second', { kind: 'other' }),
    () => mark(ann(), 'second', null),
    () => ann().movePosts(['second'], 'seiko', 'ann'),
    () => ann().updateWatch('first', QUOKKA, 'ann'),
    () => ann().updateWatch('seiko', { notes: 'Rude again' }, 'ann'),
    () => ann().mergeWatches(['first', 'seiko'], 'ann'),
  ])
    await expect(order(), `${order}`).rejects.toMatchObject({ reason: 'overruled' });

  await it.collection.undo('mod');
  await ann().updateWatch('seiko', { notes: 'Polite' }, 'ann');
  await ann().updateWatch('first', { status: 'sold' }, 'ann');
  const { watch } = await ann('accepted').updateWatch('first', QUOKKA, 'mod');
  expect(watch).toMatchObject({ ...QUOKKA, status: 'sold', byAuthor: ['name'] });
});

test('a suggestion, or a muted word, changes nothing', async () => {
  await it.collection.setMuted(['super clone'], true, 'mod');
  const before = await stored();
  await expect(mark(ann('suggest'), 'first', { kind: 'event' })).rejects.toThrow(NeedsOperator);
  for (const patch of [{ notes: 'A SUPER-clone' }, { brand: 'Super', model: 'Clone' }])
    await expect(ann().updateWatch('first', patch, 'ann')).rejects.toMatchObject({ reason: 'muted' });
  expect(await stored()).toBe(before);
});

test('an author’s texts are short and have no links, and real names and references pass', async () => {
  for (const notes of [
    'x'.repeat(1001),
    'see https://a.b',
    'Shop.Example',
    'ｓｈｏｐ．ｉｏ',
    't.me/x',
    'ask @bob',
    'a\u202eb',
  ])
    await expect(ann().updateWatch('first', { notes }, 'ann'), notes).rejects.toThrow(OverLimit);
  await expect(ann().movePosts(['second'], { brand: 'buy.cheap' }, 'ann')).rejects.toThrow('no link');
  for (const reference of [
    '15500ST.OO.1220ST.01',
    '301.SX.1170.RX',
    'CAW211P.FC6356',
    'F.P.Journe',
    '👩‍👩‍👧',
  ])
    expect((await ann().updateWatch('first', { reference }, 'ann')).watch).toMatchObject({ reference });
});

test('an author has so many corrections a day, and so many requests', async () => {
  await it.redis.set(keys.correctionsBy(ANN), 99, 'EX', 60);
  await mark(ann(), 'second', { kind: 'event' });
  await expect(mark(ann(), 'second', { kind: 'other' })).rejects.toThrow('100 corrections a day');

  const ask = (text) => it.collection.addRequest({ from: { did: ANN, name: '@ann' }, uri: '', text });
  for (let count = 0; count < 21; count++) await ask(`${count % 20}`);
  await expect(ask('One more')).rejects.toThrow('20 requests of yours');
  await it.collection.exclude(ANN, 'blocked', 'mod');
  await expect(ask('Let me in')).rejects.toThrow(OverLimit);
  expect(await it.collection.requests()).toEqual([]);
});

test.each([
  ['opts out', () => it.collection.exclude(ANN, 'opted-out', 'ann')],
  ['deletes the posts', () => it.collection.erase(['first', 'second', 'seiko'], 'deleted')],
])('an author’s words are nowhere once the author %s, nor after an import', async (_name, leave) => {
  await ann().updateWatch('first', { ...QUOKKA, nickname: 'Quokka' }, 'ann');
  await ann().updateWatch('seiko', QUOKKA, 'ann');
  await it.collection.updateWatch('seiko', PELAGOS, 'mod');
  await it.collection.addRequest({
    from: { did: ANN, name: '@ann' },
    uri: '',
    text: 'Quokka',
    postId: 'first',
  });
  const lines = [];
  for await (const line of it.collection.exportLines()) lines.push(line);

  await leave();
  const left = async () => (await stored()).replaceAll(/\\"entry\\":.*?\\"reversals/g, '');
  expect(await left()).not.toContain('quokka');
  await it.collection.importLines(lines);
  expect(await left()).not.toContain('quokka');
});
