import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import type { Collection, Stored } from '../collection/collection.ts';
import type { IncomingPost } from '../collection/post.ts';
import type { Settings } from '../config/settings.ts';
import type { IngestKeys } from './keys.ts';
import type { PostSource } from './source.ts';

/** What every piece of ingest works with. */
export interface IngestParts {
  settings: Settings;
  logger: Logger;
  redis: Redis;
  keys: IngestKeys;
  collection: Collection;
  source: PostSource;
  /** Stores posts, each with a first verdict and no model call. */
  storeJudged(posts: IncomingPost[]): Promise<Stored[]>;
}
