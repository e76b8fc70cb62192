import { z } from 'zod';
import { defineRoute } from '../http/route.ts';
import { commandAnswer, runCommand } from '../turns/run-command.ts';

export const undo = defineRoute(
  {
    method: 'post',
    path: '/api/v1/undo',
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
  (call, services) => runCommand(call, 'undo', { tool: 'undo', args: call.body }, services),
);
