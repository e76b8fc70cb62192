import { createHash, randomUUID } from 'node:crypto';
import type { Request } from 'express';
import type { Run } from '../../agent/runs/run.ts';
import type { GatewayContext } from '../context.ts';
import { Refusal } from '../http/refusal.ts';
import type { Exchange } from '../http/route.ts';
import { gatewayKeys } from '../keys.ts';
import { LIMITS } from '../limits.ts';
import { type Attempt, type Claim, REMEMBER_MS, repeats } from './repeats.ts';

export interface Utterance {
  agent: string;
  message: string;
  quoted?: string;
  /** What came before it, which tells one "undo" from the next. */
  history?: string[];
  /** The agent's part of that. */
  replies?: string[];
  /** The client already holds an answer to it. */
  answered?: boolean;
}

const MOST_QUESTIONS = 10;

const fingerprint = (parts: unknown[]): string =>
  createHash('sha256').update(JSON.stringify(parts)).digest('hex');

/** One message causes one turn: a request that repeats an earlier one gets the earlier run. */
export async function startTurn(
  exchange: Exchange,
  utterance: Utterance,
  context: GatewayContext,
): Promise<Run> {
  const { request, response, caller } = exchange;
  const { agent, message, quoted, history, replies = [] } = utterance;
  checkLength(utterance);
  const chat = request.get('x-openwebui-chat-id')?.slice(0, LIMITS.nameCharacters) || undefined;
  // Without its version: "OpenAI/JS 6.49.0" is "OpenAI/JS".
  const client = request
    .get('user-agent')
    ?.slice(0, LIMITS.nameCharacters)
    .split(/[ /]\d/)[0];
  const questions = replies.filter((reply) => reply.includes('**approve**')).slice(-MOST_QUESTIONS);
  const shown = replies.length > 0 ? questions : undefined;
  const said = [agent, chat, message, history];

  const clientKey = request.get('idempotency-key');
  const idempotencyKey = clientKey
    ? fingerprint([clientKey, ...said])
    : await recognise(
        exchange,
        fingerprint([caller.name, client, ...said]),
        claimOf(request, utterance),
        context,
      );
  const turn = { agent, caller, channel: 'api', chat, client, shown, message, quoted, idempotencyKey };
  const run = await context.agent.runs.start(turn);
  response.set('X-Run-Id', run.id);
  return run;
}

function checkLength({ message, quoted = '' }: Utterance): void {
  if (message.trim() === '') {
    throw new Refusal(
      400,
      'empty_message',
      'The message has no text. Say "help" to see what the agent can do.',
    );
  }
  const length = message.length + quoted.length;
  if (length > LIMITS.messageCharacters) {
    const cause = `The message is too long: ${length} characters, and the limit is ${LIMITS.messageCharacters}.`;
    throw new Refusal(400, 'message_too_long', cause);
  }
}

function claimOf(request: Request, { answered }: Utterance): Claim {
  if (answered) return 'continuation';
  const retryCount = request.get('x-stainless-retry-count');
  if (retryCount === undefined) return 'silent';
  return Number(retryCount) > 0 ? 'retry' : 'first';
}

/** Gives the idempotency key that the client did not send, and notes how this attempt ends. */
async function recognise(
  { response }: Exchange,
  said: string,
  claim: Claim,
  { redis, settings, logger }: GatewayContext,
): Promise<string> {
  const key = gatewayKeys(settings.namespace).lastAttempt(said);
  const earlier: Attempt | null = JSON.parse((await redis.get(key)) ?? 'null');
  const repeated = earlier !== null && repeats(claim, earlier, Date.now());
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
