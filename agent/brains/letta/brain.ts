import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { statusOf } from '../../../lib/models/failure.ts';
import { ModelError } from '../../../lib/models/model.ts';
import type { Brain, StepRequest, StepResult } from '../brain.ts';
import { callsOf } from './calls.ts';
import { Conversations } from './conversation.ts';
import { bodyMatches, explainLettaFailure } from './failure.ts';
import type { Registry } from './find-agent.ts';
import { prepareAgent } from './prepare-agent.ts';
import type { LettaRun, Listener } from './run.ts';
import { send } from './send.ts';
import { checkServer, type LettaServer } from './server.ts';
import { exportAgent, importAgent } from './transfer.ts';

const CANCEL_TIMEOUT_MS = 3000;

export interface LettaParts extends Registry, Pick<Listener, 'silenceMs'> {
  server: LettaServer;
  logger: Logger;
}

/** A Letta agent for each of ours, and a Letta conversation for each of theirs. */
export function lettaBrain({ server, redis, keys, logger, silenceMs }: LettaParts): Brain {
  const registry = { redis, keys };
  let background = true;

  async function run(conversationId: string, request: StepRequest): Promise<LettaRun> {
    try {
      return await send(server, conversationId, { ...request, background, silenceMs });
    } catch (error) {
      if (bodyMatches(error, /Background streaming requires Redis/)) {
        background = false;
        logger.warn(
          'Letta has no Redis, so a broken stream cannot be resumed. Set LETTA_REDIS_HOST on that server.',
        );
        return send(server, conversationId, { ...request, id: randomUUID(), background, silenceMs });
      }
      // Leaving a stream does not stop its run. If this fails too, the next step finds the lock and frees it.
      if (request.signal.aborted || error instanceof ModelError) {
        await server
          .client(AbortSignal.timeout(CANCEL_TIMEOUT_MS))
          .conversations.cancel(conversationId)
          .catch(() => undefined);
      }
      throw error;
    }
  }

  async function step(request: StepRequest): Promise<StepResult> {
    const { conversation: name, signal } = request;
    const client = server.client(signal);
    const agent = await prepareAgent({ server, registry, signal }, request.agent, request.memory);
    const conversations = new Conversations(client, registry, agent.id);
    if (request.fresh && 'message' in request.input) await conversations.replace(name, agent.promptDigest);

    const converse = async (): Promise<LettaRun> =>
      run(await conversations.open(name, agent.promptDigest), request);
    const outcome = await converse().catch(async (error: unknown) => {
      if (statusOf(error) !== 404 || !bodyMatches(error, /conversation/i)) throw error;
      // Someone deleted it in Letta.
      await conversations.forget(name);
      return converse();
    });

    const { stopReason, usage, spoke } = outcome;
    // Letta takes a web page from the provider's URL for an empty reply.
    if (!spoke && usage?.inputTokens === 0 && stopReason === 'end_turn') {
      throw new ModelError(
        'unavailable',
        "Letta's model sent nothing. Check the provider's URL on that server.",
      );
    }
    if (stopReason === 'end_turn' || stopReason === 'tool_rule') return { calls: [], usage };
    const calls = stopReason === 'requires_approval' ? await callsOf(client, outcome) : [];
    if (calls.length > 0) return { calls, usage };
    throw new ModelError('unavailable', `Letta stopped without an answer (${stopReason}).`);
  }

  function explain(error: unknown): never {
    throw explainLettaFailure(error, server.url);
  }

  return {
    name: 'letta',
    exportAgent: (thread) => exportAgent(server, registry, thread).catch(explain),
    importAgent: (thread, contents) => importAgent(server, registry, thread, contents).catch(explain),
    check: (signal) => checkServer(server, signal),
    step: (request) =>
      step(request).catch((error: unknown) => {
        request.signal.throwIfAborted();
        return explain(error);
      }),
  };
}
