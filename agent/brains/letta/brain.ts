import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import { ModelError, unavailable } from '../../../lib/models/model.ts';
import { bodyMatches, statusOf } from '../../../lib/models/provider.ts';
import type { Brain, StepRequest, StepResult } from '../brain.ts';
import { findLettaAgent, prepareAgent } from './agents.ts';
import { openConversation } from './conversation.ts';
import { explainLettaFailure } from './failure.ts';
import { resolveHandle } from './handle.ts';
import type { LettaRun } from './run.ts';
import { callsOf, send } from './send.ts';
import { checkRoutes, checkServer, type LettaServer } from './server.ts';
import { exportAgent, importAgent } from './transfer.ts';

const CANCEL_TIMEOUT_MS = 3000;

/** A Letta agent for each of ours, and a Letta conversation for each of theirs. */
export function lettaBrain(server: LettaServer, logger: Logger, silenceMs?: number): Brain {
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
        const { client } = server.until(AbortSignal.timeout(CANCEL_TIMEOUT_MS));
        await client.conversations.cancel(conversationId).catch(() => undefined);
      }
      throw error;
    }
  }

  async function step(request: StepRequest): Promise<StepResult> {
    const letta = server.until(request.signal);
    const agent = await prepareAgent(letta, request.agent, request.memory);
    const input =
      agent.preface && 'message' in request.input
        ? { message: `${agent.preface}\n\n${request.input.message}` }
        : request.input;
    const converse = async (fresh?: boolean): Promise<LettaRun> =>
      run(await openConversation(letta, agent, request.conversation, fresh), { ...request, input });
    const outcome = await converse(request.fresh && 'message' in request.input).catch((error: unknown) => {
      if (statusOf(error) !== 404 || !bodyMatches(error, /conversation/i)) throw error;
      // Someone deleted it in Letta.
      return converse(true);
    });

    const { stopReason, usage, spoke } = outcome;
    // Letta takes a web page from the provider's URL for an empty reply.
    if (!spoke && usage?.inputTokens === 0 && stopReason === 'end_turn') {
      throw unavailable("Letta's model sent nothing. Check the provider's URL on that server.");
    }
    if (stopReason === 'end_turn' || stopReason === 'tool_rule') return { calls: [], usage };
    const calls = stopReason === 'requires_approval' ? await callsOf(letta.client, outcome) : [];
    if (calls.length > 0) return { calls, usage };
    throw unavailable(`Letta stopped without an answer (${stopReason}).`);
  }

  function explain(error: unknown): never {
    throw explainLettaFailure(error, server.url);
  }

  return {
    name: 'letta',
    exportAgent: (target) => exportAgent(server, target).catch(explain),
    importAgent: (target, contents) => importAgent(server, target, contents).catch(explain),
    async check(signal, agents): Promise<void> {
      const letta = server.until(signal);
      await checkServer(letta);
      if (!agents) return;
      await checkRoutes(letta).catch(explain);
      for (const { name, model = letta.model } of agents) {
        // An agent that is named by its id keeps its own model.
        if (letta.adoptedId(name)) await findLettaAgent(letta, name).catch(explain);
        else await resolveHandle(letta.client, model).catch(explain);
      }
    },
    step: (request) =>
      step(request).catch((error: unknown) => {
        request.signal.throwIfAborted();
        return explain(error);
      }),
  };
}
