import { messageOf, UserError } from '../../lib/base/errors.ts';
import { listMembers } from '../../lib/bluesky/listings.ts';
import type { ChannelContext } from './context.ts';

/**
 * The members of each list. While Bluesky fails, the last reading stands in. A list that was never read
 * throws, since the bot would otherwise answer accounts that the list disables.
 */
export async function expandLists(context: ChannelContext): Promise<Map<string, string[]>> {
  const { channel, bluesky, redis, keys, logger } = context;
  const members = new Map<string, string[]>();
  for (const uri of Object.keys(channel.lists)) {
    try {
      const dids = await listMembers(bluesky, uri);
      if (!dids) logger.warn(`The list ${uri} does not exist. Correct channels.bluesky.lists.`);
      members.set(uri, dids ?? []);
      await redis.hset(keys.listMembers, uri, JSON.stringify(dids ?? []));
    } catch (error) {
      const failure = `The list ${uri} could not be read: ${messageOf(error)}`;
      const saved = await redis.hget(keys.listMembers, uri);
      if (!saved) throw new UserError(failure);
      logger.warn(`${failure} Its last known members are used.`);
      members.set(uri, JSON.parse(saved));
    }
  }
  return members;
}
