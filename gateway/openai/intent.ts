import type { Request } from 'express';
import { z } from 'zod';
import { ApiError } from '../http/api-error.ts';
import { name } from '../limits.ts';
import type { Intent } from '../turns/reply.ts';
import { backgroundAnswer, splitRetrievedContext } from './background-tasks.ts';

const contentPart = z.looseObject({ type: z.string().optional(), text: z.string().nullish() });

export const messageSchema = z.looseObject({
  role: z.string(),
  content: z.union([z.string(), z.array(contentPart)], 'Expected a string or an array of parts').nullish(),
});
export type Message = z.infer<typeof messageSchema>;

export const completionRequest = z
  .looseObject({
    model: name.nullish().describe("An agent's name. The first agent when absent."),
    messages: z.array(messageSchema).min(1).describe('The last user message is the turn.'),
    stream: z.boolean().nullish(),
    stream_options: z.looseObject({ include_usage: z.boolean().nullish() }).nullish(),
  })
  .describe('Other parameters are accepted and ignored.');

export function intentOf(agent: string, messages: Message[], request: Request, param: string): Intent {
  const position = messages.findLastIndex(({ role }) => role === 'user');
  const later = messages.slice(position + 1);
  if (later.some(({ role }) => role === 'tool' || role === 'function')) return { answer: afterEcho(later) };

  // Older releases of LibreChat ask for a title in a system message, and send no other.
  const prompt = textOf(messages[position] ?? messages[0]);
  const system = textOf(messages.find(({ role }) => role === 'system'));
  const answer = backgroundAnswer({
    prompt,
    system,
    isBackgroundTask: Boolean(request.get('x-openwebui-task')),
  });
  if (answer) return { answer };
  if (position < 0) {
    throw new ApiError(400, 'no_user_message', 'No message has the role "user". Add one: it is the turn.', {
      param,
    });
  }

  const history = messages.slice(0, position).map(textOf);
  const replies = history.filter((_, index) => messages[index]?.role === 'assistant');
  return { agent, ...splitRetrievedContext(prompt), history, replies, answered: hasReply(later) };
}

/** A client took our tool calls for requests and sent results back. It appends this to what it has shown. */
function afterEcho(later: Message[]): string {
  return hasReply(later) ? '' : 'The agent runs its own tools, and has done so. Nothing was repeated.';
}

/** Some clients end the list with an empty assistant message, as a place for the answer. */
function hasReply(messages: Message[]): boolean {
  return messages.some((each) => each.role === 'assistant' && textOf(each) !== '');
}

function textOf(message: Message | undefined): string {
  const content = message?.content;
  if (!Array.isArray(content)) return content ?? '';
  return content.flatMap((part) => part.text ?? []).join('\n');
}
