import { createServer, type Server } from 'node:http';
import { openAgent } from '../../agent/agent.ts';
import { Channels, publishPost } from '../../agent/bot/channels.ts';
import { readOverheard } from '../../agent/bot/overheard.ts';
import { chooseBrain, classifierModel } from '../../agent/brains/choose.ts';
import { createGateway } from '../../gateway/app.ts';
import { Health } from '../../lib/base/health.ts';
import { loadNicknames } from '../../lib/classifier/catalogue/nicknames.ts';
import { openClassifier } from '../../lib/classifier/open.ts';
import { CATALOGUE } from '../../lib/classifier/prediction.ts';
import { loadApiKey } from '../../lib/config/api-key.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { HistoryImport } from '../../lib/ingest/history-import.ts';
import { Ingest } from '../../lib/ingest/ingest.ts';
import { Budget } from '../../lib/models/budget.ts';
import { followPrices } from '../../lib/prices/schedule.ts';
import { sampleSource } from '../../lib/sample/source.ts';
import { describeSampleWatches } from '../../lib/sample/watches.ts';
import { askCodeIfAttended, blueskyClients } from '../bluesky-clients.ts';
import type { Deps } from '../deps.ts';
import { brainFact, type Facts } from './banner.ts';
import { historyFacts } from './offer-import.ts';
import type { Shutdown } from './shutdown.ts';

export interface AgentRole {
  /** Not yet listening. */
  gateway: Server;
  facts: Facts;
  history: HistoryImport;
}

/** Builds the agent and all that it works with, and sets them going. */
export async function startAgentRole(deps: Deps, shutdown: Shutdown): Promise<AgentRole> {
  const { settings, redis, collection } = deps;
  const apiKey = loadApiKey(settings);
  const connect = blueskyClients({ ...deps, askCode: askCodeIfAttended });
  const budget = new Budget(redis, settings.namespace, settings.dailyModelCalls);
  const model = classifierModel({ redis, settings: withFreeSample(settings) });
  const classifier = openClassifier({ ...deps, budget, model });
  const ingest = new Ingest({
    ...deps,
    source: settings.sample
      ? sampleSource(settings.hashtags[0])
      : new Health(deps).timing('bluesky', connect(settings.bluesky)),
    storeClassified: classifier.store,
  });
  await ingest.history.offer();
  const agentDeps = { ...deps, budget, classifier, ingest, connect };

  const brain = chooseBrain(deps);
  let channels: Channels | undefined;
  const agent = await openAgent({
    ...agentDeps,
    brain,
    channelStatus: async () => channels?.status() ?? { summary: 'Starting.', agents: [] },
    publish: (...post) => publishPost(agentDeps, ...post),
    overheard: () => readOverheard(deps),
  });
  shutdown.add(() => agent.close());
  await agent.heartbeat.start();
  if (settings.classifier.model !== 'off') {
    // A Redis that takes no writes can still be searched, with the nicknames that it has.
    await collection.setNicknames(loadNicknames(settings.classifier.catalogueFile)).catch(() => undefined);
  }
  // So that the first visit finds the sample whole.
  if (settings.sample && (await collection.stats()).shown === 0) {
    await agent.heartbeat.beatNow();
    await describeSampleWatches(collection);
  }

  const following = ingest.follow();
  shutdown.add(() => following.stop());
  const importing = ingest.history.run(() => agent.heartbeat.classifySoon());
  shutdown.add(() => importing.stop());
  const pricing = followPrices(deps);
  shutdown.add(() => pricing.stop());

  channels = new Channels({ ...agentDeps, agent });
  channels.start();
  shutdown.add(() => channels.stop());

  return {
    gateway: createServer(createGateway({ ...deps, apiKey, agent })),
    history: ingest.history,
    facts: {
      Brain: brainFact(settings, brain?.name),
      Classifier: classifier.name,
      Posts: await ingest.describe(),
      ...(await historyFacts(ingest.history)),
      Bluesky: (await channels.status()).summary,
    },
  };
}

/** A model key is not spent on invented posts, unless WATCH_CLASSIFIER_MODEL asks for that. */
function withFreeSample(settings: Settings): Settings {
  const { sample, classifier } = settings;
  if (!sample) return settings;
  return { ...settings, classifier: { ...classifier, model: classifier.model ?? CATALOGUE } };
}
