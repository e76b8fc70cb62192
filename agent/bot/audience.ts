import type { ChannelSettings } from '../../lib/config/bluesky.ts';
import type { Mode } from '../../lib/config/lettabot-file.ts';

const QUIETEST_FIRST: Mode[] = ['disabled', 'listen', 'mention-only', 'open'];

/** Who the channel follows, and how it treats each account, once the lists are expanded. */
export class Audience {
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
