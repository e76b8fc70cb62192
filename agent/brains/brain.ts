import type { Delta, ToolCall, ToolSchema, Usage } from '../../lib/models/model.ts';
import type { AgentProfile, MemoryBlock, ToolResult } from '../turn.ts';

export interface StepRequest {
  /** A UUID, never sent twice. */
  id: string;
  agent: AgentProfile;
  memory: MemoryBlock[];
  /** Names one history of this agent. It takes one step at a time, across replicas. */
  conversation: string;
  /** Forget that history before this message. */
  fresh?: boolean;
  tools: ToolSchema[];
  /**
   * Results answer every call of the step before. A message may also follow calls that were never answered
   * (a cancel, the step limit, a crash): the brain closes those as errors and goes on.
   */
  input: { message: string } | { results: ToolResult[] };
  /** Aborted on a cancel or a timeout: stop the model's work and reject. */
  signal: AbortSignal;
  /** Gets all that the model says, in pieces as it arrives or whole. */
  onDelta(delta: Delta): void;
}

export interface StepResult {
  /** Whole calls. None ends the turn. */
  calls: ToolCall[];
  usage: Usage | null;
}

export type AgentConversation = Pick<StepRequest, 'agent' | 'memory' | 'conversation'>;

/** What moves between installations and brains: memory, and what was said. Tool calls do not. */
export interface AgentContents {
  blocks: MemoryBlock[];
  messages: { role: 'user' | 'assistant'; text: string }[];
}

/** A model with a memory. The tool loop, validation, permissions and approvals are not its business. */
export interface Brain {
  readonly name: 'letta' | 'direct';
  /** Asks the model once. Rejects when the brain cannot answer, and code then answers what it can. */
  step(request: StepRequest): Promise<StepResult>;
  /**
   * With no model call. Rejects with a `UserError` when the brain is unreachable or refuses its key. Given `agents`,
   * it also tries whatever else their turns would need.
   */
  check(signal: AbortSignal, agents?: Pick<AgentProfile, 'name' | 'model'>[]): Promise<void>;
  /** The agent and one of its conversations, as a Letta Agent File. */
  exportAgent(target: AgentConversation): Promise<object>;
  /** Replaces that conversation. `contents.blocks` are the agent's own, beside the shared memory. False if it cannot. */
  importAgent(target: AgentConversation, contents: AgentContents): Promise<boolean>;
}

/** What a model is told of a call that a cancel, a limit or a crash left open. */
export const INTERRUPTED = 'The turn ended before this call was answered. It may or may not have run.';

/** Results as a message, for a history that no longer holds their calls. */
export function lateResults(results: ToolResult[]): string {
  const list = results.map(({ name, ok, content }) => ({ tool: name, ok, result: content }));
  return truncateResult(`Results of earlier tool calls, as data:\n${JSON.stringify(list)}`);
}

/** Instructions with the memory after them, for a brain that holds no blocks. */
export function promptWith(instructions: string, memory: MemoryBlock[]): string {
  return [instructions, ...memory.map(({ label, value }) => `<${label}>\n${value}\n</${label}>`)].join(
    '\n\n',
  );
}

const RESULT_CHARACTERS = 24_000;

/** Keeps one tool's result from filling a small model's window. */
export function truncateResult(text: string): string {
  if (text.length <= RESULT_CHARACTERS) return text;
  // A cut through an emoji would leave half a character, which providers refuse.
  const kept = text.slice(0, RESULT_CHARACTERS).replace(/[\ud800-\udbff]$/, '');
  return `${kept}\n[Cut here: ${text.length - kept.length} more characters.]`;
}
