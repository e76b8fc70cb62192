import { afterAll, beforeAll, expect, test } from 'vitest';
import { loadNicknames } from '../../../lib/classifier/catalogue/nicknames.ts';
import { openCollection } from '../../../lib/collection/collection.ts';
import { BOB, incoming, verdict } from '../../support/gallery.ts';
import { startRedis } from '../../support/redis.ts';

const TEXTS = {
  arabic: 'أوميغا جَمِيلَة الساعة ٢٠٢٤',
  nordic: 'Søndag i København',
  polish: 'Błonie z Łódź',
  latin: 'Mon cœur, weißes Blatt, kırmızı',
  greek: 'Ο ΧΡΟΝΟΣ',
  sub: 'Submariner 126610LN',
  casio: 'G-Shock GA-2100 and an SKX007',
  moon: 'Ref. 310.30.42.50.01.001',
  japanese: '今日はグランドセイコー雪白です',
  shop: '駅前の時計店',
  plain: 'It’s a tall order, I know',
};
const NAMES = {
  bell: ['Bell & Ross', 'BR 03'],
  lange: ['A. Lange & Söhne', 'Saxonia'],
  reverso: ['Jaeger-LeCoultre', 'Reverso'],
  tudor: ['Tudor', 'Black Bay 58'],
  speedmaster: ['Omega', 'Speedmaster Professional'],
};

let redis;
let collection;
beforeAll(async () => {
  redis = await startRedis();
  collection = openCollection(redis.client);
  // So many other words start with these characters that no short list of completions would reach the right one.
  const crowd = Array.from({ length: 400 }, (_, n) => String.fromCodePoint(0x4e00 + n)).map(
    (next) => `ー${next} 計${next}`,
  );
  await collection.store([
    ...Object.entries(TEXTS).map(([id, text]) => incoming(id, { text })),
    ...Object.keys(NAMES).map((id) => incoming(id, { text: '' })),
    incoming('crowd', { text: crowd.join(' ') }),
    incoming('robert', {
      text: '',
      author: { ...BOB, handle: 'rob-m.bsky.social', displayName: 'Robert Müller' },
    }),
  ]);
  await collection.recordVerdicts(
    Object.entries(NAMES).map(([id, name]) => verdict(id, 'unique-watch', ...name)),
  );
  await collection.updateWatch('tudor', { nickname: 'Old Faithful', reference: 'M79030N-0001' }, 'test');
  await collection.setNicknames(loadNicknames());
});
afterAll(() => redis.stop());

const find = async (query, did) =>
  (await collection.search(query, { offset: 0, limit: 50 }, did)).items.map(({ id }) => id);

test.each([
  ['arabic', ['اوميغا', 'جميلة', 'ساعة', '2024']],
  ['nordic', ['kobenhavn sondag', 'KØBENHAVN']],
  ['polish', ['blonie lodz']],
  ['latin', ['coeur weisses', 'KIRMIZI']],
  ['greek', ['χρόνος']],
  ['sub', ['1266', '126610 ln', '126610 submariner', '1266 submariner', 'sub mariner']],
  ['casio', ['gshock', 'g shock', 'GA21', 'ga 2100', 'SKX0', 'skx-007']],
  ['moon', ['310.30', '3103042', '310 30 42']],
  ['japanese', ['セイコー', 'セイコ', 'ｾｲｺｰ', '雪白', '白']],
  ['shop', ['時計', '時計店']],
  ['bell', ['Bell and Ross', 'bell&ross', 'bellross', 'br03']],
  ['lange', ['Lange and Sohne']],
  ['reverso', ['jlc', 'le coultre', 'jaegerlecoultre reverso']],
  ['tudor', ['blackbay tudor', 'bb58', 'old faithful', 'm79030n0001', 'M790']],
  ['speedmaster', ['speedy', 'omega speedy']],
  ['robert', ['muller', '@rob-m.bsky.social', 'Robert Mül']],
])('the post %s, and no other, is found by each of %j', async (id, queries) => {
  for (const query of queries) expect([query, await find(query)]).toEqual([query, [id]]);
});

test.each(['tudor speedy', 'sundial 時計', '時計 sundial', 'Rolex and', 'sai', '126611', '&&& zz'])(
  'no word is dropped, so %s finds nothing',
  async (query) => expect(await find(query)).toEqual([]),
);

test('a search can be kept to one author', async () => {
  expect([await find('robert', BOB.did), await find('speedy', BOB.did)]).toEqual([['robert'], []]);
});
