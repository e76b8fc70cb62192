import { z } from 'zod';
import { Forbidden } from '../../agent/errors.ts';
import type { ToolCommand } from '../../agent/turn.ts';
import type { GatewayDeps } from '../deps.ts';
import { ApiError } from '../http/api-error.ts';
import type { Exchange } from '../http/route.ts';
import { awaitReply } from './reply.ts';

export const commandAnswer = z
  .object({
    run_id: z.string(),
    reply: z.string().describe('What changed, in Markdown.'),
    post_ids: z.array(z.string()).describe('The posts that changed.'),
    entry: z
      .string()
      .nullable()
      .describe("A correction's audit entry, for undoing it. Null if nothing changed."),
  })
  .meta({ id: 'CommandAnswer' });

const toolReport = z.object({
  error: z.string().optional(),
  forbidden: z.boolean().optional(),
  entry: z.string().nullable().default(null),
  now: z.array(z.object({ id: z.string() })).default([]),
});

/** Runs one tool as a turn of its own, so that it is checked, audited and listed like any other. */
export async function runCommand(
  { caller, response }: Exchange,
  message: string,
  command: ToolCommand,
  { agent: { runs } }: GatewayDeps,
): Promise<z.infer<typeof commandAnswer>> {
  const { id } = await runs.start({ caller, channel: 'api', message, command });
  response.set('X-Run-Id', id);
  const { reply } = await awaitReply(runs, id);
  const result = (await runs.messages(id)).find((each) => each.type === 'tool_result');
  const { error, forbidden, entry, now } = toolReport.parse(JSON.parse(result?.content ?? '{}'));
  if (forbidden) throw new Forbidden(error);
  if (!result?.ok) throw new ApiError(422, 'refused', error ?? reply);
  return { run_id: id, reply, post_ids: now.map((post) => post.id), entry };
}
