import { z } from 'zod';
import { isActive, RUN_STATUSES } from '../../agent/runs/run.ts';
import { defineRoute } from '../http/route.ts';
import { limit, name } from '../wire/fields.ts';
import { toWireRun, wireRun } from '../wire/run.ts';

export const listActiveRuns = defineRoute(
  {
    method: 'get',
    path: '/v1/runs/active',
    summary: 'List the runs that are queued or running, newest first',
    query: z.object({ agent: name.optional(), limit }),
    answer: z.array(wireRun),
  },
  async ({ query }, { agent }) =>
    (await agent.runs.list({ ...query, statuses: RUN_STATUSES.filter(isActive) })).map(toWireRun),
);
