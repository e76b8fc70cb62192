import { shelfOf } from '../../support/operator.ts';

/** A Wednesday. */
export const TODAY = '2026-06-17';

/** Each watch's id, owner, brand and model, then the days that it was worn, each with any caption. */
const WATCHES = [
  [
    'speedy',
    'ann',
    'Omega',
    'Speedmaster Professional',
    '2025-01-10,2025-02-10,2025-03-05,2026-01-15,2026-02-20,2026-03-10,2026-03-21,2026-06-16',
  ],
  [
    'bbblack',
    'ann',
    'Tudor',
    'Black Bay 58',
    '2025-02-01,2025-04-01,2025-05-01,2025-07-04 Tram 28 in Lisbon,2025-12-25,2026-04-02',
  ],
  ['bbnavy', 'ann', 'Tudor', 'Black Bay 58 Navy', '2026-02-01,2026-05-05'],
  ['tank', 'ann', 'Cartier', 'Tank', '2025-03-15,2025-09-01 At the wedding,2026-03-03,2026-06-15'],
  ['santos', 'ann', 'Cartier', 'Santos', '2025-06-01,2026-01-05,2026-05-20'],
  ['skx', 'ann', 'Seiko', 'SKX007', '2025-01-20,2025-08-08'],
  ['alpinist', 'ann', 'Seiko', 'Alpinist', '2026-03-28'],
  ['nomos', 'ann', 'Nomos', 'Club Campus', '2025-10-10,2026-06-01,2026-06-17'],
  ['prx', 'ann', 'Tissot', 'PRX', '2025-05-15,2025-11-11'],
  ['mido', 'ann', 'Mido', 'Ocean Star', '2026-04-20'],
  ['seamaster', 'ann', 'Omega', 'Seamaster', '2025-04-12'],
  ['aquisblue', 'ann', 'Oris', 'Aquis', '2025-06-20 That blue dial,2026-05-10'],
  ['aquisgreen', 'ann', 'Oris', 'Aquis', '2026-04-10 The green Aquis under a blue sky'],
  ['merry', 'ann', 'Merry', 'Christmas', '2025-12-24'],
  ['bobspeedy', 'bob', 'Omega', 'Speedmaster', '2025-07-01,2026-06-16'],
  ['snowflake', 'bob', 'Grand Seiko', 'Snowflake', '2025-08-01'],
  ['cyspeedy', 'cy', 'Omega', 'Speedmaster Reduced', '2026-06-15'],
];

/** Stores three collectors' posts. A watch's later posts are `tank2`, `tank3` and so on. `shift` moves every date. */
export async function addCollectors(redis, shift = 0) {
  const { add, collection } = shelfOf(redis);
  const at = (day) => Date.parse(`${day.slice(0, 10)}T00:00Z`) + shift;
  for (const [id, by, brand, model, days] of WATCHES) {
    for (const [place, day] of days.split(',').entries()) {
      const shows =
        place === 0
          ? { id, kind: 'unique-watch', brand, model }
          : { id: id + (place + 1), kind: 'follow-on', references_post_id: id };
      await add({ ...shows, by, at: at(day), text: day.slice(11) || 'On the wrist', pictures: 2 });
    }
  }
  await add({ id: 'sotc', kind: 'family', at: at('2026-05-01'), text: 'All together' });
  await add({ id: 'fair', kind: 'event', at: at('2025-11-20'), text: 'At the fair' });
  await add({ id: 'office', kind: 'other', at: at('2026-06-10'), text: 'Office day' });
  await collection.updateWatch('prx', { status: 'sold', statusAt: '2026-02-14' }, 'test');
  await collection.updateWatch('mido', { status: 'borrowed', statusAt: '2026-04-18' }, 'test');
  await collection.updateWatch('nomos', { nickname: 'Old Faithful', strap: 'Shell cordovan' }, 'test');
  await collection.updateWatch(
    'seamaster',
    { year: 1967, reference: '165.002', privateNotes: 'Paid 900' },
    'test',
  );
  return collection;
}
