import { z } from 'zod';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { authorName, findAuthor, findEachPost, idsOf, postIds } from './references.ts';
import { changed, defineTool, named } from './tool.ts';

export const removePost = defineTool({
  name: 'removePost',
  description:
    'Takes posts out of the gallery and keeps them out. They stay on Bluesky. Use it for spam or unwanted posts, not for one that is only filed wrongly.',
  schema: z.strictObject({ ids: postIds }),
  permission: 'moderate',
  async plan({ ids }, context) {
    const posts = await findEachPost(ids, context);
    const thumbnails = posts.length === 1 ? posts.map((post) => context.wording.thumbnail(post)) : [];
    const summary = [`Remove ${named(posts, context)}.`, ...thumbnails].join(' ');
    return { args: { ids: idsOf(posts) }, summary, changes: posts.length, guard: 'remove' };
  },
  async run({ ids }, context) {
    return changed(await context.collection.remove(ids, context.actor), context);
  },
});

export const blockAuthor = defineTool({
  name: 'blockAuthor',
  description: "Takes all of an author's posts out of the gallery, and keeps new ones out.",
  schema: z.strictObject({ author: authorName }),
  permission: 'moderate',
  async plan({ author }, context) {
    const { did, handle } = await findAuthor(author, context);
    const { shown } = await context.collection.stats(did);
    const summary = `Block @${escapeMarkdown(handle)}, which takes ${counted(shown, 'post')} out of the gallery.`;
    return { args: { author: did }, summary, changes: Math.max(1, shown), guard: 'remove' };
  },
  async run({ author }, context) {
    const { did, handle } = await findAuthor(author, context);
    const { length } = await context.collection.exclude(did, 'blocked', context.actor);
    return {
      data: { blocked: handle, hidden: length },
      changes: [`Blocked @${escapeMarkdown(handle)}: ${counted(length, 'post')} left the gallery.`],
    };
  },
});

export const unblockAuthor = defineTool({
  name: 'unblockAuthor',
  description: "Lifts an operator's block on an author. An author's own opt-out stays.",
  schema: z.strictObject({ author: authorName }),
  permission: 'moderate',
  async plan({ author }, context) {
    const { did, handle } = await findAuthor(author, context);
    return { args: { author: did }, summary: `Unblock @${escapeMarkdown(handle)}.`, changes: 1 };
  },
  async run({ author }, context) {
    const { did, handle } = await findAuthor(author, context);
    const { length } = await context.collection.include(did, 'blocked', context.actor);
    return {
      data: { unblocked: handle, restored: length },
      changes: [`Unblocked @${escapeMarkdown(handle)}: ${counted(length, 'post')} came back.`],
    };
  },
});
