import { createHash } from 'node:crypto';
import type Letta from '@letta-ai/letta-client';
import type { AgentCreateParams, AgentUpdateParams } from '@letta-ai/letta-client/resources/agents/agents';
import { z } from 'zod';
import { misconfigured } from '../../../lib/models/model.ts';
import { PRIVATE_LABEL } from '../../memory.ts';
import type { AgentProfile, MemoryBlock } from '../../turn.ts';
import { promptWith } from '../brain.ts';
import { type SharedBlock, syncBlock } from './blocks.ts';
import { ignoreMissingRoute, ignoreStatus, isMissingRoute } from './failure.ts';
import { isHandleOf, resolveHandle } from './handle.ts';
import type { AnyLettaServer, LettaServer } from './server.ts';
import { createOnce } from './setup.ts';
import { agentSchema, identifiedSchema, type LettaAgent } from './wire.ts';

const INSTRUCTIONS_LABEL = 'wristcheck_instructions';
const NEWER_THAN_BLOCKS = 'What follows is newer than any memory block of the same name.';

export interface PreparedAgent {
  id: string;
  /** Changes whenever the agent's compiled prompt would. */
  promptDigest: string;
  /** Memory that neither a block nor the prompt could take, for the front of a message. */
  preface: string;
}

/** Finds or creates the agent, and brings it into line with the current settings and memory. */
export async function prepareAgent(
  server: LettaServer,
  profile: AgentProfile,
  memory: MemoryBlock[],
): Promise<PreparedAgent> {
  const model = profile.model ?? server.model;
  const agent = await findOrCreateAgent(server, profile.name, model, {
    system: profile.instructions,
    tags: profile.tags,
    include_base_tools: false,
    include_base_tool_rules: false,
    tools: serverToolsFor(profile),
    parallel_tool_calls: true,
  });

  const isAdopted = server.adoptedId(profile.name) !== undefined;
  const blocks: SharedBlock[] = memory.map((block) => ({ ...block, key: block.label }));
  if (isAdopted) {
    refuseServerTools(agent, profile);
    blocks.push({ label: INSTRUCTIONS_LABEL, value: profile.instructions, key: `${agent.id}:instructions` });
  }
  // An older release may have attached the private notes, which a read-only agent must not see.
  const notes =
    profile.readOnly && agent.blocks.find(({ label, read_only }) => label === PRIVATE_LABEL && read_only);
  if (notes) {
    await server.client.agents.blocks
      .detach(notes.id, { agent_id: agent.id })
      .catch(ignoreMissingRoute)
      .catch(ignoreStatus(404, 409));
    agent.blocks = agent.blocks.filter((block) => block !== notes);
  }
  const unshared: MemoryBlock[] = [];
  for (const block of blocks) {
    await syncBlock(server, agent, block).catch((error: unknown) => {
      if (!isMissingRoute(error)) throw error;
      unshared.push(block);
    });
  }
  const memoryText = unshared.length > 0 ? promptWith(NEWER_THAN_BLOCKS, unshared) : '';
  const system = memoryText ? `${profile.instructions}\n\n${memoryText}` : profile.instructions;
  const isUpdated =
    !isAdopted && (await updateAgent(server, agent, { ...profile, model, instructions: system }));

  const seen = new Map([...agent.blocks, ...blocks].map(({ label, value }) => [label, value]));
  const promptDigest = createHash('sha256')
    .update(JSON.stringify([system, [...seen].sort()]))
    .digest('base64url');
  return { id: agent.id, promptDigest, preface: isUpdated ? '' : memoryText };
}

/** False when the server cannot change an agent. */
async function updateAgent(
  { client, tagFor }: LettaServer,
  agent: LettaAgent,
  profile: AgentProfile,
): Promise<boolean> {
  const tags = [...new Set([...agent.tags, ...profile.tags, tagFor(profile.name)])];
  const changes: AgentUpdateParams = {
    ...((agent.system ?? profile.instructions) !== profile.instructions && { system: profile.instructions }),
    ...(tags.length > agent.tags.length && { tags }),
    ...(profile.readOnly && agent.tools.length > 0 && { tool_ids: [] }),
    ...(await modelChange(client, agent, profile.model)),
  };
  if (Object.keys(changes).length === 0) return true;
  const updated = await client.agents.update(agent.id, changes).catch(ignoreMissingRoute);
  if (!updated) refuseServerTools(agent, profile);
  return updated !== undefined;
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
  throw misconfigured(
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
    throw misconfigured(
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

export function findOrCreateAgent(
  server: AnyLettaServer,
  name: string,
  wanted: string | undefined,
  params: AgentCreateParams,
): Promise<LettaAgent> {
  async function create(model: string): Promise<LettaAgent> {
    const tags = [...(params.tags ?? []), server.tagFor(name)];
    // No caller's signal may end this request, or its outcome would be in doubt.
    const agent = agentSchema.parse(
      await server.until().client.agents.create({ ...params, model, name, tags }),
    );
    await server.redis?.hset(server.keys.lettaAgents, name, agent.id);
    // The top-level switch is deprecated, and its successor needs the provider's type, which only the agent can tell.
    if (params.parallel_tool_calls && agent.model_settings?.parallel_tool_calls === false) {
      const model_settings = { ...agent.model_settings, parallel_tool_calls: true };
      // One call at a time works too.
      await server.client.agents.update(agent.id, { model_settings }).catch(() => undefined);
    }
    return agent;
  }
  const find = (): Promise<LettaAgent | undefined> => findLettaAgent(server, name);
  return createOnce(
    server,
    name,
    { find, model: () => resolveHandle(server.client, wanted), create },
    server.signal,
  );
}

async function retrieveAgent(client: Letta, id: string): Promise<LettaAgent> {
  return agentSchema.parse(
    await client.agents.retrieve(id, { include: ['agent.blocks', 'agent.tags', 'agent.tools'] }),
  );
}
