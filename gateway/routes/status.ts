import { statusSchema } from '../../agent/status/status.ts';
import { defineRoute } from '../http/route.ts';

export const status = defineRoute(
  {
    method: 'get',
    path: '/api/v1/status',
    summary: 'The state of each part',
    worksWithoutRedis: true,
    answer: statusSchema,
  },
  (_call, services) => services.agent.status(),
);
