import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { UserError } from '../../lib/base/errors.ts';
import { apiKeyFile, readApiKey } from '../../lib/config/api-key.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { Context } from '../context.ts';
import { redisAddress } from '../redis/connect.ts';
import { redisInfo } from '../redis/info.ts';
import { collectionWarnings } from '../upkeep.ts';
import { type Finding, failed, ok, probe, warning } from './finding.ts';

const NEARLY_FULL = 0.9;

export function checkApiKey(settings: Settings): Promise<Finding> {
  return probe('API key', async () => {
    if (settings.gateway.apiKey) return 'set by LETTABOT_API_KEY';
    if (readApiKey(settings)) return `in ${apiKeyFile(settings)}`;
    let folder = settings.dataDir;
    while (!existsSync(folder)) folder = dirname(folder);
    try {
      accessSync(`${folder}/.`, constants.W_OK);
    } catch {
      throw new UserError(`Cannot write in ${folder}. Set DATA_DIR to a folder that you own.`);
    }
    return `the first start makes one in ${apiKeyFile(settings)}`;
  });
}

export async function checkRedis({ settings, redis, redisUrl }: Context): Promise<Finding[]> {
  const info = await redisInfo(redis);
  const version = info.valkey_version
    ? `Valkey ${info.valkey_version}`
    : `Redis ${info.redis_version ?? 'of unknown version'}`;
  const [limit, used] = [Number(info.maxmemory), Number(info.used_memory)];
  const concerns = [
    info.role === 'slave' && failed('Redis', 'It is a read-only replica. Point REDIS_URL at the primary.'),
    (info.aof_last_write_status === 'err' || info.rdb_last_bgsave_status === 'err') &&
      failed('Redis', 'It could not write to its disk. Free some space, and read its log.'),
    limit > 0 &&
      used > limit * NEARLY_FULL &&
      (used >= limit ? failed : warning)(
        'Redis',
        `It uses ${info.used_memory_human} of ${info.maxmemory_human}. Raise its maxmemory.`,
      ),
    info.maxmemory_policy?.includes('-') &&
      warning('Redis', 'It throws keys away when it is full. Set its maxmemory-policy to noeviction.'),
    info.aof_enabled === '0' &&
      warning('Redis', 'A crash would lose what came after its last snapshot. Set its appendonly to yes.'),
  ];
  return [
    ok('Redis', `${version}, ${settings.redisUrl ? `at ${redisAddress(redisUrl)}` : 'private'}`),
    ...concerns.filter((concern) => typeof concern === 'object'),
  ];
}

export async function checkCollection(context: Context): Promise<Finding> {
  const { collection, settings } = context;
  let warnings: string[] = [];
  const finding = await probe('Collection', async () => {
    warnings = await collectionWarnings(context);
    if (!(await collection.checkFormat())) return 'not opened yet: the first start does that';
    return `${(await collection.stats()).shown} ${settings.sample ? 'sample posts' : 'posts'}`;
  });
  return finding.state === 'ok' && warnings.length > 0 ? warning('Collection', warnings.join(' ')) : finding;
}
