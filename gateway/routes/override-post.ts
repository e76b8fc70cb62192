import { z } from 'zod';
import { kindSchema } from '../../lib/collection/classification.ts';
import { defineRoute } from '../http/route.ts';
import { commandAnswer, runCommand } from '../turns/run-command.ts';
import { name } from '../wire/fields.ts';

export const overridePost = defineRoute(
  {
    method: 'post',
    path: '/api/v1/posts/:id/override',
    summary: "Correct or confirm a post's classification, with no model",
    body: z.object({
      kind: kindSchema,
      brand: name.nullish(),
      model: name.nullish(),
      references_post_id: z.string().max(1000).nullish(),
    }),
    answer: commandAnswer,
  },
  (call, services) => {
    const { id, body } = call;
    const command = { tool: 'setOverride', args: { ids: [id], ...body } };
    return runCommand(call, `mark ${id} as ${body.kind}`, command, services);
  },
);
