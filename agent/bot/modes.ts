import { messageOf, UserError } from '../../lib/base/errors.ts';
import { listMembers } from '../../lib/bluesky/listings.ts';
import type { ChannelSettings } from '../../lib/config/bluesky.ts';
import type { Mode } from '../../lib/config/lettabot-file.ts';
import type { ChannelDeps } from './deps.ts';

const QUIETEST_FIRST: Mode[] = ['disabled', 'listen', 'mention-only', 'open'];

/** Who the channel follows, and how it treats each account, once the lists are expanded. */
export class ModeResolver {
  readonly #settings: ChannelSettings;
  readonly #listed = new Map<string, Mode>();

  /** `members` holds the DIDs of each list, by its URI. */
  constructor(settings: ChannelSettings, members: Map<string, string[]>) {
    this.#settings = settings;
    for (const mode of QUIETEST_FIRST) {
      const dids = [...members].flatMap(([uri, dids]) => (settings.lists[uri] === mode ? dids : []));
      for (const did of dids) if (!this.#listed.has(did)) this.#listed.set(did, mode);
    }
  }

  /** An entry in `groups` wins over the lists, the quietest list over the others, and any list over the default. */
  modeOf(did: string): Mode {
    const { groups, defaultMode } = this.#settings;
    return groups[did] ?? this.#listed.get(did) ?? defaultMode;
  }

  streamedDids(): string[] {
    const listed = [...this.#listed.keys()].filter((did) => this.modeOf(did) !== 'disabled');
    return [...new Set([...this.#settings.wantedDids, ...listed])];
  }
}

/**
 * The members of each list. While Bluesky fails, the last reading stands in. A list that was never read
 * throws, since the bot would otherwise answer accounts that the list disables.
 */
export async function expandLists(deps: ChannelDeps): Promise<Map<string, string[]>> {
  const { channel, bluesky, redis, keys, logger } = deps;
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
