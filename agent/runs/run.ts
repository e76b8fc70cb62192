import type { ToolCall, Usage } from '../../lib/models/model.ts';
import type { Caller, Permission } from '../operators/callers.ts';
import type { ToolCommand, ToolResult, TurnEvent, TurnRequest } from '../turn.ts';

export const RUN_STATUSES = [
  'created',
  'running',
  'requires_approval',
  'completed',
  'failed',
  'cancelled',
] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

export interface Run {
  id: string;
  status: RunStatus;
  agent: string;
  caller: Caller;
  channel: string;
  conversation: string;
  message: string;
  createdAt: string;
  /** Null until the run is completed, failed or cancelled. */
  completedAt: string | null;
  error: string | null;
  /** What waits for a person, while the status is `requires_approval`. */
  approval: { summary: string; expiresAt: string } | null;
}

/** `seq` counts from 1, with no gaps. */
export type RunEvent = TurnEvent & { runId: string; seq: number };

/** One answer of the brain, or one command, with the tools that it ran. */
export interface RunStep {
  text: string;
  calls: ToolCall[];
  results: ToolResult[];
  usage: Usage | null;
}

/** A run's events with the pieces of text joined, after the user's message. */
export type RunMessage = { type: 'user'; text: string } | Exclude<TurnEvent, { type: 'step' | 'stop' }>;

export interface RunOutcome {
  run: Run;
  /** Markdown. A failed run's reply says what went wrong and what had changed by then. */
  reply: string;
  /** Null when no brain reported any. */
  usage: Usage | null;
}

/** How a message from another agent came here. */
export interface Relay {
  sender: string;
  hops: number;
  /** The run that a person started. Limits on changes and messages are counted on it. */
  firstRunId: string;
  /** The sender had read posts, so its message may carry a stranger's words. */
  readPosts: boolean;
}

export interface RunRequest extends TurnRequest {
  relay?: Relay;
}

/** A call that waits for a person. Its arguments name posts by full id, so it does what its summary said. */
export interface WaitingCall extends ToolCommand {
  /** The id of the call that waits. */
  id?: string;
  /** A model made it, and goes on once it is approved. */
  isByModel?: boolean;
  /** The least time that it waits. */
  waitsSeconds?: number;
  /** Checked again at approval, for the asker and the approver. */
  permissions?: Permission[];
  summary: string;
}

/** What never changes about a run. */
export interface RunOrigin {
  id: string;
  agent: string;
  conversation: string;
  /** Where it waits for its turn, when that is not in its conversation's own queue. */
  queue?: string;
  createdAt: string;
  request: RunRequest;
}

/** What a change of status replaces. */
export interface RunState {
  /** The replica that is running it. */
  owner?: string;
  completedAt?: string;
  error?: string;
  approval?: { calls: WaitingCall[]; summary: string; expiresAt: string };
}

export interface RunRecord extends RunOrigin, RunState {
  status: RunStatus;
}

export function isActive(status: RunStatus): boolean {
  return status === 'created' || status === 'running';
}

export function hasEnded(status: RunStatus): boolean {
  return !isActive(status) && status !== 'requires_approval';
}

export function describeRun(record: RunRecord): Run {
  const { id, status, agent, conversation, createdAt, request, approval } = record;
  return {
    id,
    status,
    agent,
    caller: request.caller,
    channel: request.channel,
    conversation,
    message: request.message,
    createdAt,
    completedAt: record.completedAt ?? null,
    error: record.error ?? null,
    approval: approval ? { summary: approval.summary, expiresAt: approval.expiresAt } : null,
  };
}
