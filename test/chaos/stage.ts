import { setTimeout as sleep } from 'node:timers/promises';
import { Redis } from 'ioredis';
import { HASHTAG } from '../../bench/seed.ts';
import { openCollection } from '../../lib/collection/collection.ts';
import { withSocial } from '../support/bluesky/social.ts';
import { startBluesky } from '../support/bluesky.ts';
import { startLetta } from '../support/letta.ts';
import { startModel } from '../support/model.ts';
import { byTopic, call } from '../support/operator.ts';
import { scratchFolder, startProduct } from '../support/product.ts';
import { startRedis } from '../support/redis.ts';

const OPERATORS = 5;
const CONFIG = `channels:
  bluesky:
    enabled: true
    groups: { "*": { mode: mention-only } }
    notifications: { intervalSec: 1 }
`;

/** A model that does its duty on the heartbeat, judges every post a family shot, and answers the rest. */
function dutifulModel(stage) {
  const agent = byTopic({
    Heartbeat: [
      call('searchHashtag'),
      ([found]) => (found.ids?.length ? call('storePost', { ids: found.ids }) : 'Nothing new.'),
      ([, stored]) => (stored.ids?.length ? call('classifyWatch', { ids: stored.ids }) : 'Nothing stored.'),
      'Stored.',
    ],
    Ponder: [() => stage.pondering.step()],
  });
  const verdict = {
    kind: 'family',
    brand: null,
    model: null,
    references_post_id: null,
    confidence: 0.9,
    reason: 'Scripted.',
  };
  return (request) =>
    request.tools.includes('getStats') || request.tools.includes('storePost')
      ? agent(request)
      : JSON.stringify(verdict);
}

/** The agent's process on Letta, with a real Redis that keeps a file, and stand-ins for everything else. */
export async function setStage() {
  const persistent = ['--appendonly', 'yes', '--dir', scratchFolder()];
  const stage = { log: '', server: await startRedis(persistent) };
  stage.bluesky = withSocial(await startBluesky());
  stage.model = await startModel({ script: dutifulModel(stage) });
  stage.letta = await startLetta({ model: stage.model });
  stage.redis = new Redis(stage.server.url, { maxRetriesPerRequest: null }).on('error', () => undefined);
  stage.collection = openCollection(stage.redis);
  stage.bot = stage.bluesky.account('bot.example');
  // Several, since each has a cap on the replies that they get in an hour.
  stage.operators = Array.from({ length: OPERATORS }, (_, at) =>
    stage.bluesky.account(`operator${at}.example`),
  );
  stage.cwd = scratchFolder({ 'lettabot.yaml': CONFIG });
  stage.env = {
    ...stage.bluesky.env,
    ...stage.bluesky.login(stage.bot.handle),
    ...stage.letta.env,
    REDIS_URL: stage.server.url,
    HASHTAG_TO_WATCH: HASHTAG,
    POLLING_FREQ_SECONDS: '1',
    TURN_TIMEOUT_SECONDS: '10',
    DAILY_MODEL_CALLS: '1000000',
    RATE_LIMIT_PER_MINUTE: '0',
    OPERATOR_DIDS: stage.operators.map(({ did }) => did).join(','),
  };

  return Object.assign(stage, {
    async start() {
      stage.product = await startProduct(stage.env, { role: 'agent', cwd: stage.cwd });
      stage.env = stage.product.env;
    },
    async kill() {
      await stage.product.stop('SIGKILL');
      stage.log += `${stage.product.stderr}(killed)\n`;
    },
    async restartRedis(downMs) {
      await stage.server.stop();
      await sleep(downMs);
      stage.server = await startRedis(persistent, stage.server.port);
    },
    async close() {
      await stage.product?.stop('SIGKILL');
      stage.redis.disconnect();
      await Promise.all([stage.server, stage.bluesky, stage.letta, stage.model].map((part) => part.stop()));
    },
  });
}
