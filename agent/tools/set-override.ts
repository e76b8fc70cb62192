import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { kindSchema } from '../../lib/collection/classification.ts';
import { changed, named } from './outcomes.ts';
import { findEachPost, findPost, idsOf, postIds } from './references.ts';
import { defineTool } from './tool.ts';

const name = z.string().trim().max(120).optional();

export const setOverride = defineTool({
  name: 'setOverride',
  description:
    'Corrects the classification of posts. The correction sticks, whatever the classifier says later.',
  schema: z.object({
    ids: postIds,
    kind: kindSchema,
    brand: name.describe('For unique-watch. Leave out to keep the present one.'),
    model: name.describe('For unique-watch.'),
    references_post_id: z
      .string()
      .trim()
      .max(2000)
      .optional()
      .describe('For follow-on: an earlier post of the same watch.'),
  }),
  permission: 'change',
  needsWatches: true,
  async plan({ ids, kind, brand, model, references_post_id }, context) {
    const posts = await findEachPost(ids, context);
    if (kind === 'follow-on' && !references_post_id) {
      throw new UserError(
        'A follow-on needs the earlier post of the same watch: "mark ID as follow-on of ID".',
      );
    }
    const nameless = posts.find(({ meta }) => kind === 'unique-watch' && !brand && !meta?.brand);
    if (nameless)
      throw new UserError(`Name the watch too: "mark ${nameless.id} as unique-watch BRAND MODEL".`);
    const first = kind === 'follow-on' ? await findPost(`${references_post_id}`, context) : undefined;
    const watch =
      kind === 'unique-watch'
        ? { brand: brand ? context.classifier.names.spell(brand) : undefined, model: model || undefined }
        : {};
    const verdict = context.wording.verdict(
      {
        kind,
        brand: watch.brand ?? null,
        model: watch.model ?? null,
        references_post_id: first?.id ?? null,
      },
      true,
    );
    return {
      args: { ids: idsOf(posts), kind, ...watch, references_post_id: first?.id },
      summary: `Mark ${named(posts, context)} as **${verdict}**.`,
      changes: posts.length,
    };
  },
  async run({ ids, ...override }, context) {
    const corrections = ids.map((id) => ({ id, override }));
    return changed(await context.collection.setOverride(corrections, context.actor), context);
  },
});
