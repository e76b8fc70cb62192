import { existsSync } from 'node:fs';
import { checkToolNames } from '../../agent/tools/toolbox.ts';
import { loadSettings, type Settings } from '../../lib/config/settings.ts';
import { openContext } from '../context.ts';
import { createLogger } from '../log.ts';
import { type Finding, failed, ok, warning } from './finding.ts';
import { checkIndexes } from './indexes.ts';
import { checkModels } from './models.ts';
import { checkBluesky } from './network.ts';
import { checkPorts } from './ports.ts';
import { checkApiKey, checkCollection, checkRedis } from './storage.ts';

/** Checks everything that the settings name. It changes no post, and calls no model. */
export async function* examine(): AsyncGenerator<Finding> {
  yield ok('Node', process.version);
  let settings: Settings;
  try {
    settings = loadSettings();
    checkToolNames(settings.agents);
  } catch (error) {
    yield failed('Settings', error);
    return;
  }
  yield* settingsFindings(settings);
  yield await checkApiKey(settings);
  yield await checkPorts(settings);

  const context = await openContext({ settings, logger: createLogger(settings) }).catch((error) =>
    failed('Redis', error),
  );
  if ('state' in context) {
    yield context;
    yield warning('The rest', 'Bluesky and the models are checked once Redis answers.');
    return;
  }
  try {
    yield* await checkRedis(context);
    yield await checkCollection(context);
    yield* await checkIndexes(context);
    const [bluesky, models] = await Promise.all([checkBluesky(context), checkModels(context)]);
    yield* [...bluesky, ...models];
  } finally {
    await context.close();
  }
}

function settingsFindings({ sample, hashtag, configFile, warnings }: Settings): Finding[] {
  const what = sample ? 'no hashtag, so the sample runs' : `#${hashtag}`;
  return [
    ok('Settings', existsSync(configFile) ? `${what}; read ${configFile}` : what),
    ...warnings.map((message) => warning('Settings', message)),
  ];
}
