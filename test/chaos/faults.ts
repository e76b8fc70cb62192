import { setTimeout as sleep } from 'node:timers/promises';
import { toFormat1 } from '../support/format-1.ts';
import { gate } from '../support/operator.ts';
import { spawnCli } from '../support/product.ts';
import { shows } from './status.ts';

// A fault gets the stage, the ledger, `traffic()`, which makes users act, and `upTo(ms)`, a seeded wait.
// It has mended whatever it broke by the time it returns.

const LASTING_MS = 2500;

/** Holds a switch in its bad position while users act. */
const holding = (set, kind) => async (scene) => {
  set(scene.stage, kind);
  const acted = scene.traffic();
  await sleep(500 + scene.upTo(LASTING_MS));
  set(scene.stage, null);
  await acted;
};

/** Holds a fault until the status and the metrics name `part`, in `words`. */
const showing =
  (set, part, words) =>
  async ({ stage, traffic }) => {
    await set(stage, true);
    const acted = Promise.all([
      traffic(),
      stage.product.chat('How is it going today?').catch(() => undefined),
    ]);
    try {
      await shows(stage, part, words);
    } finally {
      await set(stage, false);
    }
    await acted;
  };

const switchOf = (service, kind) => (stage, on) => Object.assign(stage[service], { fault: on ? kind : null });

const ofService = (name, kinds, set) =>
  Object.fromEntries(Object.entries(kinds).map(([label, kind]) => [`${name} ${label}`, holding(set, kind)]));

const MODEL_FAULTS = {
  slow: 'slow',
  'rate-limiting': 'rate-limited',
  'answering nonsense': 'nonsense',
};

async function killAfter(stage, ms, ...underWay) {
  // Before the kill, which may fail them at once.
  const settled = Promise.allSettled(underWay);
  await sleep(ms);
  await stage.kill();
  await settled;
  await stage.start();
}

/** Kills a start soon after it has made these keys. The first marks the work as under way. */
async function killWhileStarting({ stage, traffic, upTo }, ...keys) {
  const starting = spawnCli(['start', '--role', 'agent'], { env: stage.env, cwd: stage.cwd });
  while ((await stage.redis.exists(keys)) < keys.length) {
    if (starting.child.exitCode !== null || starting.stdout.includes('Ctrl-C'))
      throw new Error(`The start never made ${keys.join(' and ')}:\n${starting.stderr}`);
    await sleep(1);
  }
  await sleep(upTo(40));
  starting.child.kill('SIGKILL');
  await Promise.all([starting.exited, traffic()]);
  await stage.start();
}

export const FAULTS = {
  'kill -9 during ingest': ({ stage, ledger, traffic, upTo }) => {
    for (let made = 0; made < 30; made++) ledger.publish();
    return killAfter(stage, upTo(400), traffic());
  },

  'kill -9 while opening rpj/watches': async (scene) => {
    await scene.stage.kill();
    await scene.ledger.rollBack(600);
    await killWhileStarting(scene, 'wristcheck:import:under-way');
  },

  'kill -9 during the migration from format 1': async (scene) => {
    const { stage, ledger } = scene;
    await stage.kill();
    // Enough posts for several commits.
    await ledger.rollBack(1100);
    await stage.collection.upgrade();
    await toFormat1(stage.redis);
    await killWhileStarting(scene, 'wristcheck:migrating-from', 'wristcheck:watches');
  },

  'kill -9 during a rebuild': ({ stage, traffic, upTo }) =>
    killAfter(stage, upTo(60), stage.product.chat('rebuild canonical'), traffic()),

  'kill -9 during a turn': async ({ stage, traffic, upTo }) => {
    stage.pondering = gate();
    const turn = stage.product.chat('Ponder the collection for a while, please').catch(() => undefined);
    await Promise.race([stage.pondering.reached, turn]);
    await killAfter(stage, upTo(300), turn, traffic());
    stage.pondering.release('Too late.');
  },

  'Redis restarted': async ({ stage, traffic, upTo }) => {
    const acted = traffic();
    await sleep(upTo(200));
    await stage.restartRedis(upTo(LASTING_MS));
    await acted;
  },

  'Redis full': showing(
    (stage, on) => stage.redis.config('SET', 'maxmemory', on ? 1 : 0),
    'redis',
    /Redis is full/,
  ),
  'Redis hung': showing((stage, on) => stage.server.hang(on), 'redis', /Redis is not answering/),
  'Bluesky hung': showing(
    (stage, on) => stage.bluesky.fault(on && 'silent'),
    'ingest',
    /Bluesky has not answered/,
  ),
  'Letta hung': showing(switchOf('letta', 'slow'), 'brain', /has not answered for/),
  'the model hung': showing(switchOf('model', 'slow'), 'brain', /has not answered for/),
  'Bluesky down': showing((stage, on) => stage.bluesky.fault(on && 'down'), 'ingest', /Bluesky/),
  'Letta down': showing(switchOf('letta', 'down'), 'brain', /Letta/),
  'the model down': showing(switchOf('model', 'down'), 'brain', /Letta|model/),

  ...ofService(
    'Bluesky',
    { ...MODEL_FAULTS, 'rate-limiting': '429', 'answering with no posts': 'empty' },
    (stage, kind) => stage.bluesky.fault(kind),
  ),
  ...ofService('Letta', MODEL_FAULTS, (stage, kind) => Object.assign(stage.letta, { fault: kind })),
  ...ofService('the model', MODEL_FAULTS, (stage, kind) => Object.assign(stage.model, { fault: kind })),
  ...ofService('Jetstream', { silent: 'silent', down: 'down' }, (stage, kind) =>
    stage.bluesky.jetstream.fault(kind),
  ),
};
