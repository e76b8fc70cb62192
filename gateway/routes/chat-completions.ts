import type { Request } from 'express';
import { findAgent } from '../../agent/agents.ts';
import { ChunkWriter, completion, completionChunk, toCompletion } from '../completions/answer.ts';
import { completionRequest, intentOf } from '../completions/request.ts';
import { openEventStream, reserveStream } from '../http/event-stream.ts';
import { defineRoute } from '../http/route.ts';
import { awaitReply, streamReply } from '../turns/reply.ts';
import { startTurn } from '../turns/start-turn.ts';
import { answerWithoutRedis } from '../turns/without-redis.ts';

export const chatCompletions = defineRoute(
  {
    method: 'post',
    path: '/v1/chat/completions',
    summary: "Send a message to an agent, as OpenAI's API does",
    worksWithoutRedis: true,
    body: completionRequest,
    answer: completion,
    events: completionChunk,
  },
  async (call, services) => {
    const { body, request, response } = call;
    const { runs, agents } = services.agent;
    const model = findAgent(agents, body.model).name;
    const asked = intentOf(body.messages, Boolean(request.get('x-openwebui-task')));
    const answer = 'turn' in asked && (await answerWithoutRedis(asked.turn.message, services));
    const intent = answer ? { answer } : asked;
    const wantsUsage = body.stream_options?.include_usage;

    if ('answer' in intent) {
      if (!body.stream) return toCompletion(model, intent.answer, null);
      openEventStream(response);
      const chunks = new ChunkWriter(response, model);
      chunks.text(intent.answer);
      chunks.finish(wantsUsage ? null : undefined);
      return;
    }

    if (body.stream) reserveStream(response);
    const run = await startTurn(call, { agent: model, ...intent.turn }, services);
    if (!body.stream) {
      const { reply, usage } = await awaitReply(runs, run.id);
      return toCompletion(model, reply, usage);
    }

    const events = streamReply(runs, run.id, response);
    const chunks = new ChunkWriter(response, model);
    const showsToolCalls = services.settings.gateway.toolCallDeltas && !runsToolCalls(request, body.tools);
    for await (const event of events) {
      if (event.type === 'text') chunks.text(event.text);
      if (event.type === 'tool_call' && showsToolCalls) chunks.toolCall(event);
      if (event.type === 'stop') {
        chunks.finish(wantsUsage ? (await runs.outcome(run.id)).usage : undefined);
        return;
      }
    }
    response.end();
  },
);

/** These clients take a tool-call delta as an order: any that offers tools, the AI SDK, and Open WebUI. */
function runsToolCalls(request: Request, offeredTools: unknown): boolean {
  if (Array.isArray(offeredTools) && offeredTools.length > 0) return true;
  if (Object.keys(request.headers).some((header) => header.startsWith('x-openwebui-'))) return true;
  // Unless told to forward headers, Open WebUI names only its HTTP library.
  return /\b(ai-sdk|aiohttp)\//.test(request.get('user-agent') ?? '');
}
