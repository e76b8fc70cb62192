import type Letta from '@letta-ai/letta-client';
import type { Message } from '@letta-ai/letta-client/resources/agents/messages';
import type { ToolCall } from '../../../lib/models/model.ts';
import { ignoreMissingRoute } from './failure.ts';
import type { LettaRun } from './run.ts';
import { type CallPiece, callPiecesSchema } from './wire.ts';

/** The calls at which a run paused. Its stream is the last resort: that also shows calls which the server dropped. */
export async function callsOf(client: Letta, { runId, callPieces }: LettaRun): Promise<ToolCall[]> {
  const page = runId ? await client.runs.messages.list(runId).catch(ignoreMissingRoute) : undefined;
  const recorded = callsIn(page?.items ?? []);
  return recorded.length > 0 ? recorded : joinPieces(callPieces);
}

/** The calls that block a conversation. Letta lists them neither on the agent nor among its active runs. */
export async function pendingCalls(client: Letta, conversationId: string): Promise<ToolCall[]> {
  // What the model said along with its calls is listed as a message of its own.
  return callsIn((await client.conversations.messages.list(conversationId, { limit: 2 })).items);
}

function callsIn(messages: Message[]): ToolCall[] {
  const request = messages.findLast((message) => message.message_type === 'approval_request_message');
  return request ? joinPieces(callPiecesSchema.parse(request)) : [];
}

function joinPieces(pieces: CallPiece[]): ToolCall[] {
  const calls = new Map<string, ToolCall>();
  let id = '';
  for (const piece of pieces) {
    id = piece.tool_call_id || id;
    const call = calls.get(id);
    const json = (call?.arguments ?? '') + (piece.arguments ?? '');
    calls.set(id, { id, name: call?.name || piece.name || '', arguments: json });
  }
  return [...calls.values()].map((call) => ({ ...call, arguments: call.arguments || '{}' }));
}
