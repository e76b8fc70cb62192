import { scanHash } from '../../lib/collection/store.ts';

const FIELDS =
  'uri id sortAt content erased hidden removedPictures prefixes verdict override hero meta'.split(' ');
const INDEXES =
  /:index:(posts:|entries:|listed-under:|watch:|kept-|changes-by:|word:|vocabulary|shown-ids|absent|review|unjudged|provisional|canonical|count:(brands|months):)/;

/** Takes from a collection all that format 1 lacked, so that one of any size can be migrated. */
export async function toFormat1(redis) {
  for await (const rows of scanHash({ redis }, 'wristcheck:records')) {
    const older = rows.flatMap(([id, row]) => {
      const fields = Object.entries(JSON.parse(row)).filter(([name]) => FIELDS.includes(name));
      return [id, JSON.stringify(Object.fromEntries(fields))];
    });
    if (older.length > 0) await redis.hset('wristcheck:records', older);
  }
  for await (const keys of redis.scanStream({ match: 'wristcheck:index:*', count: 10_000 }))
    await redis.del('wristcheck:watches', 'wristcheck:hashtags', ...keys.filter((key) => !INDEXES.test(key)));
  await redis.set('wristcheck:format', 1);
}
