import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { Bluesky, type BlueskyOptions } from '../bluesky/client.ts';
import type { BlueskySettings } from '../config/bluesky.ts';
import type { Settings } from '../config/settings.ts';
import { ingestKeys } from './keys.ts';

interface Parts extends Pick<BlueskyOptions, 'askCode' | 'longestWaitMs'> {
  settings: Settings;
  redis: Redis;
  logger: Logger;
}

/** A client whose session lives in Redis. The account is the one that collects, unless another is given. */
export function openBluesky(
  { settings, redis, logger, askCode, longestWaitMs }: Parts,
  account: BlueskySettings = settings.bluesky,
): Bluesky {
  const keys = ingestKeys(settings.namespace);
  const identifier = account.login?.identifier ?? '';
  // A refresh ends the old tokens, so rpj/watches' copies are kept current too, for a rollback.
  const oldKeys = identifier === settings.bluesky.login?.identifier ? keys.oldSessions : [];
  const homes = [keys.session(identifier), ...oldKeys];
  return new Bluesky({
    settings: account,
    log: logger,
    askCode,
    longestWaitMs,
    sessionStore: {
      load: () => redis.mget(homes),
      save: (json) => redis.mset(homes.flatMap((key) => [key, json])),
    },
  });
}
