import { z } from 'zod';
import { defineRoute } from '../http/route.ts';
import { LIMITS } from '../limits.ts';
import { toWireRun, wireRun } from '../wire/run.ts';

export const settleApproval = defineRoute(
  {
    method: 'post',
    path: '/v1/runs/:id/approval',
    summary: 'Approve or deny what a run waits for',
    body: z.object({ approve: z.boolean(), reason: z.string().max(LIMITS.messageCharacters).nullish() }),
    answer: wireRun.extend({ reply: z.string().describe('What came of the answer, in Markdown.') }),
  },
  async ({ id, body, caller }, { agent }) => {
    const answer = { approve: body.approve, reason: body.reason ?? undefined, by: caller.name };
    const { run, reply } = await agent.runs.resolveApproval(id, answer);
    return { ...toWireRun(run), reply };
  },
);
