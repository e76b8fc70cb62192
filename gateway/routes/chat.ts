import { z } from 'zod';
import { findAgent } from '../../agent/agents.ts';
import type { TurnEvent } from '../../agent/turn.ts';
import { openEventStream, reserveStream, writeEvent } from '../http/event-stream.ts';
import { defineRoute } from '../http/route.ts';
import { awaitReply, streamReply } from '../turns/reply.ts';
import { startTurn } from '../turns/start-turn.ts';
import { answerWithoutRedis } from '../turns/without-redis.ts';
import { chatRequest } from '../wire/chat.ts';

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

export const chat = defineRoute(
  {
    method: 'post',
    path: '/api/v1/chat',
    summary: "Send a message to an agent, as LettaBot's API does",
    worksWithoutRedis: true,
    body: chatRequest,
    answer: z.object({ success: z.boolean(), response: z.string(), agentName: z.string() }),
    events: chatEvent,
  },
  async (call, services) => {
    const { body, request, response } = call;
    const { runs, agents } = services.agent;
    const agentName = findAgent(agents, body.agent).name;
    const streams = request.get('accept')?.includes('text/event-stream');
    const answer = await answerWithoutRedis(body.message, services);
    if (answer) {
      if (!streams) return { success: true, response: answer, agentName };
      openEventStream(response);
      writeEvent(response, { type: 'assistant', content: answer });
      writeEvent(response, { type: 'result', success: true });
      response.end();
      return;
    }
    if (streams) reserveStream(response);
    const run = await startTurn(call, { agent: agentName, message: body.message }, services);

    if (!streams) {
      return { success: true, response: (await awaitReply(runs, run.id)).reply, agentName };
    }
    for await (const event of streamReply(runs, run.id, response)) {
      const shown = toChatEvent(event);
      if (shown) writeEvent(response, { ...shown, run_id: run.id, seq_id: event.seq });
    }
    response.end();
  },
);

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
