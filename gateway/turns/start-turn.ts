import { createHash, randomUUID } from 'node:crypto';
import type { Request } from 'express';
import { isNamed } from '../../agent/operators/operators.ts';
import type { Run } from '../../agent/runs/run.ts';
import type { ToolCommand } from '../../agent/turn.ts';
import { DAY_MS } from '../../lib/base/durations.ts';
import type { GatewayDeps } from '../deps.ts';
import { gatewayKeys } from '../deps.ts';
import { ApiError } from '../http/api-error.ts';
import type { Exchange } from '../http/route.ts';
import { LIMITS } from '../limits.ts';

export interface UserMessage {
  agent: string;
  message: string;
  quoted?: string;
  /** What came before it, which tells one "undo" from the next. */
  history?: string[];
  /** The agent's part of that. */
  replies?: string[];
  /** The client already holds an answer to it. */
  answered?: boolean;
  command?: ToolCommand;
  channel?: 'mcp';
}

const MAX_QUESTIONS = 10;

const fingerprint = (parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex');

/** One message causes one turn: a request that repeats an earlier one gets the earlier run. */
export async function startTurn(
  exchange: Exchange,
  userMessage: UserMessage,
  deps: GatewayDeps,
): Promise<Run> {
  const { request, response, caller } = exchange;
  const { agent, message, quoted, history, replies = [], command, channel = 'api' } = userMessage;
  checkLength(userMessage);
  const chat = request.get('x-openwebui-chat-id')?.slice(0, LIMITS.nameCharacters) || undefined;
  // Without its version: "OpenAI/JS 6.49.0" is "OpenAI/JS".
  const client = request
    .get('user-agent')
    ?.slice(0, LIMITS.nameCharacters)
    .split(/[ /]\d/)[0];
  const questions = replies.filter((reply) => reply.includes('**approve**')).slice(-MAX_QUESTIONS);
  const shown = replies.length > 0 ? questions : undefined;
  // The first key's are as 0.1.0 made them, so a retry across the upgrade still finds its run.
  const said = [agent, chat, message, history, ...(isNamed(caller) ? [caller.id] : [])];

  const clientKey = request.get('idempotency-key');
  const idempotencyKey = clientKey
    ? fingerprint([clientKey, ...said])
    : await inferIdempotencyKey(
        exchange,
        fingerprint([caller.name, client, ...said]),
        attemptKindOf(request, userMessage),
        deps,
      );
  const turn = { agent, caller, channel, command, chat, client, shown, message, quoted, idempotencyKey };
  const run = await deps.agent.runs.start(turn);
  if (!response.headersSent) response.set('X-Run-Id', run.id);
  return run;
}

function checkLength({ message, quoted = '' }: UserMessage): void {
  if (message.trim() === '') {
    throw new ApiError(
      400,
      'empty_message',
      'The message has no text. Say "help" to see what the agent can do.',
    );
  }
  const length = message.length + quoted.length;
  if (length > LIMITS.messageCharacters) {
    const cause = `The message is too long: ${length} characters, and the limit is ${LIMITS.messageCharacters}.`;
    throw new ApiError(400, 'message_too_long', cause);
  }
}

function attemptKindOf(request: Request, { answered }: UserMessage): AttemptKind {
  if (answered) return 'continuation';
  const retryCount = request.get('x-stainless-retry-count');
  if (retryCount === undefined) return 'silent';
  return Number(retryCount) > 0 ? 'retry' : 'first';
}

/** Gives the idempotency key that the client did not send, and notes how this attempt ends. */
async function inferIdempotencyKey(
  { response }: Exchange,
  said: string,
  kind: AttemptKind,
  { redis, settings, logger }: GatewayDeps,
): Promise<string> {
  const key = gatewayKeys(settings.namespace).lastAttempt(said);
  const earlier: Attempt | null = JSON.parse((await redis.get(key)) ?? 'null');
  const repeated = earlier !== null && repeats(kind, earlier, Date.now());
  const idempotencyKey = repeated ? earlier.idempotencyKey : randomUUID();
  const note = (state: Attempt['state']): Promise<unknown> =>
    redis.set(key, JSON.stringify({ idempotencyKey, state, since: Date.now() }), 'PX', REMEMBER_MS);

  function noteEnd(): void {
    const failed = response.statusCode >= 500;
    // Hearing the same failure again must not put off the moment when a person can try afresh.
    if (repeated && failed) return;
    note(response.writableFinished && !failed ? 'answered' : 'lost').catch((error: unknown) =>
      logger.warn({ err: error }, 'Could not note how a request ended'),
    );
  }

  if (!repeated) await note('open');
  if (response.closed) noteEnd();
  else response.on('close', noteEnd);
  return idempotencyKey;
}

/** The last request that carried the same words after the same history. */
interface Attempt {
  idempotencyKey: string;
  /** `lost` when the connection broke or the answer was a 5xx: what makes clients try again. */
  state: 'open' | 'answered' | 'lost';
  /** When it entered that state, in milliseconds. */
  since: number;
}

/**
 * What a request says of itself. The `openai` packages number their attempts; other clients say nothing;
 * and a history that goes on past the user's message has had its answer.
 */
type AttemptKind = 'first' | 'retry' | 'silent' | 'continuation';

const SECOND = 1000;
const MINUTE = 60 * SECOND;
const REMEMBER_MS = DAY_MS;

/** For how long after an attempt the same words are its repeat, and not a person saying them again. */
const WINDOWS: Record<AttemptKind, Record<Attempt['state'], number>> = {
  first: { open: 0, answered: 0, lost: 0 },
  // These SDKs give up on an open request after ten minutes. A proxy may drop an answer that we sent.
  retry: { open: 15 * MINUTE, answered: 2 * MINUTE, lost: 2 * MINUTE },
  // The AI SDK tries again 2 and 6 s after a failure.
  silent: { open: 0, answered: 0, lost: 10 * SECOND },
  continuation: { open: REMEMBER_MS, answered: REMEMBER_MS, lost: REMEMBER_MS },
};

function repeats(kind: AttemptKind, earlier: Attempt, now: number): boolean {
  // Another replica's clock may run ahead of ours.
  return Math.max(0, now - earlier.since) < WINDOWS[kind][earlier.state];
}
