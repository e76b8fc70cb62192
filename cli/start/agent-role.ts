import { createServer, type Server } from 'node:http';
import { Budget } from '../../agent/budget.ts';
import { Channels } from '../../agent/channel/channels.ts';
import { publishPost } from '../../agent/channel/publish.ts';
import { chooseBrain } from '../../agent/choose-brain.ts';
import { CATALOGUE } from '../../agent/classifier/judgement.ts';
import { openClassifier } from '../../agent/classifier/open.ts';
import { Concierge } from '../../agent/concierge/concierge.ts';
import { Ingest } from '../../agent/ingest/ingest.ts';
import { openAgent } from '../../agent/open.ts';
import { sampleSource } from '../../agent/sample/source.ts';
import { Health } from '../../agent/status/health.ts';
import { loadApiKey } from '../../config/api-key.ts';
import type { Settings } from '../../config/settings.ts';
import { createGateway } from '../../gateway/app.ts';
import { askCodeIfAttended } from '../ask-code.ts';
import { blueskyClients } from '../bluesky-clients.ts';
import type { Context } from '../context.ts';
import { brainFact, type Facts } from './banner.ts';
import type { Shutdown } from './shutdown.ts';

export interface AgentRole {
  /** Not yet listening. */
  gateway: Server;
  facts: Facts;
}

/** Builds the agent and all that it works with, and sets them going. */
export async function startAgentRole(context: Context, shutdown: Shutdown): Promise<AgentRole> {
  const { settings, redis, collection } = context;
  const apiKey = loadApiKey(settings);
  const connect = blueskyClients({ ...context, askCode: askCodeIfAttended });
  const budget = new Budget(redis, settings.namespace, settings.dailyModelCalls);
  const classifier = openClassifier({ ...context, settings: withFreeSample(settings), budget });
  const ingest = new Ingest({
    ...context,
    source: settings.sample
      ? sampleSource(settings.hashtag)
      : new Health(context).timing('bluesky', connect(settings.bluesky)),
    storeJudged: classifier.store,
  });
  const concierge = new Concierge({ ...context, classifier });
  const parts = { ...context, budget, classifier, ingest, connect };

  const brain = chooseBrain(context);
  let channels: Channels | undefined;
  const agent = await openAgent({
    ...parts,
    brain,
    channelStatus: async () => channels?.status() ?? [],
    concierge: (request) => concierge.answer(request),
    publish: (name, text) => publishPost(parts, name, text),
  });
  shutdown.add(() => agent.close());
  await agent.heartbeat.start();
  // So that the first visit finds the sample whole.
  if (settings.sample && (await collection.stats()).shown === 0) await agent.heartbeat.beatNow();

  const following = ingest.follow();
  shutdown.add(() => following.stop());

  channels = new Channels({ ...parts, agent, concierge });
  channels.start();
  shutdown.add(() => channels.stop());

  return {
    gateway: createServer(createGateway({ ...context, apiKey, agent })),
    facts: {
      Brain: brainFact(settings, brain?.name),
      Classifier: classifier.name,
      Posts: ingest.describe(),
      Bluesky: await channels.summary(),
    },
  };
}

/** A model key is not spent on invented posts, unless WATCH_CLASSIFIER_MODEL asks for that. */
function withFreeSample(settings: Settings): Settings {
  const { sample, classifier } = settings;
  if (!sample) return settings;
  return { ...settings, classifier: { ...classifier, model: classifier.model ?? CATALOGUE } };
}
