import { z } from 'zod';
import { UnknownRun } from '../../agent/errors.ts';
import type { Caller } from '../../agent/operators/callers.ts';
import { mayReadRun } from '../../agent/runs/access.ts';
import type { Run } from '../../agent/runs/run.ts';
import { isActive, RUN_STATUSES } from '../../agent/runs/run.ts';
import type { Runs } from '../../agent/runs/runs.ts';
import { openEventStream, writeEvent } from '../http/event-stream.ts';
import { defineRoute, type Route } from '../http/route.ts';
import { count, LIMITS, limit, name } from '../limits.ts';
import {
  toWireRun,
  toWireRunMessage,
  toWireToolCall,
  toWireToolReturn,
  toWireUsage,
  wireRun,
  wireRunMessage,
  wireToolCall,
  wireToolReturn,
  wireUsage,
} from '../run-json.ts';

/** Repeated, or with commas between. */
const list = z
  .union([z.string(), z.array(z.string())])
  .transform((given) => [given].flat().flatMap((items) => items.split(',').filter(Boolean)));

const agentIds = z.object({ agent_ids: list.optional().describe("Agents' names, or their Letta ids.") });

const statuses = list
  .pipe(z.array(z.enum(RUN_STATUSES)))
  .describe(`One or more, separated by commas: ${RUN_STATUSES.join(', ')}.`);

const step = z.object({
  content: z.string(),
  tool_calls: z.array(wireToolCall),
  tool_returns: z.array(wireToolReturn),
  usage: wireUsage,
});

const cursor = z.object({ starting_after: count.describe('The last `seq_id` received. They count from 1.') });

/** Letta's guide puts the cursor in the body of a GET, and its SDK in that of a POST. */
function streamRun(method: 'get' | 'post'): Route {
  return defineRoute(
    {
      method,
      path: '/v1/runs/:id/stream',
      permission: 'read',
      summary: "Follow a run's events from any point until it stops",
      query: cursor,
      body: cursor,
      events: wireRunMessage.and(z.object({ run_id: z.string(), seq_id: z.int() })),
    },
    async ({ id, caller, query, body, response }, { agent: { runs } }) => {
      await findRun({ id, caller }, runs);
      const after = query.starting_after || body.starting_after;
      for await (const event of runs.follow(id, { after, signal: openEventStream(response) })) {
        writeEvent(response, { run_id: id, seq_id: event.seq, ...toWireRunMessage(event, id) });
      }
      response.end();
      return undefined;
    },
  );
}

/** Another's run is unknown to whoever may not read it. */
async function findRun({ id, caller }: { id: string; caller: Caller }, runs: Runs): Promise<Run> {
  const run = await runs.get(id);
  if (!run || !mayReadRun(caller, run.caller)) throw new UnknownRun(id);
  return run;
}

export const runRoutes = [
  defineRoute(
    {
      method: 'get',
      path: '/v1/runs',
      permission: 'read',
      summary: 'List the runs that the caller may read or answer, newest first',
      query: z.object({ status: statuses.optional(), agent: name.optional(), limit }),
      answer: z.array(wireRun),
    },
    async ({ caller, query: { status, ...filter } }, { agent }) => {
      const runs = await agent.runs.list({
        ...filter,
        reader: caller,
        statuses: status?.length ? status : undefined,
      });
      return runs.map(toWireRun);
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/v1/runs/active',
      permission: 'read',
      summary: 'List the runs that are queued or running, newest first',
      query: agentIds.extend({ agent: name.optional(), limit }),
      body: agentIds,
      answer: z.array(wireRun),
    },
    async ({ query: { agent_ids: inQuery, ...filter }, body, caller }, { agent, settings }) => {
      const ids = (inQuery ?? body.agent_ids ?? []).map((id) => id.toLowerCase());
      const wanted = settings.agents
        .filter(({ name, lettaId }) => ids.includes(name.toLowerCase()) || ids.includes(lettaId ?? ''))
        .map(({ name }) => name);
      const runs = await agent.runs.list({
        ...filter,
        reader: caller,
        among: ids.length > 0 ? wanted : undefined,
        statuses: RUN_STATUSES.filter(isActive),
      });
      return runs.map(toWireRun);
    },
  ),
  defineRoute(
    { method: 'get', path: '/v1/runs/:id', permission: 'read', summary: 'Get one run', answer: wireRun },
    async (call, { agent }) => toWireRun(await findRun(call, agent.runs)),
  ),
  defineRoute(
    {
      method: 'get',
      path: '/v1/runs/:id/messages',
      permission: 'read',
      summary: "Read a run's whole messages so far",
      answer: z.array(wireRunMessage.and(z.object({ run_id: z.string() }))),
    },
    async (call, { agent: { runs } }) => {
      const { id } = await findRun(call, runs);
      return (await runs.messages(id)).map((message) => ({ run_id: id, ...toWireRunMessage(message, id) }));
    },
  ),
  defineRoute(
    {
      method: 'get',
      path: '/v1/runs/:id/steps',
      permission: 'read',
      summary: 'Read a run step by step',
      answer: z.array(step),
    },
    async (call, { agent: { runs } }) =>
      (await runs.steps((await findRun(call, runs)).id)).map(({ text, calls, results, usage }) => ({
        content: text,
        tool_calls: calls.map(toWireToolCall),
        tool_returns: results.map(toWireToolReturn),
        usage: toWireUsage(usage),
      })),
  ),
  defineRoute(
    {
      method: 'post',
      path: '/v1/runs/:id/cancel',
      permission: 'read',
      summary: 'Cancel a run',
      answer: wireRun,
    },
    async (call, { agent: { runs } }) => toWireRun(await runs.cancel((await findRun(call, runs)).id)),
  ),
  defineRoute(
    {
      method: 'post',
      path: '/v1/runs/:id/approval',
      permission: 'moderate',
      summary: 'Approve or deny what a run waits for',
      body: z.object({ approve: z.boolean(), reason: z.string().max(LIMITS.messageCharacters).nullish() }),
      answer: wireRun.extend({ reply: z.string().describe('What came of the answer, in Markdown.') }),
    },
    async ({ id, body, caller }, { agent }) => {
      const answer = { approve: body.approve, reason: body.reason ?? undefined, by: caller };
      const { run, reply } = await agent.runs.resolveApproval(id, answer);
      return { ...toWireRun(run), ...(!mayReadRun(caller, run.caller) && { message: '' }), reply };
    },
  ),
  streamRun('get'),
  streamRun('post'),
];
