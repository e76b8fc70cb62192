import { z } from 'zod';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import { ask, relayedMessage } from '../relay.ts';
import { defineTool } from './tool.ts';

export const sendMessageToTagged = defineTool({
  name: 'sendMessageToAgentsMatchingTags',
  description: 'Sends a message to every other agent that has all of these tags, and gives their replies.',
  schema: z.object({ tags: z.array(z.string()).min(1), message: relayedMessage }),
  permission: 'change',
  readsPosts: true,
  async run({ tags, message }, context) {
    const receivers = context.agents.filter(
      (agent) => agent.name !== context.turn.run.agent && tags.every((tag) => agent.tags.includes(tag)),
    );
    if (receivers.length === 0)
      throw new UserError(`No other agent has all of these tags: ${tags.join(', ')}.`);
    const replies = receivers.map(({ name }) =>
      ask(name, message, context).catch((error: unknown) => ({
        agent: name,
        status: 'failed',
        reply: messageOf(error),
      })),
    );
    return { data: await Promise.all(replies) };
  },
});
