import { setTimeout as sleep } from 'node:timers/promises';
import type Letta from '@letta-ai/letta-client';
import type { AgentCreateParams } from '@letta-ai/letta-client/resources/agents/agents';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import { statusOf } from '../../../lib/models/failure.ts';
import { ModelError } from '../../../lib/models/model.ts';
import type { AgentKeys } from '../../keys.ts';
import { ignoreStatus } from './failure.ts';
import { type LettaServer, REQUEST_TIMEOUT_MS } from './server.ts';
import { agentSchema, identifiedSchema, type LettaAgent } from './wire.ts';

/** Outlasts a request that we gave up on and that the server may still finish. */
const CREATING_MS = 2 * REQUEST_TIMEOUT_MS;
const WAIT_MS = 500;

/** Where replicas keep what they know of the server. */
export interface Registry {
  redis: Redis;
  keys: AgentKeys;
}

export interface Search {
  server: LettaServer;
  /** Without one, only the tag finds an agent, and nothing stops two processes from creating it at once. */
  registry: Registry | undefined;
  signal?: AbortSignal | undefined;
}

/** Undefined only when the server says that there is none. An outage throws. */
export async function findLettaAgent(
  { server, registry, signal }: Search,
  name: string,
): Promise<LettaAgent | undefined> {
  const client = server.client(signal);
  const adoptedId = server.adoptedId(name);
  if (adoptedId) {
    const adopted = await retrieveAgent(client, adoptedId).catch(ignoreStatus(404, 422));
    if (adopted) return adopted;
    throw new ModelError(
      'misconfigured',
      `Letta has no agent ${adoptedId}. Correct the id of "${name}" in lettabot.yaml, or remove it to have one made.`,
    );
  }

  const knownId = await registry?.redis.hget(registry.keys.lettaAgents, name);
  const known = knownId ? await retrieveAgent(client, knownId).catch(ignoreStatus(404)) : undefined;
  if (known) return known;

  const tagged = await client.agents.list({ tags: [server.tagFor(name)], order: 'asc', limit: 1 });
  const [oldest] = z.array(identifiedSchema).parse(tagged.items);
  if (!oldest) return undefined;
  await registry?.redis.hset(registry.keys.lettaAgents, name, oldest.id);
  return retrieveAgent(client, oldest.id);
}

/** Letta's names are not unique and its creation is not idempotent, so one replica at a time may try. */
export async function findOrCreateAgent(
  search: Search,
  name: string,
  describe: () => Promise<AgentCreateParams>,
): Promise<LettaAgent> {
  const { server, registry, signal } = search;
  const release = async (): Promise<unknown> => registry?.redis.del(registry.keys.lettaCreating(name));
  const claim = async (): Promise<unknown> =>
    !registry || registry.redis.set(registry.keys.lettaCreating(name), '', 'PX', CREATING_MS, 'NX');

  for (let waited = 0; waited < REQUEST_TIMEOUT_MS; waited += WAIT_MS) {
    const found = await findLettaAgent(search, name);
    if (found) return found;
    const description = await describe();
    if (!(await claim())) {
      await sleep(WAIT_MS, undefined, { signal });
      continue;
    }

    let inDoubt = false;
    try {
      const justMade = await findLettaAgent(search, name);
      if (justMade) return justMade;
      inDoubt = true;
      const tags = [...(description.tags ?? []), server.tagFor(name)];
      const agent = agentSchema.parse(await server.client().agents.create({ ...description, name, tags }));
      await registry?.redis.hset(registry.keys.lettaAgents, name, agent.id);
      inDoubt = false;
      return agent;
    } catch (error) {
      if ((statusOf(error) ?? 500) < 500) inDoubt = false;
      throw error;
    } finally {
      // With no clear answer the agent may yet appear, so the claim is left to expire.
      if (!inDoubt) await release();
    }
  }
  throw new ModelError('unavailable', `Letta is still creating the agent "${name}". Try again in a minute.`);
}

async function retrieveAgent(client: Letta, id: string): Promise<LettaAgent> {
  return agentSchema.parse(
    await client.agents.retrieve(id, { include: ['agent.blocks', 'agent.tags', 'agent.tools'] }),
  );
}
