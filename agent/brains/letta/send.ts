import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { MessageCreateParams } from '@letta-ai/letta-client/resources/conversations/messages';
import { statusOf } from '../../../lib/models/failure.ts';
import type { ToolResult } from '../../turn.ts';
import type { StepRequest } from '../brain.ts';
import { INTERRUPTED, lateResults } from '../unanswered.ts';
import { pendingCalls } from './calls.ts';
import { bodyMatches, ignoreStatus } from './failure.ts';
import { followRun, type LettaRun, type Listener } from './run.ts';
import type { LettaServer } from './server.ts';

/** Model calls in one request: those after the first follow a tool that runs inside Letta. */
const SERVER_STEPS = 4;
const MAX_ATTEMPTS = 12;
/** A finished run holds its lock a moment longer, so a busy conversation is waited for before it is freed. */
const BUSY_WAIT_MS = 300;
const BUSY_WAITS = 4;

type Messages = NonNullable<MessageCreateParams['messages']>;

export interface Sending extends Listener, Pick<StepRequest, 'id' | 'input' | 'tools'> {
  background: boolean;
}

/** Runs one step in a conversation, first clearing whatever an earlier turn left in its way. */
export async function send(server: LettaServer, conversationId: string, sending: Sending): Promise<LettaRun> {
  const { input, signal } = sending;
  const client = server.client(signal);
  let text = 'message' in input ? input.message : undefined;
  let results = 'results' in input ? input.results : [];
  let otid = sending.id;

  for (let attempt = 1; ; attempt++) {
    const request: MessageCreateParams = {
      messages: messagesOf(results, text, otid),
      // Letta forgets them after each request.
      client_tools: sending.tools,
      background: sending.background,
      stream_tokens: true,
      max_steps: SERVER_STEPS,
    };
    try {
      return await followRun(server, conversationId, request, sending);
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
