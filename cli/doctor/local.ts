import { accessSync, constants, existsSync } from 'node:fs';
import { dirname } from 'node:path';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { sayTags } from '../../lib/base/hashtags.ts';
import { apiKeyFile, readApiKey } from '../../lib/config/api-key.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { Deps } from '../deps.ts';
import { redisAddress } from '../redis/connect.ts';
import { redisInfo } from '../redis/info.ts';
import { addressesOf, checkFree } from '../start/listen.ts';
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

export async function checkRedis({ settings, redis, redisUrl }: Deps): Promise<Finding[]> {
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

export async function checkCollection(deps: Deps): Promise<Finding> {
  const { collection, settings } = deps;
  let warnings: string[] = [];
  const finding = await probe('Collection', async () => {
    warnings = await collectionWarnings(deps);
    if (!(await collection.checkFormat())) return 'not opened yet: the first start does that';
    const [{ shown }, { collected }] = await Promise.all([
      collection.stats(),
      collection.hashtags(settings.hashtags),
    ]);
    return settings.sample
      ? `${shown} sample posts`
      : `${shown} posts; collecting ${sayTags(collected) || 'nothing'}`;
  });
  return finding.state === 'ok' && warnings.length > 0 ? warning('Collection', warnings.join(' ')) : finding;
}

/** The ports must be free, unless it is Wristcheck that holds them. */
export function checkPorts(settings: Settings): Promise<Finding> {
  const { gallery, gateway } = settings;
  return probe('Ports', async (signal) => {
    if (await isRunning(gateway.url)) {
      const headers = { authorization: `Bearer ${readApiKey(settings)}` };
      if ((await fetch(`${gateway.url}/v1/models`, { headers, signal })).status === 401) {
        throw new UserError(
          `What runs at ${gateway.url} has another API key. Set LETTABOT_API_KEY or DATA_DIR as it has them, or API_PORT to another port.`,
        );
      }
      return `Wristcheck is running at ${gateway.url}`;
    }
    await checkFree(Object.values(addressesOf(settings)));
    return `${gallery.port} and ${gateway.port} are free`;
  });
}

function isRunning(url: string): Promise<boolean> {
  return fetch(`${url}/health`, { signal: AbortSignal.timeout(5000) })
    .then(async (response) => (await response.text()) === 'ok')
    .catch(() => false);
}

/** Comparing reads every record, which above this takes longer than a quick check should. */
const MAX_RECORDS = 20_000;
const ADVICE = 'Pages, search or counts may be wrong. Run `wristcheck reindex`.';

export async function checkIndexes({ collection }: Deps): Promise<Finding[]> {
  try {
    // The check of the collection says what to do about another format.
    if (
      !(await collection.checkFormat().then(
        () => true,
        () => false,
      ))
    )
      return [];
    const { records, agree } = await collection.indexSizes();
    if (records === 0 && agree) return [];
    if (records > MAX_RECORDS) {
      if (!agree) return [warning('Indexes', `Their sizes do not agree. ${ADVICE}`)];
      return [ok('Indexes', 'their sizes agree; `wristcheck reindex --dry-run` compares every entry')];
    }
    const { faults } = await collection.reindex({ dryRun: true });
    if (faults === 0) return [ok('Indexes', 'they agree with the stored posts')];
    return [warning('Indexes', `Entries that do not agree with the stored posts: ${faults}. ${ADVICE}`)];
  } catch (error) {
    return [warning('Indexes', `They could not be compared with the stored posts: ${messageOf(error)}`)];
  }
}
