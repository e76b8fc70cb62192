import { createHash } from 'node:crypto';
import type Letta from '@letta-ai/letta-client';
import type { AgentUpdateParams } from '@letta-ai/letta-client/resources/agents/agents';
import { ModelError } from '../../../lib/models/model.ts';
import type { AgentProfile, MemoryBlock } from '../../turn.ts';
import { type SharedBlock, syncBlock } from './blocks.ts';
import { ignoreMissingRoute } from './failure.ts';
import { findOrCreateAgent, type Registry, type Search } from './find-agent.ts';
import { isHandleOf, resolveHandle } from './handle.ts';
import type { LettaAgent } from './wire.ts';

const INSTRUCTIONS_LABEL = 'wristcheck_instructions';

export interface PreparedAgent {
  id: string;
  /** Changes whenever the agent's compiled prompt would. */
  promptDigest: string;
}

/** Finds or creates the agent, and brings it into line with the settings and the memory of now. */
export async function prepareAgent(
  search: Search & { registry: Registry },
  profile: AgentProfile,
  memory: MemoryBlock[],
): Promise<PreparedAgent> {
  const { server, registry, signal } = search;
  const client = server.client(signal);
  const model = profile.model ?? server.model;
  const agent = await findOrCreateAgent(search, profile.name, async () => ({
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
  for (const block of blocks) await syncBlock(client, registry, agent, block);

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
