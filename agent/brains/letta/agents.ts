import { createHash } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type Letta from '@letta-ai/letta-client';
import type { AgentCreateParams, AgentUpdateParams } from '@letta-ai/letta-client/resources/agents/agents';
import { z } from 'zod';
import { ModelError } from '../../../lib/models/model.ts';
import { statusOf } from '../../../lib/models/provider.ts';
import type { AgentProfile, MemoryBlock } from '../../turn.ts';
import { type SharedBlock, syncBlock } from './blocks.ts';
import { ignoreMissingRoute, ignoreStatus } from './failure.ts';
import { isHandleOf, resolveHandle } from './handle.ts';
import { type AnyLettaServer, type LettaServer, REQUEST_TIMEOUT_MS } from './server.ts';
import { agentSchema, identifiedSchema, type LettaAgent } from './wire.ts';

/** Outlasts a request that we gave up on and that the server may still finish. */
const CREATING_MS = 2 * REQUEST_TIMEOUT_MS;
const WAIT_MS = 500;
const INSTRUCTIONS_LABEL = 'wristcheck_instructions';

export interface PreparedAgent {
  id: string;
  /** Changes whenever the agent's compiled prompt would. */
  promptDigest: string;
}

/** Finds or creates the agent, and brings it into line with the settings and the memory of now. */
export async function prepareAgent(
  server: LettaServer,
  profile: AgentProfile,
  memory: MemoryBlock[],
): Promise<PreparedAgent> {
  const { client } = server;
  const model = profile.model ?? server.model;
  const agent = await findOrCreateAgent(server, profile.name, async () => ({
    model: await resolveHandle(client, model),
    system: profile.instructions,
    tags: profile.tags,
    include_base_tools: false,
    include_base_tool_rules: false,
    tools: serverToolsFor(profile),
    parallel_tool_calls: true,
  }));

  const blocks: SharedBlock[] = memory.map((block) => ({ ...block, key: block.label }));
  if (server.adoptedId(profile.name)) {
    refuseServerTools(agent, profile);
    blocks.push({ label: INSTRUCTIONS_LABEL, value: profile.instructions, key: `${agent.id}:instructions` });
  } else {
    const tags = [...new Set([...agent.tags, ...profile.tags, server.tagFor(profile.name)])];
    const changes: AgentUpdateParams = {
      ...((agent.system ?? profile.instructions) !== profile.instructions && {
        system: profile.instructions,
      }),
      ...(tags.length > agent.tags.length && { tags }),
      ...(profile.readOnly && agent.tools.length > 0 && { tool_ids: [] }),
      ...(await modelChange(client, agent, model)),
    };
    if (Object.keys(changes).length > 0) {
      const updated = await client.agents.update(agent.id, changes).catch(ignoreMissingRoute);
      if (!updated) refuseServerTools(agent, profile);
    }
  }
  for (const block of blocks) await syncBlock(server, agent, block);

  const seen = new Map([...agent.blocks, ...blocks].map(({ label, value }) => [label, value]));
  const prompt = JSON.stringify([profile.instructions, [...seen].sort()]);
  return { id: agent.id, promptDigest: createHash('sha256').update(prompt).digest('base64url') };
}

/** Letta's memory tools are left out: with them, an order hidden in a post could be made permanent unseen. */
export function serverToolsFor({ readOnly }: AgentProfile): string[] {
  return readOnly ? [] : ['conversation_search'];
}

/** With no model in the settings, one that was picked in Letta stays. */
export async function modelChange(
  client: Letta,
  agent: LettaAgent,
  wanted: string | undefined,
): Promise<AgentUpdateParams> {
  if (!wanted || isHandleOf(agent.model ?? wanted, wanted)) return {};
  return { model: await resolveHandle(client, wanted), parallel_tool_calls: true };
}

function refuseServerTools(agent: LettaAgent, { name, readOnly }: AgentProfile): void {
  if (!readOnly || agent.tools.length === 0) return;
  throw new ModelError(
    'misconfigured',
    `"${name}" talks to strangers, so its Letta agent may have no tools. Detach them from ${agent.id}, or have another agent made by removing any id from lettabot.yaml.`,
  );
}

/** Undefined only when the server says that there is none. An outage throws. */
export async function findLettaAgent(server: AnyLettaServer, name: string): Promise<LettaAgent | undefined> {
  const { client, redis, keys } = server;
  const adoptedId = server.adoptedId(name);
  if (adoptedId) {
    const adopted = await retrieveAgent(client, adoptedId).catch(ignoreStatus(404, 422));
    if (adopted) return adopted;
    throw new ModelError(
      'misconfigured',
      `Letta has no agent ${adoptedId}. Correct the id of "${name}" in lettabot.yaml, or remove it to have one made.`,
    );
  }

  const knownId = await redis?.hget(keys.lettaAgents, name);
  const known = knownId ? await retrieveAgent(client, knownId).catch(ignoreStatus(404)) : undefined;
  if (known) return known;

  const tagged = await client.agents.list({ tags: [server.tagFor(name)], order: 'asc', limit: 1 });
  const [oldest] = z.array(identifiedSchema).parse(tagged.items);
  if (!oldest) return undefined;
  await redis?.hset(keys.lettaAgents, name, oldest.id);
  return retrieveAgent(client, oldest.id);
}

/** Letta's names are not unique and its creation is not idempotent, so one replica at a time may try. */
export async function findOrCreateAgent(
  server: AnyLettaServer,
  name: string,
  describe: () => Promise<AgentCreateParams>,
): Promise<LettaAgent> {
  const { redis, keys, signal } = server;
  const lock = keys.lettaCreating(name);

  for (let waited = 0; waited < REQUEST_TIMEOUT_MS; waited += WAIT_MS) {
    const found = await findLettaAgent(server, name);
    if (found) return found;
    const description = await describe();
    if (redis && !(await redis.set(lock, '', 'PX', CREATING_MS, 'NX'))) {
      await sleep(WAIT_MS, undefined, { signal });
      continue;
    }

    let inDoubt = false;
    try {
      const justMade = await findLettaAgent(server, name);
      if (justMade) return justMade;
      inDoubt = true;
      const tags = [...(description.tags ?? []), server.tagFor(name)];
      const agent = agentSchema.parse(
        await server.until().client.agents.create({ ...description, name, tags }),
      );
      await redis?.hset(keys.lettaAgents, name, agent.id);
      inDoubt = false;
      return agent;
    } catch (error) {
      if ((statusOf(error) ?? 500) < 500) inDoubt = false;
      throw error;
    } finally {
      // With no clear answer the agent may yet appear, so the lock is left to expire.
      if (!inDoubt) await redis?.del(lock);
    }
  }
  throw new ModelError('unavailable', `Letta is still creating the agent "${name}". Try again in a minute.`);
}

async function retrieveAgent(client: Letta, id: string): Promise<LettaAgent> {
  return agentSchema.parse(
    await client.agents.retrieve(id, { include: ['agent.blocks', 'agent.tags', 'agent.tools'] }),
  );
}
