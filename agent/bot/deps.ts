import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Bluesky } from '../../lib/bluesky/client.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import type { BlueskySettings, ChannelSettings } from '../../lib/config/bluesky.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { Ingest } from '../../lib/ingest/ingest.ts';
import type { AgentRuntime } from '../agent.ts';
import type { Controls } from './controls.ts';
import type { ChannelKeys } from './keys.ts';

/** What the composition root gives the channel. */
export interface BotDeps {
  settings: Settings;
  logger: Logger;
  redis: Redis;
  collection: Collection;
  ingest: Pick<Ingest, 'collect'>;
  agent: AgentRuntime;
  /** Gives the same client whenever the account is the same. */
  connect(settings: BlueskySettings): Bluesky;
}

/** One agent's channel, with its settings as they stand now. */
export interface ChannelDeps extends BotDeps {
  agentName: string;
  channel: ChannelSettings;
  keys: ChannelKeys;
  bluesky: Bluesky;
  controls: Controls;
}
