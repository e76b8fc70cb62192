import type Letta from '@letta-ai/letta-client';
import { z } from 'zod';
import { UserError } from '../../../lib/base/errors.ts';
import type { AgentProfile } from '../../turn.ts';
import { writeAgentFile } from '../agent-file.ts';
import type { AgentContents, AgentConversation } from '../brain.ts';
import { findLettaAgent, prepareAgent, serverToolsFor } from './agents.ts';
import { findConversation } from './conversation.ts';
import { ignoreMissingRoute } from './failure.ts';
import { resolveHandle } from './handle.ts';
import type { LettaServer } from './server.ts';
import { summaryOf } from './setup.ts';
import { EXPORTED_MESSAGES, messagesSchema, wordsIn } from './wire.ts';

/** The SDK's type says that an export is a string. */
const exportSchema = z.looseObject({ agents: z.array(z.unknown()) });
const importedSchema = z.object({ agent_ids: z.tuple([z.string()]) });

export async function exportAgent(server: LettaServer, source: AgentConversation): Promise<object> {
  const { id } = await prepareAgent(server, source.agent, source.memory);
  const conversation = await findConversation(server, id, source.conversation);
  const { client } = server;
  const file = await client.agents
    .exportFile(id, { conversation_id: conversation?.id })
    .catch(ignoreMissingRoute);
  if (file) return exportSchema.parse(file);
  const page =
    conversation && (await client.conversations.messages.list(conversation.id, { limit: EXPORTED_MESSAGES }));
  return writeAgentFile(source.agent, {
    blocks: source.memory,
    messages: wordsIn(messagesSchema.parse(page?.items ?? [])),
  });
}

/** Letta cannot add history to an agent, so a new one takes the place of the old, which stays on the server. */
export async function importAgent(
  server: LettaServer,
  { agent: profile, conversation }: AgentConversation,
  contents: AgentContents,
): Promise<boolean> {
  const { name } = profile;
  if (server.adoptedId(name)) {
    throw new UserError(
      `"${name}" is tied to one Letta agent by its id in lettabot.yaml. Remove the id first.`,
    );
  }
  const { client, redis, keys } = server;
  const old = await findLettaAgent(server, name);
  const model = await resolveHandle(client, profile.model ?? server.model ?? old?.model ?? undefined);
  const file = new File([JSON.stringify(writeAgentFile({ ...profile, tags: [] }, contents))], `${name}.af`);
  const imported = await client.agents.importFile({ file, name, model }).catch(ignoreMissingRoute);
  if (!imported) return false;
  const [id] = importedSchema.parse(imported).agent_ids;
  // The messages arrive in the agent's default thread.
  const forked = await client.conversations.fork('default', { agent_id: id });
  await client.conversations.update(forked.id, { summary: summaryOf(conversation) });

  // Until here a failure leaves the old agent in charge.
  const tag = server.tagFor(name);
  await client.agents.update(id, {
    tags: [...profile.tags, tag],
    parallel_tool_calls: true,
    tool_ids: await serverToolIds(client, profile),
  });
  await redis.hset(keys.lettaAgents, name, id);
  if (old)
    await client.agents.update(old.id, {
      name: `${name}-replaced`,
      tags: [...old.tags.filter((one) => one !== tag), `${tag}:replaced`],
    });
  return true;
}

async function serverToolIds(client: Letta, profile: AgentProfile): Promise<string[]> {
  const names = serverToolsFor(profile);
  return names.length > 0 ? (await client.tools.list({ names })).items.map((tool) => tool.id) : [];
}
