import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { Bluesky, type BlueskyDeps } from '../bluesky/client.ts';
import type { Collection, Stored } from '../collection/collection.ts';
import type { IncomingPost } from '../collection/post.ts';
import type { BlueskySettings } from '../config/bluesky.ts';
import type { Settings } from '../config/settings.ts';

/** What every piece of ingest works with. */
export interface IngestDeps {
  settings: Settings;
  logger: Logger;
  redis: Redis;
  keys: ReturnType<typeof ingestKeys>;
  collection: Collection;
  source: PostSource;
  /** Stores posts, each with a first verdict and no model call. */
  storeClassified(posts: IncomingPost[]): Promise<Stored[]>;
}

/** Read each time, since an owner may change them on any replica. */
export async function collectedHashtags({
  collection,
  settings,
}: Pick<IngestDeps, 'collection' | 'settings'>): Promise<string[]> {
  return (await collection.hashtags(settings.hashtags)).collected;
}

/** Where posts come from: Bluesky, or the offline sample. */
export type PostSource = Pick<Bluesky, 'searchPosts' | 'getPosts' | 'authorPosts' | 'resolveHandle'> &
  Partial<Pick<Bluesky, 'isAccountInactive' | 'postExists'>>;

export function ingestKeys(namespace: string) {
  const prefix = `${namespace}wristcheck:`;
  return {
    session: (identifier: string): string => `${prefix}session:${identifier.toLowerCase()}`,
    /** Where rpj/watches' listener and its scripts keep theirs. */
    oldSessions: [`${namespace}all-posts:saved-session`, `${namespace}all-doodles:saved-session`],
    watchedDids: `${prefix}watched-dids`,
    searchMark: (tag: string): string => `${prefix}search-mark:${tag}`,
    stagedPosts: `${prefix}staged-posts`,
    pendingPosts: `${prefix}awaited-posts`,
    postsInProgress: `${prefix}posts-in-progress`,
    withdrawn: `${prefix}held-back`,
    jetstreamCursor: `${prefix}jetstream-cursor`,
    jetstreamLease: `${prefix}jetstream-lease`,
    jetstreamState: `${prefix}jetstream-state`,
    recheck: `${prefix}recheck`,
    historyImport: (tag: string): string => `${prefix}history-import:${tag}`,
    historyImportLease: `${prefix}history-import-lease`,
    backfill: (job: string): string => `${prefix}backfill:${job}`,
  };
}

type SessionDeps = Pick<IngestDeps, 'settings' | 'redis' | 'logger'> &
  Pick<BlueskyDeps, 'askCode' | 'longestWaitMs'>;

/** A client whose session lives in Redis. The account is the one that collects, unless another is given. */
export function openBluesky(
  { settings, redis, logger, askCode, longestWaitMs }: SessionDeps,
  account: BlueskySettings = settings.bluesky,
): Bluesky {
  const keys = ingestKeys(settings.namespace);
  const identifier = account.login?.identifier ?? '';
  // A refresh ends the old tokens, so rpj/watches' copies are kept current too, for a rollback.
  const oldKeys = identifier === settings.bluesky.login?.identifier ? keys.oldSessions : [];
  const homes = [keys.session(identifier), ...oldKeys];
  return new Bluesky({
    settings: account,
    logger,
    askCode,
    longestWaitMs,
    sessionStore: {
      load: () => redis.mget(homes),
      save: (json) => redis.mset(homes.flatMap((key) => [key, json])),
    },
  });
}
