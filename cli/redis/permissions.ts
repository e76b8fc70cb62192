import type { Redis } from 'ioredis';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { collectionKeys, MAIN_PREFIX } from '../../lib/collection/keys.ts';

/** Tries, without changing anything, one command of each kind that an ACL may withhold, and names those refused. */
export async function checkPermissions(redis: Redis, namespace: string): Promise<void> {
  const { format, users, legacy } = collectionKeys(namespace);
  const unused = `${namespace}wristcheck:unused`;
  const trials: [command: string, ...args: string[]][] = [
    ['INFO'],
    ['EVAL', 'return 1', '0'],
    ['PUBLISH', unused, ''],
    ['DEL', unused],
    ...[format, users, legacy.handles, legacy.posts(MAIN_PREFIX)].map((key): [string, string] => [
      'TYPE',
      key,
    ]),
  ];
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
