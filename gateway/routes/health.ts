import { z } from 'zod';
import { redisIsDown } from '../http/refusal.ts';
import { defineRoute } from '../http/route.ts';

/** The gateway is the last part to listen, so only Redis is left to ask about. */
export const health = defineRoute(
  {
    method: 'get',
    path: '/health',
    summary: 'Whether everything serves',
    open: true,
    answer: z.literal('ok'),
  },
  (_call, { agent }) => {
    const { fault } = agent.redisHealth;
    if (fault) throw redisIsDown(fault);
    return 'ok' as const;
  },
);
