import { pino } from 'pino';
import { afterEach, beforeEach, onTestFinished } from 'vitest';
import { openCollection } from '../../../lib/collection/collection.ts';
import { loadSettings } from '../../../lib/config/settings.ts';
import { openBluesky } from '../../../lib/ingest/deps.ts';
import { Ingest } from '../../../lib/ingest/ingest.ts';
import { startBluesky } from '../../support/bluesky.ts';
import { productEnv, scratchFolder } from '../../support/product.ts';
import { useRedis } from '../../support/redis.ts';

export const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000).toISOString();

/** Gives each test an empty Redis, its own Bluesky, and ways to run ingest between them. */
export function useRig() {
  const redis = useRedis();
  const rig = {
    redis,

    /** As a process would build it. A second call is a restart, or another replica. */
    open(env = {}, { storeClassified = rig.collection.store, Class = Ingest } = {}) {
      const all = {
        HASHTAG_TO_WATCH: '#WristCheck',
        ...rig.bluesky.env,
        ...rig.bluesky.login('bot.test'),
        ...env,
      };
      const settings = loadSettings(productEnv(all), scratchFolder());
      const logger = pino({}, { write: (line) => rig.log.push(JSON.parse(line).msg) });
      const parts = { settings, logger, redis: redis.client, collection: rig.collection };
      return new Class({ ...parts, source: openBluesky(parts), storeClassified });
    },

    /** Resolves once it is connected, and stops with the test. */
    async follow(ingest, host = rig.bluesky.jetstream) {
      const before = host.subscriptions.length;
      const following = ingest.follow();
      onTestFinished(() => following.stop());
      while (host.subscriptions.length === before) await new Promise((resolve) => setTimeout(resolve, 10));
      return following;
    },

    /** A tagged photo by ann.test, or by `by`. */
    post: (text, { by = 'ann.test', ...fields } = {}) => rig.bluesky.post(by, `${text} #WristCheck`, fields),

    /** `count` posts, one every `step` minutes, the last of them `end` minutes ago. */
    series: (name, count, { end = 0, step = 1, ...fields } = {}) =>
      Array.from({ length: count }, (_, n) =>
        rig.post(`${name}${n}`, { createdAt: minutesAgo(end + (count - 1 - n) * step), ...fields }),
      ),

    /** The first word of every post in the gallery, newest first. */
    async shown() {
      const { items } = await rig.collection.page({}, { offset: 0, limit: 5000 });
      return items.map(({ text }) => text.split(' ')[0]);
    },
  };
  beforeEach(async () => {
    Object.assign(rig, { bluesky: await startBluesky(), collection: openCollection(redis.client), log: [] });
  });
  afterEach(() => rig.bluesky.stop());
  return rig;
}

/** What a heartbeat does for new posts. */
export async function beat(ingest) {
  const found = await ingest.search();
  await ingest.storeStaged();
  return found;
}
