import { setTimeout as sleep } from 'node:timers/promises';
import type { Redis } from 'ioredis';
import type { Settings } from '../../../lib/config/settings.ts';
import { unavailable } from '../../../lib/models/model.ts';
import { statusOf } from '../../../lib/models/provider.ts';
import { type AgentKeys, agentKeys } from '../../keys.ts';

const LETTA_CLOUD = 'https://api.letta.com';
/** Until a request's first answer. A model's answer has its own, longer limit. */
export const REQUEST_TIMEOUT_MS = 30_000;
/** Outlasts a request that we gave up on and that the server may still finish. */
const CREATING_MS = 2 * REQUEST_TIMEOUT_MS;
const WAIT_MS = 500;

/** Letta reaches a model only through an agent. This one has no tools, no memory and no history. */
export const CLASSIFIER_AGENT = 'wristcheck-classifier';

/** What holds for Letta's REST API and for its App Server alike. */
export interface LettaSetup<Store extends Redis | undefined = Redis | undefined> {
  url: string;
  apiKey: string | undefined;
  /** `LETTA_MODEL`. */
  model: string | undefined;
  /** Where replicas keep what they know of the server. Only the classifier can do without it. */
  redis: Store;
  keys: AgentKeys;
  /** Marks an agent as this collection's, so that it is found again even if Redis is lost. */
  tagFor(agent: string): string;
  /** The agent that `lettabot.yaml` names by `id`. It is the user's: we add to it and take nothing away. */
  adoptedId(agent: string): string | undefined;
}

/** Undefined when Letta is not to be used. The sample keeps off Letta Cloud, whose free plan has only three agents. */
export function lettaSetup<Store extends Redis | undefined>(
  { letta, sample, hashtags, agents, namespace }: Settings,
  redis: Store,
): LettaSetup<Store> | undefined {
  if (!letta) return undefined;
  const { baseUrl: url = LETTA_CLOUD, apiKey, model } = letta;
  if (sample && (new URL(url).origin === LETTA_CLOUD || apiKey?.startsWith('sk-let-'))) return undefined;
  return {
    url,
    apiKey,
    model,
    redis,
    keys: agentKeys(namespace),
    tagFor: (agent) => `wristcheck:${sample ? 'sample' : `#${hashtags[0].toLowerCase()}`}:${agent}`,
    adoptedId: (name) => agents.find((agent) => agent.name === name)?.lettaId,
  };
}

/** How Letta knows the conversation that we call `name`. */
export function summaryOf(name: string): string {
  return `[wristcheck ${name}]`;
}

interface AgentMaker<Agent> {
  /** Undefined only when the server says that there is none. */
  find(): Promise<Agent | undefined>;
  /** The handle of the new agent's model. */
  model(): Promise<string>;
  create(model: string): Promise<Agent>;
}

/** Letta's names are not unique and its creation is not idempotent, so one replica at a time may try. */
export async function createOnce<Agent>(
  { redis, keys }: LettaSetup,
  name: string,
  maker: AgentMaker<Agent>,
  signal?: AbortSignal,
): Promise<Agent> {
  const lock = keys.lettaCreating(name);
  for (let waited = 0; waited < REQUEST_TIMEOUT_MS; waited += WAIT_MS) {
    const found = await maker.find();
    if (found) return found;
    const model = await maker.model();
    if (redis && !(await redis.set(lock, '', 'PX', CREATING_MS, 'NX'))) {
      await sleep(WAIT_MS, undefined, { signal });
      continue;
    }

    let inDoubt = false;
    try {
      const justMade = await maker.find();
      if (justMade) return justMade;
      return await maker.create(model).catch((error: unknown) => {
        inDoubt = (statusOf(error) ?? 500) >= 500;
        throw error;
      });
    } finally {
      // With no clear answer the agent may yet appear, so the lock is left to expire.
      if (!inDoubt) await redis?.del(lock);
    }
  }
  throw unavailable(`Letta is still creating the agent "${name}". Try again in a minute.`);
}
