import { z } from 'zod';
import { findAgent } from '../../agent/agents.ts';
import type { AgentProfile } from '../../agent/turn.ts';
import { defineRoute } from '../http/route.ts';

const wireModel = z
  .object({ id: z.string(), object: z.literal('model'), created: z.int(), owned_by: z.string() })
  .meta({ id: 'Model' });

function toWireModel({ name }: AgentProfile): z.infer<typeof wireModel> {
  const processStart = Math.floor(performance.timeOrigin / 1000);
  return { id: name, object: 'model', created: processStart, owned_by: 'lettabot' };
}

export const modelRoutes = [
  defineRoute(
    {
      method: 'get',
      path: '/v1/models',
      permission: 'read',
      summary: 'List the agents as models',
      worksWithoutRedis: true,
      answer: z.object({ object: z.literal('list'), data: z.array(wireModel) }),
    },
    (_call, { agent }) => ({ object: 'list' as const, data: agent.agents.map(toWireModel) }),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/v1/models/:id',
      permission: 'read',
      summary: 'Get one agent',
      worksWithoutRedis: true,
      answer: wireModel,
    },
    ({ id }, { agent }) => toWireModel(findAgent(agent.agents, id)),
  ),
];
