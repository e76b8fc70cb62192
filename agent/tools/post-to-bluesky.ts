import { z } from 'zod';
import { escapeMarkdown, link } from '../replies/markdown.ts';
import { defineTool } from './tool.ts';

export const postToBluesky = defineTool({
  name: 'postToBluesky',
  description: "Publishes a new post from the bot's Bluesky account. Never use it to answer a message.",
  schema: z.object({
    text: z.string().trim().min(1).max(3000).describe('Plain text, up to 300 characters.'),
  }),
  permission: 'change',
  async plan(args) {
    return {
      args,
      summary: `Post to Bluesky: “${escapeMarkdown(args.text)}”`,
      changes: 1,
      guard: 'bluesky-post',
    };
  },
  async run({ text }, { publish, collection, turn, actor }) {
    const { url } = await publish(turn.run.agent, text);
    await collection.recordAction(actor, 'bluesky-post', `Posted ${url}`);
    return { data: { url }, changes: [`Posted to ${link('Bluesky', url)}: “${escapeMarkdown(text)}”`] };
  },
});
