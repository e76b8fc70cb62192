import fc from 'fast-check';
import { incoming, verdict } from '../../support/gallery.ts';

export const WATCHES = [
  'Nomos|Club Campus',
  'Tudor|Black Bay 58',
  'Tudor|Black Bay 58 Navy',
  'Omega|Speedmaster',
  'Sinn|556i',
  'Seiko|Alpinist',
  'Seiko|SKX007',
  'Grand Seiko|Snowflake',
  'Cartier|Tank',
  'Cartier|Santos',
  'Oris|Aquis',
  'Tissot|PRX',
  'Casio|G-Shock DW-5600',
  'Hamilton|Khaki Field',
  'Longines|Spirit',
  'Brew|Metric',
  'Baltic|Aquascaphe',
  'Junghans|Max Bill',
  'Doxa|Sub 300',
  'Rolex|Explorer',
  'Zenith|El Primero',
  'Mido|Ocean Star',
  'Citizen|Tsuyosa',
  'Timex|Marlin',
  'Stowa|Flieger',
].map((name) => name.split('|'));
const INVENTED = [
  ['Merry', 'Christmas'],
  ['Victorinox', 'Peak District'],
  ['Maen', 'Brooklyn'],
  ['QuickSwitch', null],
];

/**
 * 200 posts of 25 watches, 50 of them wrongly classified. No two wrong ones are neighbours, so no range helps, and
 * every watch has one, so each must be picked. Gives each post's id, its true watch and whether it is wrong.
 */
export async function seedMixedUp(collection, author) {
  const draws = fc.sample(fc.noBias(fc.nat(9999)), { seed: 58, numRuns: 200 });
  let mistakes = 0;
  const posts = draws.map((draw, day) => {
    const wrong = day >= 25 && ((day - 25) % 7) % 3 === 1;
    const mistake = wrong ? mistakes++ : undefined;
    const watch = day < 25 ? day : wrong ? (mistake * 7) % 25 : Math.floor(25 * (draw / 10_000) ** 2);
    return { id: `mixed${String(day).padStart(3, '0')}`, day, watch, wrong, mistake, draw };
  });
  const followOn = (id, watch) => verdict(id, 'follow-on', ...WATCHES[watch], posts[watch].id);
  function predicted({ id, day, watch, wrong, mistake, draw }) {
    if (!wrong) return day < 25 ? verdict(id, 'unique-watch', ...WATCHES[watch]) : followOn(id, watch);
    if (mistake < INVENTED.length) return verdict(id, 'unique-watch', ...INVENTED[mistake]);
    const guess = mistake % 5 < 2 ? verdict(id, 'other') : followOn(id, (watch + 1 + (draw % 24)) % 25);
    return { id, verdict: { ...guess.verdict, confidence: mistake % 2 ? 0.95 : 0.2 } };
  }
  await collection.store(
    posts.map(({ id, day }) => incoming(id, { author, day: day - 200, text: `Day ${day}.` })),
  );
  await collection.recordVerdicts(posts.map(predicted));
  return posts;
}
