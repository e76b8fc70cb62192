import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type AgentRuntime, openAgent } from '../../agent/agent.ts';
import type { Brain } from '../../agent/brains/brain.ts';
import { chooseBrain } from '../../agent/brains/choose.ts';
import { UserError } from '../../lib/base/errors.ts';
import { openClassifier } from '../../lib/classifier/open.ts';
import { CATALOGUE } from '../../lib/classifier/prediction.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { Ingest } from '../../lib/ingest/ingest.ts';
import { Budget } from '../../lib/models/budget.ts';
import { sampleSource } from '../../lib/sample/source.ts';
import { describeSampleWatches } from '../../lib/sample/watches.ts';
import { openDeps, type openSettings } from '../deps.ts';
import type { Shutdown } from '../start/shutdown.ts';

/** Letta finds an agent by its name, so this one shares no history with the user's. */
const AGENT = 'wristcheck-eval';

export interface Scratch {
  agent: AgentRuntime;
  brain?: Brain;
  collection: Collection;
}

/** The first agent's model, persona and tools, over the sample. */
function scratchSettings(settings: Settings, dataDir: string): Settings {
  const [first] = settings.agents;
  const bluesky = { ...first.bluesky, enabled: false, login: undefined };
  const conversations = { mode: 'per-chat' as const, perChannel: [] };
  return {
    ...settings,
    sample: true,
    hashtags: ['WatchBoxTrial'],
    handles: [],
    timeZone: 'UTC',
    dataDir,
    bluesky,
    namespace: `${AGENT}-${randomUUID()}:`,
    agents: [{ ...first, name: AGENT, lettaId: undefined, tags: [], conversations, bluesky }],
    heartbeat: { ...settings.heartbeat, enabled: false, agent: AGENT },
    classifier: { ...settings.classifier, model: CATALOGUE, catalogueFile: undefined },
    ingest: { batchSize: 100, postsPerBeat: 500 },
  };
}

/** The configured brain with a copy of the sample, under keys of its own that `shutdown` deletes. */
export async function openScratch(
  given: ReturnType<typeof openSettings>,
  shutdown: Shutdown,
): Promise<Scratch> {
  const dataDir = mkdtempSync(join(tmpdir(), `${AGENT}-`));
  shutdown.add(() => rmSync(dataDir, { recursive: true, force: true }));
  const settings = scratchSettings(given.settings, dataDir);
  const deps = await openDeps({ settings, logger: given.logger.child({}, { level: 'error' }) });
  const { redis, collection } = deps;
  shutdown.add(deps.close);
  shutdown.add(async () => {
    for await (const keys of redis.scanStream({ match: `${settings.namespace}*`, count: 1000 }))
      if (keys.length > 0) await redis.unlink(keys);
  });

  // The sample alone would keep off Letta Cloud.
  const brain = chooseBrain({ ...deps, settings: { ...settings, sample: false } });
  const budget = new Budget(redis, settings.namespace, settings.dailyModelCalls);
  const classifier = openClassifier({ ...deps, budget, model: undefined });
  const ingest = new Ingest({
    ...deps,
    source: sampleSource(settings.hashtags[0]),
    storeClassified: classifier.store,
  });
  const agent = await openAgent({
    ...deps,
    budget,
    classifier,
    ingest,
    brain,
    channelStatus: async () => ({ summary: 'Off.', agents: [] }),
    publish: () => Promise.reject(new UserError('An evaluation posts nothing.')),
    overheard: async () => [],
  });
  shutdown.add(() => agent.close());
  await agent.heartbeat.start();
  const { error } = await agent.heartbeat.beatNow();
  if (error) throw new UserError(`The sample could not be copied: ${error}`);
  await describeSampleWatches(collection);
  return { agent, brain, collection };
}

/** Puts the sample back as it was before a task. */
export async function restore(collection: Collection): Promise<void> {
  while (await collection.undo('eval'));
  await collection.clearAudit();
}
