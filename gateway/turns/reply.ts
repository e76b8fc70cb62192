import { asksForStatus } from '../../agent/language/parse-order.ts';
import type { RunOutcome } from '../../agent/runs/run.ts';
import type { Runs } from '../../agent/runs/runs.ts';
import type { TurnEvent } from '../../agent/turn.ts';
import type { GatewayDeps } from '../deps.ts';
import { ApiError, redisError } from '../http/api-error.ts';
import { openEventStream, reserveStream } from '../http/event-stream.ts';
import type { Exchange } from '../http/route.ts';
import { startTurn, type UserMessage } from './start-turn.ts';

/** A message for an agent, or an answer that the gateway gives without a turn. */
export type Intent = UserMessage | { answer: string };

/** The reply to a request, for each API to put in its own form. A failed run throws, after its last words. */
export interface Reply {
  runId?: string;
  whole(): Promise<Pick<RunOutcome, 'reply' | 'usage'>>;
  /** For a stream, whose headers have been sent. */
  events: AsyncIterable<TurnEvent & { seq?: number }> | (TurnEvent & { seq?: number })[];
}

export async function replyTo(
  exchange: Exchange,
  asked: Intent,
  streams: boolean,
  deps: GatewayDeps,
): Promise<Reply> {
  const { response } = exchange;
  const answer = 'message' in asked && (await answerWithoutRedis(asked.message, deps));
  const intent = answer ? { answer } : asked;
  if ('answer' in intent) {
    if (streams) openEventStream(response);
    return {
      whole: async () => ({ reply: intent.answer, usage: null }),
      events: [
        { type: 'text', text: intent.answer },
        { type: 'stop', status: 'completed' },
      ],
    };
  }
  if (streams) reserveStream(response);
  const { runs } = deps.agent;
  const { id } = await startTurn(exchange, intent, deps);
  const events = streams ? untilFailure(runs.follow(id, { signal: openEventStream(response) })) : [];
  return { runId: id, whole: () => awaitReply(runs, id), events };
}

const runFailed = (why: string | null | undefined): ApiError =>
  new ApiError(502, 'run_failed', why || 'The turn failed.');

export async function awaitReply(runs: Runs, id: string): Promise<RunOutcome> {
  const outcome = await runs.outcome(id);
  if (outcome.run.status === 'failed') throw runFailed(outcome.reply || outcome.run.error);
  return outcome;
}

async function* untilFailure(events: AsyncIterable<TurnEvent>): AsyncGenerator<TurnEvent> {
  for await (const event of events) {
    if (event.type === 'stop' && event.status === 'failed') throw runFailed(event.error);
    yield event;
  }
}

/** No run can be recorded while Redis fails. Then `status` is answered here, and the rest refused. Otherwise null. */
async function answerWithoutRedis(message: string, { agent }: GatewayDeps): Promise<string | null> {
  const fault = await agent.redisHealth.check();
  if (!fault) return null;
  if (asksForStatus(message)) return `${fault.cause} ${fault.advice}`;
  throw redisError(fault);
}
