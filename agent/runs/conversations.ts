import type { AgentSettings } from '../../lib/config/agents.ts';
import { isHeartbeat, may } from '../operators/callers.ts';
import type { RunRecord, RunRequest } from './run.ts';

export const HEARTBEAT_CONVERSATION = 'heartbeat';

/** Names the history that a message joins. One conversation takes one turn at a time. */
export function conversationOf(
  id: string,
  { caller, channel, chat, command, relay }: RunRequest,
  { mode, perChannel }: AgentSettings['conversations'],
): string {
  // A sender only ever waits for a higher hop, so no two conversations can wait for each other.
  if (relay) return `agent:${relay.sender}:${relay.hops}`;
  if (isHeartbeat(caller)) return HEARTBEAT_CONVERSATION;
  // No model hears these, so they need not queue behind one.
  if (command) return 'commands';
  // One stranger must not read or steer what is said to another.
  if (!may(caller, 'inspect')) return `public:${caller.id}`;
  if (mode === 'disabled') return `once:${id}`;
  // Nor may anyone read an owner's conversation, or leave words there for an owner's turn to act on.
  if (!may(caller, 'private')) return [caller.id, channel, ...(chat ? [chat] : [])].join(':');
  if (mode === 'per-chat' && chat) return `chat:${channel}:${chat}`;
  return mode !== 'shared' || perChannel.includes(channel) ? `channel:${channel}` : 'shared';
}

/** Whether a bare "approve" or "deny" comes from where a run's question was put. Histories may be shared more widely. */
export function mayAnswerInChat(answer: RunRequest, { request: asked, approval }: RunRecord): boolean {
  if (asked.relay || asked.channel !== answer.channel || asked.chat !== answer.chat) return false;
  // Only owners share a chat.
  if (asked.caller.id !== answer.caller.id && ![asked, answer].every(({ caller }) => may(caller, 'private')))
    return false;
  if (asked.chat) return true;
  if (asked.caller.name !== answer.caller.name || (asked.client && asked.client !== answer.client))
    return false;
  return answer.shown?.some((reply) => approval && reply.includes(approval.summary)) ?? true;
}
