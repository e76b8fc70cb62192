import { z } from 'zod';
import { textSchema, usageSchema } from '../../../lib/models/chat-completions.ts';
import {
  addUsage,
  type Delta,
  type ModelError,
  misconfigured,
  rejected,
  type ToolCall,
  type ToolSchema,
  type Usage,
  unavailable,
} from '../../../lib/models/model.ts';
import { detailOf, NO_CREDIT, withReplyLimit } from '../../../lib/models/provider.ts';
import type { ToolResult } from '../../turn.ts';
import { type StepResult, truncateResult } from '../brain.ts';
import { type CallPiece, callPiecesSchema, joinPieces, SERVER_STEPS } from '../letta/wire.ts';
import type { Connection, Frame } from './connection.ts';

/** As the providers' SDKs do. The server would go on for minutes, while the commands could answer. */
const PROVIDER_RETRIES = 2;

const retrySchema = z.object({ attempt: z.number(), message: z.string() });
const deltaSchema = z.looseObject({ message_type: z.string().optional() });
const allowedSchema = z.object({ auto_allowed_tool_call_ids: z.array(z.string()) });
/** The echo shows that the server applied the list. */
const startedSchema = z.object({ execution_settings: z.object({ tools: z.array(z.string()) }) });

export interface Runtime {
  agent_id: string;
  conversation_id: string;
}

/** A turn on the App Server, which runs the loop itself and asks us for each tool's result. */
export class ServerTurn {
  readonly connection: Connection;
  /** The server's request that ended the last step, and still waits for its result. */
  #waiting: Frame | undefined;
  #toolNames: string[] = [];

  constructor(connection: Connection) {
    this.connection = connection;
  }

  async start(runtime: Runtime, content: string | object[], tools: ToolSchema[]): Promise<void> {
    const names = tools.map(({ name }) => name);
    this.#toolNames = names;
    // Left alone, the server offers its shell and file tools, and runs them unasked. Either list keeps them out.
    const started = await this.connection.request('runtime_start', {
      ...runtime,
      mode: 'standard',
      skill_sources: [],
      external_tools: [{ tools }],
      execution_settings: {
        tools: names,
        allowed_tools: names,
        disallowed_tools: [],
        disable_memory_guard: false,
      },
      recover_approvals: false,
      wait_for_replay: true,
    });
    startedSchema.parse(started);
    const { disposition } = await this.connection.request('input', {
      runtime,
      payload: {
        kind: 'create_message',
        messages: [{ role: 'user', content }],
        client_tool_allowlist: names,
      },
    });
    // Until the server repeats a queued message, what it sends is of the turn before.
    if (disposition === 'queued')
      while (deltaOf(await this.connection.next()).message_type !== 'user_message');
  }

  /** Hands over the last step's results, and reads on until the model calls our tools again or ends the turn. */
  async step(results: ToolResult[], onDelta: (delta: Delta) => void): Promise<StepResult> {
    const unsent = new Map(results.map((result) => [result.id, result]));
    const pieces: CallPiece[] = [];
    let calls: ToolCall[] = [];
    let usage: Usage | null = null;
    let modelCalls = 0;
    let retries = 0;
    let failure = '';
    const emit = withReplyLimit(onDelta);
    const next = (): Promise<Frame> => this.connection.next();

    for (let frame = this.#waiting ?? (await next()); ; frame = await next()) {
      if (frame.type === 'external_tool_call_request') {
        // The server asks for one result at a time.
        const id = String(frame.tool_call_id);
        const result = unsent.get(id);
        this.#waiting = frame;
        if (!result) return { calls, usage };
        unsent.delete(id);
        this.connection.send({
          type: 'external_tool_call_response',
          request_id: frame.request_id,
          result: { content: [{ type: 'text', text: truncateResult(result.content) }], is_error: !result.ok },
        });
      } else if (frame.type === 'turn_finished') {
        if (frame.stop_reason === 'end_turn') return { calls: [], usage };
        throw explainStop(String(frame.stop_reason), failure);
      }

      const delta = deltaOf(frame);
      switch (delta.message_type) {
        case 'assistant_message':
          emit({ type: 'text', text: textSchema.parse(delta.content) });
          break;
        case 'reasoning_message':
          emit({ type: 'reasoning', text: textSchema.parse(delta.reasoning) });
          break;
        case 'approval_request_message':
          pieces.push(...callPiecesSchema.parse(delta));
          break;
        case 'approval_classification_end': {
          // The server itself refuses the other calls: of a tool that we did not offer, or without an argument.
          const allowed = allowedSchema.parse(delta).auto_allowed_tool_call_ids;
          calls = joinPieces(pieces.splice(0)).filter(
            ({ id, name }) => allowed.includes(id) && this.#toolNames.includes(name),
          );
          if (++modelCalls >= SERVER_STEPS && calls.length === 0) throw explainStop('max_steps', '');
          break;
        }
        case 'usage_statistics':
          usage = addUsage(usage, usageSchema.parse(delta));
          break;
        case 'event_message': {
          // A cancel does not stop a retry of this kind, so giving up here would leave a model call that nobody hears.
          const retry = retrySchema.safeParse(delta.event_data).data;
          if (!retry) break;
          retries++;
          failure = retry.message.replace(/^HTTP /, '');
          break;
        }
        case 'retry':
          if (++retries > PROVIDER_RETRIES) throw explainStop('error', failure || String(delta.message));
          break;
        case 'error_message':
          failure = String(delta.message);
      }
    }
  }
}

function deltaOf(frame: Frame): z.infer<typeof deltaSchema> {
  return frame.type === 'stream_delta' ? deltaSchema.parse(frame.delta) : {};
}

/** `failure` is the provider's error, which starts with its status. A refused key's is left out: it can quote the key. */
function explainStop(reason: string, failure: string): ModelError {
  if (/^40[13]\b/.test(failure)) {
    return misconfigured('The model\'s provider refused Letta\'s key. Set it with "letta connect".');
  }
  if (failure.startsWith('402') || NO_CREDIT.test(failure)) {
    return misconfigured("The account at Letta's model provider is out of credit, or at its spend limit.");
  }
  if (failure.startsWith('Unknown model')) return misconfigured(`Check LETTA_MODEL: ${detailOf(failure)}`);
  if (failure.startsWith('429')) return unavailable("The model's provider is limiting Letta's requests.");
  if (!failure) return unavailable(`Letta stopped without an answer (${reason}).`);
  if (/^4(00|13|22)\b/.test(failure))
    return rejected(`Letta's model rejected the request: ${detailOf(failure)}`);
  return unavailable(`Letta's model failed: ${detailOf(failure)} Check its provider's URL and status.`);
}
