import { z } from 'zod';
import { statusSchema } from '../../agent/status/status.ts';
import { redisIsDown } from '../http/api-error.ts';
import { defineRoute } from '../http/route.ts';
import { describeApi } from '../openapi.ts';

export const operatingRoutes = [
  defineRoute(
    {
      method: 'get',
      path: '/health',
      permission: 'open',
      summary: 'Whether everything serves',
      answer: z.literal('ok'),
    },
    // The gateway is the last part to listen, so only Redis is left to ask about.
    (_call, { agent }) => {
      const { fault } = agent.redisHealth;
      if (fault) throw redisIsDown(fault);
      return 'ok' as const;
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/api/v1/status',
      permission: 'inspect',
      summary: 'The state of each part',
      worksWithoutRedis: true,
      answer: statusSchema,
    },
    (_call, deps) => deps.agent.status(),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/metrics',
      permission: 'inspect',
      summary: 'Metrics for Prometheus',
      worksWithoutRedis: true,
      answer: z.string(),
    },
    async (_call, deps) => deps.metrics.render(await deps.agent.status()),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/openapi.json',
      permission: 'read',
      summary: 'This document',
      worksWithoutRedis: true,
      answer: z.looseObject({}),
    },
    (_call, { routes }) => describeApi(routes),
  ),
];
