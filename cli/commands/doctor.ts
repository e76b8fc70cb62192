import { existsSync } from 'node:fs';
import { Command } from 'commander';
import { checkToolNames } from '../../agent/tools/toolbox.ts';
import { sayTags } from '../../lib/base/hashtags.ts';
import { loadSettings, type Settings } from '../../lib/config/settings.ts';
import { openDeps } from '../deps.ts';
import { type Finding, failed, ok, warning } from '../doctor/finding.ts';
import { checkApiKey, checkCollection, checkIndexes, checkPorts, checkRedis } from '../doctor/local.ts';
import { checkBluesky, checkEbay, checkModels } from '../doctor/services.ts';
import { createLogger } from '../log.ts';

export const command = new Command('doctor')
  .description('check the settings and every service that they name, and say how to mend what fails')
  .option('--json', 'print the findings as JSON')
  .action(async ({ json }: { json?: boolean }) => {
    const findings: Finding[] = [];
    for await (const finding of runChecks()) {
      findings.push(finding);
      if (!json) console.log(lineOf(finding));
    }
    const ok = findings.every(({ state }) => state !== 'failed');
    if (json) console.log(JSON.stringify({ ok, findings }));
    process.exitCode = ok ? 0 : 1;
  });

function lineOf({ state, name, detail }: Finding): string {
  const head = `${state.padEnd(8)} ${name.padEnd(11)} `;
  return head + detail.replaceAll('\n', `\n${' '.repeat(head.length)}`);
}

/** Checks everything that the settings name. It changes no post, and calls no model. */
async function* runChecks(): AsyncGenerator<Finding> {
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

  const deps = await openDeps({ settings, logger: createLogger(settings) }).catch((error) =>
    failed('Redis', error),
  );
  if ('state' in deps) {
    yield deps;
    yield warning('The rest', 'Bluesky and the models are checked once Redis answers.');
    return;
  }
  try {
    yield* await checkRedis(deps);
    yield await checkCollection(deps);
    yield* await checkIndexes(deps);
    yield* (await Promise.all([checkBluesky(deps), checkModels(deps), checkEbay(deps)])).flat();
  } finally {
    await deps.close();
  }
}

function settingsFindings({ sample, hashtags, configFile, warnings }: Settings): Finding[] {
  const what = sample ? 'no hashtag, so the sample runs' : sayTags(hashtags);
  return [
    ok('Settings', configFile && existsSync(configFile) ? `${what}; read ${configFile}` : what),
    ...warnings.map((message) => warning('Settings', message)),
  ];
}
