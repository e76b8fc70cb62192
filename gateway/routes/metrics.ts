import { z } from 'zod';
import { defineRoute } from '../http/route.ts';

export const metrics = defineRoute(
  {
    method: 'get',
    path: '/metrics',
    summary: 'Metrics for Prometheus',
    worksWithoutRedis: true,
    answer: z.string(),
  },
  async (_call, services) => services.metrics.render(await services.agent.status()),
);
