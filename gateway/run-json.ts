import { hash } from 'node:crypto';
import { z } from 'zod';
import { RUN_STATUSES, type Run, type RunMessage } from '../agent/runs/run.ts';
import type { ToolResult, TurnEvent } from '../agent/turn.ts';
import type { ToolCall, Usage } from '../lib/models/model.ts';

export const wireUsage = z
  .object({ prompt_tokens: z.int(), completion_tokens: z.int(), total_tokens: z.int() })
  .meta({ id: 'Usage', description: 'Zeros when no model reported any.' });

export function toWireUsage(usage: Usage | null): z.infer<typeof wireUsage> {
  const { inputTokens = 0, outputTokens = 0 } = usage ?? {};
  return {
    prompt_tokens: inputTokens,
    completion_tokens: outputTokens,
    total_tokens: inputTokens + outputTokens,
  };
}

export const wireRun = z
  .object({
    id: z.string(),
    run_id: z.string().describe("The `id`, under Letta's name."),
    agent_id: z.string().describe("The `agent`, under Letta's name."),
    background: z.literal(true).describe('Every run outlives its connection.'),
    status: z.enum(RUN_STATUSES),
    agent: z.string(),
    caller: z.string(),
    channel: z.string(),
    conversation: z.string().describe('The history that the message joined.'),
    message: z.string(),
    created_at: z.string(),
    completed_at: z.string().nullable(),
    error: z.string().nullable(),
    approval: z.object({ summary: z.string(), expires_at: z.string() }).nullable(),
  })
  .meta({ id: 'Run' });

export function toWireRun(run: Run): z.infer<typeof wireRun> {
  const { id, status, agent, channel, conversation, message, error, approval } = run;
  return {
    id,
    run_id: id,
    agent_id: agent,
    background: true,
    status,
    agent,
    caller: run.caller.name,
    channel,
    conversation,
    message,
    created_at: run.createdAt,
    completed_at: run.completedAt,
    error,
    approval: approval && { summary: approval.summary, expires_at: approval.expiresAt },
  };
}

export const wireToolCall = z.object({ tool_call_id: z.string(), name: z.string(), arguments: z.string() });

export const wireToolReturn = z.object({
  tool_call_id: z.string(),
  name: z.string(),
  status: z.enum(['success', 'error']),
  tool_return: z.string(),
});

/** Letta's guide reads the first, and its SDK the list. */
const wireToolCalls = { tool_call: wireToolCall.optional(), tool_calls: z.array(wireToolCall) };

/** Named as Letta names them, so that code written for its runs reads ours. */
export const wireRunMessage = z
  .discriminatedUnion('message_type', [
    z.object({ message_type: z.literal(['user_message', 'assistant_message']), content: z.string() }),
    z.object({ message_type: z.literal('reasoning_message'), reasoning: z.string() }),
    z.object({ message_type: z.literal('tool_call_message'), ...wireToolCalls }),
    z.object({ message_type: z.literal('tool_return_message'), ...wireToolReturn.shape }),
    z.object({
      message_type: z.literal('approval_request_message'),
      id: z.string(),
      ...wireToolCalls,
      summary: z.string(),
      expires_at: z.string(),
    }),
    z.object({ message_type: z.literal('usage_statistics'), usage: wireUsage }),
    z.object({
      message_type: z.literal('stop_reason'),
      status: z.enum(RUN_STATUSES),
      error: z.string().nullable(),
    }),
  ])
  .meta({ id: 'RunMessage' });

export function toWireToolCall(call: ToolCall): z.infer<typeof wireToolCall> {
  return { tool_call_id: call.id, name: call.name, arguments: call.arguments };
}

function toWireToolCalls(calls: ToolCall[]): z.infer<z.ZodObject<typeof wireToolCalls>> {
  const all = calls.map(toWireToolCall);
  return { tool_call: all[0], tool_calls: all };
}

export function toWireToolReturn({ id, name, ok, content }: ToolResult): z.infer<typeof wireToolReturn> {
  return { tool_call_id: id, name, status: ok ? 'success' : 'error', tool_return: content };
}

export function toWireRunMessage(
  event: TurnEvent | RunMessage,
  runId: string,
): z.infer<typeof wireRunMessage> {
  switch (event.type) {
    case 'user':
      return { message_type: 'user_message', content: event.text };
    case 'text':
      return { message_type: 'assistant_message', content: event.text };
    case 'reasoning':
      return { message_type: 'reasoning_message', reasoning: event.text };
    case 'tool_call':
      return { message_type: 'tool_call_message', ...toWireToolCalls([event]) };
    case 'tool_result':
      return { message_type: 'tool_return_message', ...toWireToolReturn(event) };
    case 'approval_request':
      return {
        message_type: 'approval_request_message',
        id: `message-${hash('sha1', `${runId} ${event.expiresAt}`)}`,
        ...toWireToolCalls(event.calls ?? []),
        summary: event.summary,
        expires_at: event.expiresAt,
      };
    case 'step':
      return { message_type: 'usage_statistics', usage: toWireUsage(event.usage) };
    case 'stop':
      return { message_type: 'stop_reason', status: event.status, error: event.error ?? null };
  }
}
