import { z } from 'zod';
import { kindSchema } from '../../lib/collection/classification.ts';
import { ApiError } from '../http/api-error.ts';
import { defineRoute } from '../http/route.ts';
import { name } from '../limits.ts';
import { commandAnswer, runCommand } from '../turns/run-command.ts';

const CALLABLE_TOOLS = [
  'setOverride',
  'movePosts',
  'updateWatch',
  'mergeWatches',
  'importHistory',
  'removePost',
  'blockAuthor',
  'holdPosts',
  'answerRequests',
];

export const correctionRoutes = [
  defineRoute(
    {
      method: 'post',
      path: '/api/v1/tools/:id',
      permission: 'correct',
      summary: `Run one of ${CALLABLE_TOOLS.join(', ')}, with no model`,
      body: z.looseObject({}).describe("The tool's arguments."),
      answer: commandAnswer,
    },
    (call, deps) => {
      const { id: tool, body: args } = call;
      if (!CALLABLE_TOOLS.includes(tool))
        throw new ApiError(404, 'not_found', `This route runs only ${CALLABLE_TOOLS.join(', ')}.`);
      return runCommand(call, tool, { tool, args }, deps);
    },
  ),
  defineRoute(
    {
      method: 'post',
      path: '/api/v1/posts/:id/override',
      permission: 'correct',
      summary: "Correct or confirm a post's classification, with no model",
      body: z.object({
        kind: kindSchema,
        brand: name.nullish(),
        model: name.nullish(),
        references_post_id: z.string().max(1000).nullish(),
      }),
      answer: commandAnswer,
    },
    (call, deps) => {
      const { id, body } = call;
      const command = { tool: 'setOverride', args: { ids: [id], ...body } };
      return runCommand(call, `mark ${id} as ${body.kind}`, command, deps);
    },
  ),
  defineRoute(
    {
      method: 'post',
      path: '/api/v1/undo',
      permission: 'correct',
      summary: 'Reverse the last change, or a chosen one',
      body: z.object({
        entry: z
          .string()
          .trim()
          .min(1)
          .max(100)
          .optional()
          .describe("An audit entry's id. Refused if its value has changed since."),
      }),
      answer: commandAnswer,
    },
    (call, deps) => runCommand(call, 'undo', { tool: 'undo', args: call.body }, deps),
  ),
];
