import type Letta from '@letta-ai/letta-client';
import { z } from 'zod';
import { UserError } from '../../../lib/base/errors.ts';
import type { AgentProfile } from '../../turn.ts';
import { writeAgentFile } from '../agent-file.ts';
import type { AgentContents, AgentConversation } from '../brain.ts';
import { Conversations } from './conversation.ts';
import { findLettaAgent, type Registry } from './find-agent.ts';
import { resolveHandle } from './handle.ts';
import { prepareAgent, serverToolsFor } from './prepare-agent.ts';
import type { LettaServer } from './server.ts';

/** The SDK's type says that an export is a string. */
const exportSchema = z.looseObject({ agents: z.array(z.unknown()) });
const importedSchema = z.object({ agent_ids: z.tuple([z.string()]) });

export async function exportAgent(
  server: LettaServer,
  registry: Registry,
  thread: AgentConversation,
): Promise<object> {
  const client = server.client();
  const { id } = await prepareAgent({ server, registry }, thread.agent, thread.memory);
  const conversation = await new Conversations(client, registry, id).find(thread.conversation);
  return exportSchema.parse(await client.agents.exportFile(id, { conversation_id: conversation?.id }));
}

/** Letta cannot add history to an agent, so a new one takes the place of the old, which stays on the server. */
export async function importAgent(
  server: LettaServer,
  registry: Registry,
  { agent: profile, conversation }: AgentConversation,
  contents: AgentContents,
): Promise<void> {
  const { name } = profile;
  if (server.adoptedId(name)) {
    throw new UserError(
      `"${name}" is tied to one Letta agent by its id in lettabot.yaml. Remove the id first.`,
    );
  }
  const client = server.client();
  const old = await findLettaAgent({ server, registry }, name);
  const model = await resolveHandle(client, profile.model ?? server.model ?? old?.model ?? undefined);
  const file = new File([JSON.stringify(writeAgentFile({ ...profile, tags: [] }, contents))], `${name}.af`);
  const [id] = importedSchema.parse(await client.agents.importFile({ file, name, model })).agent_ids;
  await new Conversations(client, registry, id).continueDefault(conversation);

  // Until here a failure leaves the old agent in charge.
  const tag = server.tagFor(name);
  await client.agents.update(id, {
    tags: [...profile.tags, tag],
    parallel_tool_calls: true,
    tool_ids: await serverToolIds(client, profile),
  });
  await registry.redis.hset(registry.keys.lettaAgents, name, id);
  if (old)
    await client.agents.update(old.id, {
      name: `${name}-replaced`,
      tags: [...old.tags.filter((one) => one !== tag), `${tag}:replaced`],
    });
}

async function serverToolIds(client: Letta, profile: AgentProfile): Promise<string[]> {
  const names = serverToolsFor(profile);
  return names.length > 0 ? (await client.tools.list({ names })).items.map((tool) => tool.id) : [];
}
