import { z } from 'zod';
import { counted } from '../replies/markdown.ts';
import { listed } from './outcomes.ts';
import { defineTool } from './tool.ts';

export const reviewQueue = defineTool({
  name: 'reviewQueue',
  description: 'Lists the posts that the classifier is unsure of.',
  schema: z.object({ limit: z.int().min(1).max(25).default(10) }),
  permission: 'inspect',
  needsWatches: true,
  async run({ limit }, context) {
    const page = await context.collection.reviewQueue({ offset: 0, limit });
    const heading = `The classifier is unsure of ${counted(page.total, 'post')}. Marking one takes it off the review queue.`;
    return listed(page.total ? heading : 'Nothing waits for review.', page, context);
  },
});
