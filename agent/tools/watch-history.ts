import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { paths } from '../../lib/collection/paths.ts';
import { watchIdOf } from '../../lib/collection/post.ts';
import { counted, link } from '../replies/markdown.ts';
import { listed } from './outcomes.ts';
import { findPost, postId } from './references.ts';
import { defineTool } from './tool.ts';

const MOST_LISTED = 15;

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
