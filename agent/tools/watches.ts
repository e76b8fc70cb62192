import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { paths } from '../../lib/collection/paths.ts';
import { firstPostIdOf, type Post, watchIdOf } from '../../lib/collection/post.ts';
import { counted, link } from '../replies/markdown.ts';
import { findEachPost, findPost, idsOf, postId, postIds } from './references.ts';
import { changed, defineTool, listed, named, type ToolContext } from './tool.ts';

const MOST_LISTED = 15;

export const mergeWatches = defineTool({
  name: 'mergeWatches',
  description:
    'Makes one watch of several, with all their posts. The one that appeared first keeps its name.',
  schema: z.object({ ids: postIds.min(2).describe('Any post of each watch.') }),
  permission: 'change',
  needsWatches: true,
  async plan({ ids }, context) {
    const [first, ...later] = await firstPosts(ids, context);
    const summary = `Merge ${named(later, context)} into ${named([first], context)}.`;
    return { args: { ids: idsOf([first, ...later]) }, summary, changes: later.length };
  },
  async run({ ids }, context) {
    const watchIds = (await firstPosts(ids, context)).flatMap(({ watchIds }) => watchIds);
    const { posts, entry } = await context.collection.mergeWatches(watchIds, context.actor);
    return changed(
      posts.map((change) => ({ ...change, entry })),
      context,
    );
  },
});

/** Oldest first. */
async function firstPosts(references: string[], context: ToolContext): Promise<[Post, ...Post[]]> {
  const ids = (await findEachPost(references, context)).map((post) => {
    const id = firstPostIdOf(post);
    if (!id) throw new UserError(`${post.id} is not marked as one watch, so there is nothing to merge.`);
    return id;
  });
  const [first, ...later] = (await findEachPost(ids, context)).sort((a, b) => a.sortAt - b.sortAt);
  if (!first || later.length === 0) throw new UserError('These posts show the same watch already.');
  return [first, ...later];
}

export const watchHistory = defineTool({
  name: 'watchHistory',
  description: 'Lists the posts of the watch that a post shows, from its first appearance on.',
  schema: z.object({ id: postId }),
  permission: 'read',
  needsWatches: true,
  async run({ id }, context) {
    const post = await findPost(id, context);
    const watch = watchIdOf(post);
    if (!watch) throw new UserError(`${post.id} is not marked as one watch, so it has no history.`);
    const page = await context.collection.page({ watch }, { offset: 0, limit: MOST_LISTED });
    const name = link('This watch', context.wording.url(paths.watch(watch)));
    return listed(`${name} is in ${counted(page.total, 'post')}:`, page, context);
  },
});
