import type { Logger } from 'pino';
import { UserError } from '../../lib/base/errors.ts';
import { findProgram, installCommand, installProgram, REDIS } from '../../scripts/programs.js';

/** The path of `redis-server` or `valkey-server`, installed now if the machine has neither. */
export async function ensureRedisServer(logger: Logger): Promise<string> {
  const path = findProgram(REDIS) ?? (await installProgram(REDIS, (message) => logger.info(message)));
  if (path) return path;
  throw new UserError(
    `Wristcheck needs Redis. Run \`${installCommand(REDIS)}\`, or set REDIS_URL to a running one.`,
  );
}
