import { z } from 'zod';
import { bullets, counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { paging } from './references.ts';
import { defineTool, nextOffset } from './tool.ts';

export const postToBluesky = defineTool({
  name: 'postToBluesky',
  description: "Publishes a new post from the bot's Bluesky account. Never use it to answer a message.",
  schema: z.strictObject({
    text: z.string().trim().min(1).max(3000).describe('Plain text, up to 300 characters.'),
  }),
  permission: 'administer',
  isOfUse: ({ settings }) => settings.agents.some(({ bluesky }) => bluesky.login),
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

export const listOverheard = defineTool({
  name: 'listOverheard',
  description:
    'Lists the posts, likes and mentions that the bot heard on Bluesky and did not answer, newest first.',
  schema: z.strictObject(paging(10, 50)),
  permission: 'inspect',
  isOfUse: ({ settings }) => settings.agents.some(({ bluesky }) => bluesky.enabled),
  async run({ offset, limit }, { overheard, wording }) {
    const events = await overheard();
    const total = events.length;
    // A reply that is posted repeats no stranger's words.
    const items = wording.isPublic ? [] : events.slice(offset, offset + limit);
    const heading = `The bot has ${counted(total, 'overheard event')}`;
    const lines = items.map((event) => escapeMarkdown(event.replaceAll('\n', ' · ')));
    return {
      data: { total, next_offset: items[0] && nextOffset(offset, { items, total }), untrusted: items },
      reply: items[0] ? `${heading}. The latest:\n\n${bullets(lines)}` : `${heading}.`,
    };
  },
});
