import { expect, test } from 'vitest';
import { muteFinder, muteKey } from '../../../lib/collection/mutes.ts';

test.each([
  ['for sale', 'Rolex FOR SALE!'],
  ['for sale', 'for\n sale'],
  ['for sale', 'for-sale'],
  ['for sale', 'for 🔥 sale🇺🇸'],
  ['for sale', '#forsale'],
  ['for sale', '#RolexForSale'],
  ['for sale', 'f o r  s a l e'],
  ['for sale', 'F.O.R S.A.L.E'],
  ['for sale', '𝐅𝐎𝐑 𝓼𝓪𝓵𝓮'],
  ['for sale', 'ｆｏｒ ⓢⓐⓛⓔ'],
  ['for sale', 'ꜰᴏʀ 🆂🅰🅻🅴'],
  ['for sale', 'f\u200bor sa\u00adl\u2060e'],
  ['for sale', 'f\u043er s\u0430le'],
  ['for sale', 'f̶o̶r̶ s̶a̶l̶e̶'],
  ['réplica', 'REPLICA™'],
  ['replica', 'Re\u0301plica'],
  ['superclone', 'super-clone'],
  ['Продам', 'ПРОДАМ часы'],
  ['出售', '劳力士出售中'],
  ['コピー', 'ｽｰﾊﾟｰｺﾋﾟｰ時計'],
  ['ขาย', 'ต้องการขายนาฬิกา'],
  ['판매', '시계 판매합니다'],
  ['wts', '劳力士WTS出售'],
  ['1:1', 'Daytona 1:1 quality'],
  ['t.me', 'see https://t.me/clones'],
  ['$100', 'only $100.'],
  ['💰', 'cheap💰💰'],
])('%s holds %j', (words, text) => {
  expect(muteFinder([words, 'other'])(text)).toEqual([words]);
});

test.each([
  ['sale', 'A day in Salem'],
  ['sale', 'wholesale'],
  ['sale', "Bob's ale"],
  ['for sale', 'sale for'],
  ['for sale', 'for the sale'],
  ['1:1', 'at 11 o’clock'],
  ['11', '1:1'],
  ['$100', 'my 100 posts'],
  ['bot', 'вот часы'],
  ['काम', 'कम'],
  ['コピー', 'コヒー'],
  ['💰', 'no emoji'],
])('%s does not hold %j', (words, text) => {
  expect(muteFinder([words])(text)).toEqual([]);
});

test('a phrase does not run from one text into the next', () => {
  expect(muteFinder(['for sale'])('what it is for', 'sale')).toEqual([]);
});

test('the spellings of a phrase are one mute, and punctuation is none', () => {
  expect(muteKey('“For-Sále”')).toBe(muteKey('for sale'));
  expect(muteKey('?! (.*)')).toBe('');
});
