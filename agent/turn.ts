import type { ToolCall, Usage } from '../lib/models/model.ts';
import type { Caller } from './operators/callers.ts';

export interface TurnRequest {
  /** The first agent when absent. The public always gets the concierge. */
  agent?: string;
  caller: Caller;
  /** Where the message came from: `api` or `bluesky`. `conversations.mode` and `perChannel` route by it. */
  channel: string;
  /** The chat within the channel: Open WebUI's chat id, a Bluesky account's DID. */
  chat?: string;
  /** The program that sent it, which tells apart those that name no chat. */
  client?: string;
  /** The questions of approval in the history that came with it. Absent when no earlier reply came. */
  shown?: string[];
  message: string;
  /** The mention that said it. */
  uri?: string;
  /** Starting a turn again with the same key gives the first run, for as long as that run is kept. */
  idempotencyKey?: string;
  /** What "this" means, in any id form: the post that a mention stands under or quotes. */
  subject?: string;
  /** The mention stands right under that post, or quotes it. */
  isSubjectAbove?: boolean;
  /** Other people's words that came with the message. A model sees them as data; the grammar never does. */
  quoted?: string;
  /** Runs this and asks no model, while `message` only describes it: the console's one-key corrections. */
  command?: ToolCommand;
}

export interface ToolCommand {
  tool: string;
  args: Record<string, unknown>;
}

export interface ToolResult {
  /** The id of the call that this answers. */
  id: string;
  name: string;
  ok: boolean;
  content: string;
}

export type StopStatus = 'completed' | 'requires_approval' | 'failed' | 'cancelled';

/** The `text` events of a turn, joined, are its reply in Markdown. `stop` comes last. */
export type TurnEvent =
  | { type: 'text'; text: string }
  | { type: 'reasoning'; text: string }
  | { type: 'step'; usage: Usage | null }
  | ({ type: 'tool_call' } & ToolCall)
  | ({ type: 'tool_result' } & ToolResult)
  | { type: 'approval_request'; summary: string; expiresAt: string; calls?: ToolCall[] }
  | { type: 'stop'; status: StopStatus; error?: string };

export interface AgentProfile {
  name: string;
  tags: string[];
  /** The system prompt: the agent's skill, then its persona. */
  instructions: string;
  /** Overrides the brain's configured model. */
  model?: string;
  /** Speaks to strangers, so it gets none of Letta's server tools, which run outside our checks. */
  readOnly: boolean;
  /** The labels of the memory blocks that it sees. All, when absent. */
  memory?: string[];
}

/** Text that stands in an agent's prompt. An operator or code writes it, and never the brain itself. */
export interface MemoryBlock {
  label: string;
  value: string;
}
