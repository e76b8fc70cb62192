import { z } from 'zod';
import { findAgent } from '../../agent/agents.ts';
import type { TurnEvent } from '../../agent/turn.ts';
import { writeEvent } from '../http/event-stream.ts';
import { defineRoute } from '../http/route.ts';
import { name } from '../limits.ts';
import { replyTo } from '../turns/reply.ts';
import { startTurn } from '../turns/start-turn.ts';

const chatRequest = z.object({
  message: z.string(),
  agent: name.nullish().describe('The first agent when absent.'),
});

const chatEvent = z.discriminatedUnion('type', [
  z.object({ type: z.literal(['assistant', 'reasoning']), content: z.string() }),
  z.object({
    type: z.literal('tool_call'),
    toolCallId: z.string(),
    toolName: z.string(),
    rawArguments: z.string(),
  }),
  z.object({
    type: z.literal('tool_result'),
    toolCallId: z.string(),
    content: z.string(),
    isError: z.boolean(),
  }),
  z.object({ type: z.literal('result'), success: z.boolean() }),
]);

function toChatEvent(event: TurnEvent): z.infer<typeof chatEvent> | null {
  switch (event.type) {
    case 'text':
      return { type: 'assistant', content: event.text };
    case 'reasoning':
      return { type: 'reasoning', content: event.text };
    case 'tool_call':
      return { type: 'tool_call', toolCallId: event.id, toolName: event.name, rawArguments: event.arguments };
    case 'tool_result':
      return { type: 'tool_result', toolCallId: event.id, content: event.content, isError: !event.ok };
    case 'stop':
      return { type: 'result', success: event.status !== 'cancelled' };
    default:
      return null;
  }
}

export const chatRoutes = [
  defineRoute(
    {
      method: 'post',
      path: '/api/v1/chat',
      permission: 'read',
      summary: "Send a message to an agent, as LettaBot's API does",
      worksWithoutRedis: true,
      body: chatRequest,
      answer: z.object({ success: z.boolean(), response: z.string(), agentName: z.string() }),
      events: chatEvent,
    },
    async (call, deps) => {
      const { body, request, response } = call;
      const agentName = findAgent(deps.agent.agents, body.agent).name;
      const streams = request.get('accept')?.includes('text/event-stream') ?? false;
      const reply = await replyTo(call, { agent: agentName, message: body.message }, streams, deps);
      if (!streams) return { success: true, response: (await reply.whole()).reply, agentName };
      for await (const event of reply.events) {
        const shown = toChatEvent(event);
        if (shown) writeEvent(response, { ...shown, run_id: reply.runId, seq_id: event.seq });
      }
      response.end();
    },
  ),
  defineRoute(
    {
      method: 'post',
      path: '/api/v1/chat/async',
      permission: 'read',
      summary: 'Start a run without waiting for its reply',
      body: chatRequest,
      status: 202,
      answer: z.object({
        success: z.boolean(),
        status: z.literal('queued'),
        agentName: z.string(),
        run_id: z.string(),
      }),
    },
    async (call, deps) => {
      const agentName = findAgent(deps.agent.agents, call.body.agent).name;
      const run = await startTurn(call, { agent: agentName, message: call.body.message }, deps);
      return { success: true, status: 'queued' as const, agentName, run_id: run.id };
    },
  ),
];
