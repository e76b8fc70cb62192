import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { kindSchema } from '../../lib/collection/classification.ts';
import { type Post, watchIdOf } from '../../lib/collection/post.ts';
import { counted } from '../replies/markdown.ts';
import { findEachPost, findPost, idsOf, postId, postIds, resolverOf } from './references.ts';
import { changed, defineTool, named } from './tool.ts';

const name = z.string().trim().max(120).optional();

export const setOverride = defineTool({
  name: 'setOverride',
  description:
    "Sets the kind of posts, whatever the classifier says later. Use it for event, family and other. On a watch's first post, unique-watch renames the whole watch and follow-on merges it, so for watches prefer updateWatch, movePosts and mergeWatches.",
  schema: z.strictObject({
    ids: postIds,
    kind: kindSchema,
    brand: name.describe('For unique-watch. Leave out to keep the present one.'),
    model: name.describe('Likewise.'),
    references_post_id: z
      .string()
      .trim()
      .max(2000)
      .optional()
      .describe('For follow-on: an earlier post of the same watch, or its name.'),
  }),
  permission: 'correct',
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
    const first =
      kind === 'follow-on'
        ? await resolverOf(context).earlierPost(`${references_post_id}`, posts[0]?.author.did)
        : undefined;
    const watch =
      kind === 'unique-watch'
        ? { brand: brand ? context.classifier.names.spell(brand) : undefined, model: model || undefined }
        : {};
    const verdict = context.wording.classification(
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
    const { collection, actor } = context;
    const isNaming = override.kind === 'unique-watch' && (override.brand || override.model);
    const later = isNaming ? laterPostsOfOneWatch(await collection.posts(ids)) : new Map<string, string>();
    const corrections = [
      ...ids.filter((id) => !later.has(id)).map((id) => ({ id, override })),
      ...[...later].map(([id, first]) => ({
        id,
        override: { kind: 'follow-on' as const, references_post_id: first },
      })),
    ];
    return changed(await collection.setOverride(corrections, actor), context);
  },
});

/** Posts of one watch that get one name stay one watch. Gives each but the earliest, with the earliest's id. */
function laterPostsOfOneWatch(posts: Post[]): Map<string, string> {
  const earliest = new Map<string, string>();
  const later = new Map<string, string>();
  for (const post of posts.toSorted((a, b) => a.sortAt - b.sortAt || a.id.localeCompare(b.id))) {
    const watch = watchIdOf(post);
    const first = watch && earliest.get(watch);
    if (first) later.set(post.id, first);
    else if (watch) earliest.set(watch, post.id);
  }
  return later;
}

export const clearOverride = defineTool({
  name: 'clearOverride',
  description:
    "Takes an operator's correction off posts, so that the classifier's verdict shows again. To reverse the last change use undo.",
  schema: z.strictObject({ ids: postIds }),
  permission: 'correct',
  needsWatches: true,
  async plan({ ids }, context) {
    const posts = await findEachPost(ids, context);
    const summary = `Clear the override of ${named(posts, context)}.`;
    return { args: { ids: idsOf(posts) }, summary, changes: posts.length };
  },
  async run({ ids }, context) {
    const { collection, classifier, actor } = context;
    const cleared = await collection.setOverride(
      ids.map((id) => ({ id, override: null })),
      actor,
    );
    // An override from rpj/watches has no verdict behind it.
    await classifier.classifyAtOnce(ids);
    const now = new Map((await collection.posts(idsOf(cleared))).map((post) => [post.id, post]));
    return changed(
      cleared.map((change) => ({ ...change, after: now.get(change.id) ?? null })),
      context,
    );
  },
});

export const setHero = defineTool({
  name: 'setHero',
  description:
    "Chooses which of a post's images its card in the gallery shows. showPost says what each one shows.",
  schema: z.strictObject({
    id: postId,
    image: z.int().optional().describe('Counted from 1. Leave out for the first.'),
  }),
  permission: 'moderate',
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
