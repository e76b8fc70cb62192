import { expect, test } from 'vitest';
import { matching, namesake } from '../../../web/console/matching.ts';

const MAX_WORN_FIRST = [
  { brand: 'Tudor', model: 'Black Bay 58 Navy' },
  { brand: 'Tudor', model: 'Black Bay 58' },
  { brand: 'NOMOS Glashütte', model: 'Club Campus' },
  { brand: 'Casio', model: 'G-Shock DW-5600', aliases: 'Square' },
  { brand: 'Zenith', model: null },
].map((watch) => ({ ...watch, name: [watch.brand, watch.model].join(' ').trim() }));

test.each([
  ['black', [0, 1]],
  ['tudor black bay 58', [1, 0]],
  ['campus glashutte', [2]],
  ['dw5600', [3]],
  ['SQUARE', [3]],
  ['n', [0, 2, 4]],
  ['tudor campus', []],
  ['', [0, 1, 2, 3, 4]],
])('typing "%s" offers %j', (typed, places) => {
  expect(matching(MAX_WORN_FIRST, typed)).toEqual(places.map((place) => MAX_WORN_FIRST[place]));
});

test.each([
  ['Nomos', 'club campus', 2],
  ['Tudor Black', 'Bay-58', 1],
  ['zenith', '', 4],
  ['Tudor', '', -1],
  ['Tudor', 'Black Bay', -1],
  ['', '', -1],
])('the name "%s" "%s" is that of watch %i', (brand, model, place) => {
  expect(namesake(MAX_WORN_FIRST, { brand, model })).toBe(MAX_WORN_FIRST[place]);
});
