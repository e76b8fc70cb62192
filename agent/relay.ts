import { z } from 'zod';
import { UserError } from '../lib/base/errors.ts';
import type { AgentSettings } from '../lib/config/agents.ts';
import { findAgent } from './agents.ts';
import type { Run } from './runs/run.ts';
import type { ToolContext } from './tools/tool.ts';

const MOST_HOPS = 3;
const MOST_MESSAGES = 20;

export const relayedMessage = z.string().trim().min(1).max(8000);

export interface AgentReply {
  agent: string;
  status: Run['status'];
  reply: string;
}

/** By name, or by the id that it has on the Letta server. */
export function findReceiver(name: string, { settings, turn }: ToolContext): AgentSettings {
  const receiver =
    settings.agents.find(({ lettaId }) => lettaId === name) ?? findAgent(settings.agents, name);
  if (receiver.name === turn.run.agent) throw new UserError('An agent cannot send a message to itself.');
  return receiver;
}

/** Starts another agent's turn, for the same caller, so that it may do no more than the sender's person may. */
export async function deliver(agent: string, message: string, { turn, runs }: ToolContext): Promise<Run> {
  const { caller, channel, chat, subject, relay } = turn.run.request;
  const hops = (relay?.hops ?? 0) + 1;
  if (hops > MOST_HOPS)
    throw new UserError(`A message may pass between agents ${MOST_HOPS} times, and this one has.`);
  if ((await turn.tally('messages', 1)) > MOST_MESSAGES) {
    throw new UserError(`One request may cause ${MOST_MESSAGES} messages between agents, and this one has.`);
  }
  const { firstRunId, readPosts } = turn;
  return runs.start({
    ...{ agent, caller, channel, chat, subject, message },
    relay: { sender: turn.run.agent, hops, firstRunId, readPosts },
  });
}

/** Delivers a message and waits. What the receiver changed, or needs approved, joins the sender's reply. */
export async function ask(agent: string, message: string, context: ToolContext): Promise<AgentReply> {
  const { turn, runs } = context;
  const { id } = await deliver(agent, message, context);
  try {
    const { run, reply } = await runs.outcome(id, { signal: turn.signal });
    turn.signal.throwIfAborted();
    for (const call of await runs.takeParkedCalls(id)) turn.park(call);
    return { agent, status: run.status, reply: reply || 'No response was received.' };
  } catch (error) {
    // It may have ended in this very moment.
    await runs.cancel(id).catch(() => {});
    throw error;
  } finally {
    await turn.noteChanges(await runs.store.changes(id));
  }
}
