import type { ToolCall, Usage } from '../../lib/models/model.ts';
import type { Caller, ToolResult, TurnEvent } from '../turn.ts';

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
