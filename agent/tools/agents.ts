import { z } from 'zod';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { type AgentSettings, CONCIERGE } from '../../lib/config/agents.ts';
import { findAgent } from '../agents.ts';
import type { Run } from '../runs/run.ts';
import { defineTool, type ToolContext, type ToolScope } from './tool.ts';

const MAX_HOPS = 3;
const MAX_MESSAGES = 20;

const relayedMessage = z.string().trim().min(1).max(8000);
const toOneAgent = z.strictObject({
  agent: z.string().min(1).describe('A name from listAgents.'),
  message: relayedMessage,
});

/** The concierge is always there, and knows nothing that the sender does not. */
function colleagues({ settings, turn }: ToolScope): AgentSettings[] {
  return settings.agents.filter(({ name }) => name !== turn.run.agent && name !== CONCIERGE);
}

const hasColleagues = (scope: ToolScope): boolean => colleagues(scope).length > 0;

export const listAgents = defineTool({
  name: 'listAgents',
  description: 'Lists the other agents, with their tags.',
  schema: z.strictObject({}),
  permission: 'administer',
  readOnly: true,
  isOfUse: hasColleagues,
  async run(_args, { agents, turn }) {
    const others = agents.filter(({ name }) => name !== turn.run.agent);
    return { data: others.map(({ name, tags, readOnly }) => ({ name, tags, readOnly })) };
  },
});

export const sendMessageAsync = defineTool({
  name: 'sendMessageToAgentAsync',
  description: 'Sends a message to another agent, and does not wait. Use it only when you need no reply.',
  schema: toOneAgent,
  permission: 'administer',
  isOfUse: hasColleagues,
  async run({ agent, message }, context) {
    const run = await deliver(findReceiver(agent, context).name, message, context);
    return { data: { status: 'Your message has been delivered.', agent: run.agent, run_id: run.id } };
  },
});

export const sendMessageAndWait = defineTool({
  name: 'sendMessageToAgentAndWait',
  description: 'Sends a message to another agent, and gives its reply.',
  schema: toOneAgent,
  permission: 'administer',
  isOfUse: hasColleagues,
  readsPosts: true,
  async run({ agent, message }, context) {
    return { data: await ask(findReceiver(agent, context).name, message, context) };
  },
});

export const sendMessageToTagged = defineTool({
  name: 'sendMessageToAgentsMatchingTags',
  description: 'Sends a message to every other agent that has all of these tags, and gives their replies.',
  schema: z.strictObject({ tags: z.array(z.string()).min(1), message: relayedMessage }),
  permission: 'administer',
  isOfUse: (scope) => colleagues(scope).some(({ tags }) => tags.length > 0),
  readsPosts: true,
  async run({ tags, message }, context) {
    const receivers = context.agents.filter(
      (agent) => agent.name !== context.turn.run.agent && tags.every((tag) => agent.tags.includes(tag)),
    );
    if (receivers.length === 0)
      throw new UserError(`No other agent has all of these tags: ${tags.join(', ')}.`);
    const replies = receivers.map(({ name }) =>
      ask(name, message, context).catch((error: unknown) => ({
        agent: name,
        status: 'failed',
        reply: messageOf(error),
      })),
    );
    return { data: await Promise.all(replies) };
  },
});

interface AgentReply {
  agent: string;
  status: Run['status'];
  reply: string;
}

/** By name, or by the id that it has on the Letta server. */
function findReceiver(name: string, { settings, turn }: ToolContext): AgentSettings {
  const receiver =
    settings.agents.find(({ lettaId }) => lettaId === name) ?? findAgent(settings.agents, name);
  if (receiver.name === turn.run.agent) throw new UserError('An agent cannot send a message to itself.');
  return receiver;
}

/** Starts another agent's turn, for the same caller, so that it may do no more than the sender's person may. */
async function deliver(agent: string, message: string, { turn, runs }: ToolContext): Promise<Run> {
  const { caller, channel, chat, subject, relay } = turn.run.request;
  const hops = (relay?.hops ?? 0) + 1;
  if (hops > MAX_HOPS)
    throw new UserError(`A message may pass between agents ${MAX_HOPS} times, and this one has.`);
  if ((await turn.tally('messages', 1)) > MAX_MESSAGES) {
    throw new UserError(`One request may cause ${MAX_MESSAGES} messages between agents, and this one has.`);
  }
  const { firstRunId, readPosts } = turn;
  return runs.start({
    agent,
    caller,
    channel,
    chat,
    subject,
    message,
    relay: { sender: turn.run.agent, hops, firstRunId, readPosts },
  });
}

/** Delivers a message and waits. What the receiver changed, or needs approved, joins the sender's reply. */
async function ask(agent: string, message: string, context: ToolContext): Promise<AgentReply> {
  const { turn, runs } = context;
  const { id } = await deliver(agent, message, context);
  try {
    const { run, reply } = await runs.outcome(id, { signal: turn.signal });
    turn.signal.throwIfAborted();
    for (const call of await runs.handOverWaitingCalls(id)) turn.waitForApproval(call);
    return { agent, status: run.status, reply: reply || 'No response was received.' };
  } catch (error) {
    // It may have ended in this very moment.
    await runs.cancel(id).catch(() => {});
    throw error;
  } finally {
    await turn.noteChanges(await runs.store.changes(id));
  }
}
