import { z } from 'zod';
import { defineRoute } from '../http/route.ts';

export const memoryRoutes = [
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/memory',
      permission: 'private',
      summary: 'Read the memory blocks that operators edit',
      answer: z.array(z.object({ label: z.string(), value: z.string() })),
    },
    (_call, { agent }) => agent.memory.blocks(),
  ),
  defineRoute(
    {
      method: 'put',
      path: '/api/v1/memory/:id',
      permission: 'private',
      summary: 'Replace the text of the memory block with this label',
      body: z.object({ value: z.string() }),
    },
    async ({ id, body, caller }, { agent }) => {
      await agent.memory.write(id, body.value, caller.name);
      return undefined;
    },
  ),
];
