import { setTimeout as sleep } from 'node:timers/promises';
import { APIConnectionError, APIConnectionTimeoutError, APIError } from '@letta-ai/letta-client';
import type { LettaStreamingResponse } from '@letta-ai/letta-client/resources/agents/messages';
import type { MessageCreateParams } from '@letta-ai/letta-client/resources/conversations/messages';
import { textSchema, usageSchema } from '../../../lib/models/chat-completions.ts';
import { MODEL_TIMEOUT_MS, ModelError, type Usage, unavailable } from '../../../lib/models/model.ts';
import { statusOf, withReplyLimit } from '../../../lib/models/provider.ts';
import type { StepRequest } from '../brain.ts';
import type { LettaServer } from './server.ts';
import { type CallPiece, callPiecesSchema } from './wire.ts';

/** The waits before each new attempt at a stream that broke. Any progress starts them over. */
const RECONNECT_MS = [100, 400, 1500, 3000];

export interface LettaRun {
  runId?: string;
  stopReason?: string;
  usage: Usage | null;
  spoke: boolean;
  callPieces: CallPiece[];
}

export interface RunOptions extends Pick<StepRequest, 'signal' | 'onDelta'> {
  /** How long a run may say nothing. After a crash Letta shows it as running, and pings, for ever. */
  silenceMs?: number;
}

/** Sends messages and reads their run to its end. A background run is picked up again wherever its stream breaks. */
export async function followRun(
  server: LettaServer,
  conversationId: string,
  request: MessageCreateParams,
  { signal, onDelta, silenceMs = MODEL_TIMEOUT_MS }: RunOptions,
): Promise<LettaRun> {
  const silence = new AbortController();
  const silenceTimer = setTimeout(
    () => silence.abort(unavailable(`Letta's run said nothing for ${silenceMs / 1000} s.`)),
    silenceMs,
  );
  const stop = AbortSignal.any([signal, silence.signal]);
  const { client } = server.until(stop);
  const outcome: LettaRun = { usage: null, spoke: false, callPieces: [] };
  let cursor = 0;
  let breaks = 0;
  const emit = withReplyLimit(onDelta);

  function read(event: LettaStreamingResponse): void {
    if ('run_id' in event) outcome.runId ??= event.run_id ?? undefined;
    if (event.message_type === 'ping') return;
    if ('seq_id' in event && event.seq_id) {
      if (event.seq_id <= cursor) return;
      cursor = event.seq_id;
      breaks = 0;
    }
    silenceTimer.refresh();
    switch (event.message_type) {
      case 'assistant_message':
        outcome.spoke = true;
        emit({ type: 'text', text: textSchema.parse(event.content) });
        break;
      case 'reasoning_message':
        emit({ type: 'reasoning', text: event.reasoning });
        break;
      case 'approval_request_message':
        outcome.callPieces.push(...callPiecesSchema.parse(event));
        break;
      case 'stop_reason':
        outcome.stopReason = event.stop_reason;
        break;
      case 'usage_statistics':
        outcome.usage = usageSchema.parse(event);
    }
  }

  try {
    while (true) {
      let failure: unknown = unavailable("Letta's stream ended before its run did.");
      try {
        // Until a run is named, the same otid asks for it: Letta replays a run that it has already begun.
        const events = outcome.runId
          ? await client.runs.messages.stream(outcome.runId, { starting_after: cursor })
          : await client.conversations.messages.create(conversationId, request);
        for await (const event of events) read(event);
        if (outcome.stopReason) return outcome;
      } catch (error) {
        failure = error;
      }
      // An aborted stream ends without throwing.
      stop.throwIfAborted();
      const wait = RECONNECT_MS[breaks++];
      if (!request.background || !isBreak(failure) || wait === undefined) throw failure;
      await sleep(wait, undefined, { signal: stop });
    }
  } catch (error) {
    stop.throwIfAborted();
    throw error;
  } finally {
    clearTimeout(silenceTimer);
  }
}

/** The connection or a proxy (Cloudflare answers 520 to 526) failed, rather than Letta or the run. */
function isBreak(failure: unknown): boolean {
  if (failure instanceof APIConnectionError) return !(failure instanceof APIConnectionTimeoutError);
  if (failure instanceof APIError) return /^5(02|04|2[0-6])$/.test(`${statusOf(failure)}`);
  return failure instanceof TypeError || failure instanceof ModelError;
}
