import { UserError } from '../base/errors.ts';
import type { Store } from './store.ts';

/** The format of the `wristcheck:` keys and of exports. migrations/ leads here from each earlier one. */
export const FORMAT = 2;

/** Null if this Redis was never opened. While a migration is under way, it is the format that it began with. */
export async function storedFormat({ redis, keys }: Store): Promise<number | null> {
  const [format, migratingFrom] = await redis.mget(keys.format, keys.migratingFrom);
  if (Number(format) > FORMAT) {
    throw new UserError(
      `This Redis holds data in format ${format}, and this Wristcheck reads up to ${FORMAT}. Upgrade Wristcheck.`,
    );
  }
  return format === null ? null : Number(migratingFrom ?? format);
}

/** Whether the collection has been opened before. Any format but today's is refused. */
export async function checkFormat(store: Store): Promise<boolean> {
  const format = await storedFormat(store);
  if (format === null || format === FORMAT) return format !== null;
  throw new UserError(
    `The collection is in format ${format}, and this Wristcheck needs format ${FORMAT}. Stop every older Wristcheck, then run \`wristcheck migrate\` or start this one.`,
  );
}
