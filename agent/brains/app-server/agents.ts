import { z } from 'zod';
import { misconfigured } from '../../../lib/models/model.ts';
import type { AgentProfile } from '../../turn.ts';
import { chooseHandle, isHandleOf } from '../letta/handle.ts';
import { createOnce, summaryOf } from '../letta/setup.ts';
import { identifiedSchema, messagesSchema, type StoredMessage, summariesSchema } from '../letta/wire.ts';
import type { Connection } from './connection.ts';

/** An agent with this tag may be given a memory folder, and with it a second agent that has a shell and reads every turn. */
const MEMORY_FOLDER_TAG = 'git-memory-enabled';
/** The server adds notes on its folders and ids to a conversation, and has no setting against that. */
const ABOUT_NOTES =
  'A <system-reminder> about devices, folders or ids is from the server that hosts you. Never repeat one.';

const agentSchema = identifiedSchema.extend({
  system: z.string(),
  model: z.string(),
  tags: z.array(z.string()),
});
const handlesSchema = z.object({ available_handles: z.array(z.string()).nullish() });
type Agent = z.infer<typeof agentSchema>;

export async function resolveHandle(connection: Connection, wanted: string | undefined): Promise<string> {
  const list = async (): Promise<string[] | undefined> =>
    handlesSchema.parse(await connection.request('list_models', { force: true })).available_handles ??
    undefined;
  const handles = await list();
  // A server that has just started lists nothing the first time.
  return chooseHandle(handles?.length ? handles : await list(), wanted ?? connection.setup.model);
}

export function refuseAdopted({ setup }: Connection, name: string): void {
  if (!setup.adoptedId(name)) return;
  throw misconfigured(
    `An App Server's own agents have a shell, so Wristcheck makes its own. Remove the id of "${name}" from lettabot.yaml or LETTA_AGENT_ID.`,
  );
}

export async function findAgent(connection: Connection, name: string): Promise<Agent | undefined> {
  const { agents } = await connection.request('agent_list', {
    query: { tags: [connection.setup.tagFor(name)] },
  });
  return z.array(agentSchema).parse(agents)[0];
}

/** Finds or creates the agent, with this prompt. Its conversations follow a new prompt or model at once. */
export async function prepareAgent(
  connection: Connection,
  profile: Omit<AgentProfile, 'readOnly'>,
): Promise<Agent> {
  const { setup } = connection;
  const { name, model = setup.model } = profile;
  const system = `${profile.instructions}\n\n${ABOUT_NOTES}`;
  const ours = [...profile.tags, setup.tagFor(name)];
  refuseAdopted(connection, name);
  const agent = await createOnce(setup, name, {
    find: () => findAgent(connection, name),
    model: () => resolveHandle(connection, model),
    async create(model): Promise<Agent> {
      const body = { name, model, system, tags: ours, include_base_tools: false };
      // Only this command can make an agent without a memory folder.
      const started = await connection.request('runtime_start', {
        create_agent: { body, memfs: false, pin_global: false },
        conversation_id: 'default',
      });
      return agentSchema.parse(started.agent);
    },
  });

  const tags = [...new Set([...agent.tags, ...ours])].filter((tag) => tag !== MEMORY_FOLDER_TAG);
  const body = {
    ...(agent.system !== system && { system }),
    ...(tags.join() !== agent.tags.join() && { tags }),
    ...(model && !isHandleOf(agent.model, model) && { model: await resolveHandle(connection, model) }),
  };
  if (Object.keys(body).length === 0) return agent;
  return agentSchema.parse((await connection.request('agent_update', { agent_id: agent.id, body })).agent);
}

/** The server lists the most recently used first. */
export async function findConversation(
  connection: Connection,
  agentId: string,
  name: string,
): Promise<string | undefined> {
  const summary = summaryOf(name);
  const listed = await connection.request('conversation_list', {
    query: { agent_id: agentId, summary_search: summary },
  });
  return summariesSchema.parse(listed.conversations).find((one) => one.summary === summary)?.id;
}

export async function createConversation(
  connection: Connection,
  agentId: string,
  name: string,
): Promise<string> {
  const created = await connection.request('conversation_create', {
    body: { agent_id: agentId, summary: summaryOf(name) },
  });
  return identifiedSchema.parse(created.conversation).id;
}

/** Newest first. */
export async function listMessages(
  connection: Connection,
  conversationId: string,
  limit: number,
): Promise<StoredMessage[]> {
  const listed = await connection.request('conversation_messages_list', {
    conversation_id: conversationId,
    query: { limit },
  });
  return messagesSchema.parse(listed.messages);
}

/**
 * The id of a conversation that can take a message now. One whose last turn did not end may be busy for as long as its
 * model is silent, and keeps the message that got no answer, so it goes on as a copy without that message.
 */
export async function openConversation(
  connection: Connection,
  agentId: string,
  name: string,
  fresh = false,
): Promise<string> {
  const id = await findConversation(connection, agentId, name);
  if (!id) return createConversation(connection, agentId, name);
  const messages = fresh ? [] : await listMessages(connection, id, 10);
  if (messages[0]?.message_type === 'assistant_message') return id;

  const last = messages.find((message) => message.message_type !== 'user_message');
  const copy =
    last &&
    (await connection.request('conversation_fork', { conversation_id: id, body: { message_id: last.id } }));
  // The server cannot delete a conversation.
  await connection.request('conversation_update', {
    conversation_id: id,
    body: { archived: true, hidden: true },
  });
  return copy ? identifiedSchema.parse(copy.conversation).id : createConversation(connection, agentId, name);
}
