import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { counted } from '../replies/markdown.ts';
import { changed, named } from './outcomes.ts';
import { findPost, postId } from './references.ts';
import { defineTool } from './tool.ts';

export const setHero = defineTool({
  name: 'setHero',
  description: "Chooses which of a post's images its card in the gallery shows.",
  schema: z.object({
    id: postId,
    image: z.int().optional().describe('Counted from 1. Leave out for the first.'),
  }),
  permission: 'change',
  async plan({ id, image }, context) {
    const post = await findPost(id, context);
    const { length } = post.pictures;
    if (image !== undefined && (image < 1 || image > length)) {
      throw new UserError(
        `${post.id} has ${counted(length, 'image')}, counted from 1, so there is no image ${image}.`,
      );
    }
    const summary = `Use image ${image ?? 1} as the hero of ${named([post], context)}.`;
    return { args: { id: post.id, image }, summary, changes: 1 };
  },
  async run({ id, image = 1 }, context) {
    const change = await context.collection.setHero(id, image === 1 ? null : image - 1, context.actor);
    return changed(change.before?.hero === change.after?.hero ? [] : [change], context);
  },
});
