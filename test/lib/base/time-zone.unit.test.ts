import { expect, test } from 'vitest';
import { TimeZone } from '../../../lib/base/time-zone.ts';

const HOUR = 3_600_000;

test.each([
  ['UTC', '2021-01-03T23:59:59Z', '2020-W53'],
  ['UTC', '2021-01-04T00:00:00Z', '2021-W01'],
  ['UTC', '2024-12-30T00:00:00Z', '2025-W01'],
  ['Pacific/Auckland', '2025-03-09T11:00:00Z', '2025-W11'],
  ['America/Los_Angeles', '2025-03-10T06:59:59Z', '2025-W10'],
])('in %s, %s is in %s', (name, time, expected) => {
  const zone = new TimeZone(name);
  const week = zone.weekOf(Date.parse(time));
  expect(week.name).toBe(expected);
  expect(zone.weekNamed(expected)).toEqual(week);
  expect([week.since, week.before - 1].map((edge) => zone.weekOf(edge).name)).toEqual([expected, expected]);
});

test('a week in which the clocks go forward is an hour short', () => {
  const { since, before } = new TimeZone('Europe/Lisbon').weekNamed('2025-W13');
  expect((before - since) / HOUR).toBe(167);
});

test.each(['2025-W53', '2025-W00', '2025-W7', '2025', '0001-W01', '2999-W01'])('%s is no week', (name) => {
  expect(new TimeZone('UTC').weekNamed(name)).toBeUndefined();
});
