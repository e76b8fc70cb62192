import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type Letta from '@letta-ai/letta-client';
import type { Message } from '@letta-ai/letta-client/resources/agents/messages';
import type { MessageCreateParams } from '@letta-ai/letta-client/resources/conversations/messages';
import type { ToolCall } from '../../../lib/models/model.ts';
import { bodyMatches, statusOf } from '../../../lib/models/provider.ts';
import type { ToolResult } from '../../turn.ts';
import { INTERRUPTED, lateResults, type StepRequest } from '../brain.ts';
import { ignoreMissingRoute, ignoreStatus } from './failure.ts';
import { followRun, type LettaRun, type RunOptions } from './run.ts';
import type { LettaServer } from './server.ts';
import { callPiecesSchema, joinPieces, SERVER_STEPS } from './wire.ts';

const MAX_ATTEMPTS = 12;
/** A finished run holds its lock a moment longer, so a busy conversation is waited for before it is freed. */
const BUSY_WAIT_MS = 300;
const BUSY_WAITS = 4;

type Messages = NonNullable<MessageCreateParams['messages']>;

export interface SendOptions extends RunOptions, Pick<StepRequest, 'id' | 'input' | 'tools'> {
  background: boolean;
}

/** Runs one step in a conversation, first clearing whatever an earlier turn left in its way. */
export async function send(
  server: LettaServer,
  conversationId: string,
  options: SendOptions,
): Promise<LettaRun> {
  const { input, signal } = options;
  const { client } = server.until(signal);
  let text = 'message' in input ? input.message : undefined;
  let results = 'results' in input ? input.results : [];
  let otid = options.id;

  for (let attempt = 1; ; attempt++) {
    const request: MessageCreateParams = {
      messages: messagesOf(results, text, otid),
      // Letta forgets them after each request.
      client_tools: options.tools,
      background: options.background,
      stream_tokens: true,
      max_steps: SERVER_STEPS,
    };
    try {
      return await followRun(server, conversationId, request, options);
    } catch (error) {
      if (attempt === MAX_ATTEMPTS) throw error;
      if (bodyMatches(error, /waiting for approval/)) {
        const calls = await pendingCalls(client, conversationId);
        results = calls.map(({ id, name }) => ({ id, name, ok: false, content: INTERRUPTED }));
      } else if (
        text === undefined &&
        bodyMatches(error, /No tool call is currently awaiting|Invalid tool call IDs/)
      ) {
        [text, results] = [lateResults(results), []];
      } else if (statusOf(error) === 409) {
        // We take one step at a time, so the holder is a run that a crash left behind.
        if (attempt % BUSY_WAITS === 0)
          await client.conversations.cancel(conversationId).catch(ignoreStatus(409));
        await sleep(BUSY_WAIT_MS, undefined, { signal });
        continue;
      } else {
        throw error;
      }
      // The first otid would replay the refusal.
      otid = randomUUID();
    }
  }
}

function messagesOf(results: ToolResult[], text: string | undefined, otid: string): Messages {
  const messages: Messages = [];
  if (results.length > 0) {
    messages.push({
      type: 'approval',
      // Letta makes up an otid for a message without one, and then takes a repeat for a new request.
      otid: text === undefined ? otid : randomUUID(),
      approvals: results.map(({ id, ok, content }) => ({
        type: 'tool',
        tool_call_id: id,
        status: ok ? 'success' : 'error',
        tool_return: content,
      })),
    });
  }
  if (text !== undefined) messages.push({ role: 'user', content: text, otid });
  return messages;
}

/** The calls at which a run paused. Its stream is the last resort: that also shows calls which the server dropped. */
export async function callsOf(client: Letta, { runId, callPieces }: LettaRun): Promise<ToolCall[]> {
  const page = runId ? await client.runs.messages.list(runId).catch(ignoreMissingRoute) : undefined;
  const recorded = callsIn(page?.items ?? []);
  return recorded.length > 0 ? recorded : joinPieces(callPieces);
}

/** The calls that block a conversation. Letta lists them neither on the agent nor among its active runs. */
async function pendingCalls(client: Letta, conversationId: string): Promise<ToolCall[]> {
  // What the model said along with its calls is listed as a message of its own.
  return callsIn((await client.conversations.messages.list(conversationId, { limit: 2 })).items);
}

function callsIn(messages: Message[]): ToolCall[] {
  const request = messages.findLast((message) => message.message_type === 'approval_request_message');
  return request ? joinPieces(callPiecesSchema.parse(request)) : [];
}
