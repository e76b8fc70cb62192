import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Collection } from '../collection/collection.ts';
import type { Settings } from '../config/settings.ts';
import type { Brain } from './brain.ts';
import type { Budget } from './budget.ts';
import type { ChannelStatus } from './channel/channel.ts';
import type { Classifier } from './classifier/classifier.ts';
import type { Ingest } from './ingest/ingest.ts';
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
  /** Posts to Bluesky from an agent's account. Throws `Problem` when it has none. */
  publish?(agent: string, text: string): Promise<{ url: string }>;
}

/** What turns and tools work with. */
export interface Services extends AgentParts, Omit<AgentRuntime, 'close'> {
  wording: Wording;
  health: BrainHealth;
  catchUp: CatchUp;
}
