import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { collectionKeys, MAIN_PREFIX } from '../../lib/collection/keys.ts';

/** What `INFO` says, by name. A hosted Redis may leave out any of it. */
export async function redisInfo(redis: Redis): Promise<Partial<Record<string, string>>> {
  const text = await redis.info().catch(() => '');
  return Object.fromEntries([...text.matchAll(/^(\w+):(.*)$/gm)].map(([, name, value]) => [name, value]));
}

export async function warnOfEviction({ redis, logger }: { redis: Redis; logger: Logger }): Promise<void> {
  const { maxmemory_policy: policy = 'noeviction' } = await redisInfo(redis);
  if (policy === 'noeviction') return;
  logger.warn(
    `Redis throws keys away when it is full (${policy}), and posts and corrections with them. Set its maxmemory-policy to noeviction, then run \`wristcheck reindex\`.`,
  );
  // BullMQ reads this from the connection, and would otherwise repeat the warning for each of its own.
  Object.assign(redis.options, { skipVersionCheck: true });
}

/** Tries, without changing anything, one command of each kind that an ACL may withhold, and names those refused. */
export async function checkPermissions(redis: Redis, namespace: string): Promise<void> {
  const { format, users, legacy } = collectionKeys(namespace);
  const unused = `${namespace}wristcheck:unused`;
  const trials: [command: string, ...args: string[]][] = [
    ['INFO'],
    ['EVAL', 'return 1', '0'],
    ['PUBLISH', unused, ''],
    ['DEL', unused],
  ];
  for (const key of [format, users, legacy.handles, legacy.posts(MAIN_PREFIX)]) trials.push(['TYPE', key]);
  const refused: string[] = [];
  for (const [command, ...args] of trials) {
    await redis.call(command, args).catch((error: unknown) => {
      const [, subject] = /^NOPERM .*?\b(key|channel|command)/.exec(messageOf(error)) ?? [];
      if (subject) refused.push(subject === 'command' ? command : `${command} on the ${subject} ${args[0]}`);
    });
  }
  if (refused.length === 0) return;
  throw new UserError(
    `Redis refuses the user in REDIS_URL: ${[...new Set(refused)].join(', ')}. Allow it every key, channel and command: ACL SETUSER NAME allkeys allchannels +@all -@admin`,
  );
}
