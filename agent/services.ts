import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Classifier } from '../lib/classifier/classifier.ts';
import type { Collection } from '../lib/collection/collection.ts';
import type { Settings } from '../lib/config/settings.ts';
import type { Ingest } from '../lib/ingest/ingest.ts';
import type { Budget } from '../lib/models/budget.ts';
import type { ChannelStatus } from './bot/channel.ts';
import type { Brain } from './brains/brain.ts';
import type { Wording } from './replies/wording.ts';
import type { AgentRuntime } from './runtime.ts';
import type { BrainHealth } from './status/brain.ts';
import type { TurnRequest } from './turn.ts';
import type { CatchUp } from './turns/catch-up.ts';

/** What the agent is built from. */
export interface AgentParts {
  settings: Settings;
  logger: Logger;
  redis: Redis;
  collection: Collection;
  ingest: Ingest;
  classifier: Classifier;
  budget: Budget;
  brain?: Brain;
  channelStatus(): Promise<ChannelStatus[]>;
  /** Answers a question about the collection with no model, or gives null when it does not understand. */
  concierge?(request: TurnRequest): Promise<string | null>;
  /** Posts to Bluesky from an agent's account. Throws `UserError` when it has none. */
  publish?(agent: string, text: string): Promise<{ url: string }>;
}

/** What turns and tools work with. */
export interface Services extends AgentParts, Omit<AgentRuntime, 'close'> {
  wording: Wording;
  health: BrainHealth;
  catchUp: CatchUp;
}
