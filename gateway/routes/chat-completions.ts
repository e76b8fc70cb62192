import type { Request } from 'express';
import { findAgent } from '../../agent/agents.ts';
import { defineRoute } from '../http/route.ts';
import { ChunkWriter, completion, completionChunk, toCompletion } from '../openai/completion.ts';
import { completionRequest, intentOf } from '../openai/intent.ts';
import { replyTo } from '../turns/reply.ts';

export const chatCompletions = defineRoute(
  {
    method: 'post',
    path: '/v1/chat/completions',
    permission: 'read',
    summary: "Send a message to an agent, as OpenAI's API does",
    worksWithoutRedis: true,
    body: completionRequest,
    answer: completion,
    events: completionChunk,
  },
  async (call, deps) => {
    const { body, request, response } = call;
    const model = findAgent(deps.agent.agents, body.model).name;
    const intent = intentOf(model, body.messages, request, 'messages');
    const reply = await replyTo(call, intent, body.stream ?? false, deps);
    if (!body.stream) return toCompletion(model, await reply.whole());

    const chunks = new ChunkWriter(response, model);
    const showsToolCalls = deps.settings.gateway.toolCallDeltas && !runsToolCalls(request, body.tools);
    for await (const event of reply.events) {
      if (event.type === 'text') chunks.text(event.text);
      if (event.type === 'tool_call' && showsToolCalls) chunks.toolCall(event);
      if (event.type !== 'stop') continue;
      chunks.finish(body.stream_options?.include_usage ? (await reply.whole()).usage : undefined);
      break;
    }
    response.end();
  },
);

/** These clients take a tool-call delta as an order: any that offers tools, agent frameworks, and Open WebUI. */
function runsToolCalls(request: Request, offeredTools: unknown): boolean {
  if (Array.isArray(offeredTools) && offeredTools.length > 0) return true;
  if (Object.keys(request.headers).some((header) => header.startsWith('x-openwebui-'))) return true;
  // Unless told to forward headers, Open WebUI names only its HTTP library.
  return /\b(ai-sdk|Agents|langchainjs-openai|aiohttp)\//.test(request.get('user-agent') ?? '');
}
