import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import type { WatchNames } from '../../lib/classifier/classifier.ts';
import { brandKey } from '../../lib/collection/classification.ts';
import type { WatchChange } from '../../lib/collection/collection.ts';
import type { Post } from '../../lib/collection/post.ts';
import { LONGEST, STATUSES, type Watch, type WatchPatch, watchName } from '../../lib/collection/watch.ts';
import type { Resolver } from '../language/resolver.ts';
import { watchFacts } from '../replies/facts.ts';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { idsOf, postId, postIds, resolverOf, watchId } from './references.ts';
import { changed, defineTool, named, type Outcome, type ToolContext } from './tool.ts';

const text = (field: keyof typeof LONGEST): z.ZodOptional<z.ZodString> =>
  z.string().trim().max(LONGEST[field], `can have ${LONGEST[field]} characters at most`).optional();

export const updateWatch = defineTool({
  name: 'updateWatch',
  description:
    'Renames a watch, sets its details or cover, or marks it sold, owned or borrowed. All of its posts take a new name. A field that is left out stays as it is; "" (for year, 0) clears it.',
  schema: z.strictObject({
    watch: watchId
      .optional()
      .describe('Its id, the id of any of its posts, or words of its name. A cover alone needs none.'),
    name: z
      .string()
      .trim()
      .min(1)
      .max(240)
      .optional()
      .describe('Brand and model together, in place of those two.'),
    brand: text('brand'),
    model: text('model'),
    nickname: text('nickname'),
    reference: text('reference'),
    year: z.int().min(0).max(9999).optional().describe('When it was made.'),
    strap: text('strap'),
    notes: text('notes').describe('Public.'),
    privateNotes: text('privateNotes').describe('Never public: prices, serial numbers.'),
    append: z
      .boolean()
      .optional()
      .describe('True adds to the notes or private notes, and false replaces them.'),
    status: z.enum(STATUSES).optional(),
    statusDate: z.string().trim().max(100).optional().describe('YYYY-MM-DD or words. Default: today.'),
    cover: z.strictObject({ post: postId, image: z.int().optional().describe('Counted from 1.') }).optional(),
  }),
  permission: 'correct',
  needsWatches: true,
  privateFields: ['privateNotes'],
  async plan({ watch: words, name, ...fields }, context) {
    const resolver = resolverOf(context);
    const [watch, posts] = await watchAndPosts(words, fields.cover ? [fields.cover.post] : [], resolver);
    const { names } = context.classifier;
    if (fields.brand === '')
      throw new UserError('A watch needs a brand. Rename it, or mark its posts as other.');
    const [post] = posts;
    const image = fields.cover?.image;
    if (post && image !== undefined && (image < 1 || image > post.pictures.length))
      throw new UserError(
        `${post.id} has ${counted(post.pictures.length, 'image')}, counted from 1, so there is no image ${image}.`,
      );
    // A model may not have read the notes that are there.
    const { append = context.turn.isByModel || context.turn.run.request.channel === 'mcp' } = fields;
    const isNewStatus = fields.status && fields.status !== watch.status;
    const patch = {
      ...fields,
      append,
      ...(fields.brand && { brand: names.spell(fields.brand) }),
      ...(name && splitName(name, watch, await resolver.allWatches(watch.owner.did), names)),
      statusDate: fields.statusDate
        ? statusDay(fields.statusDate, watch, resolver)
        : isNewStatus
          ? resolver.calendar.today
          : undefined,
      cover: post && { post: post.id, image },
    };
    const given = Object.entries(patch).flatMap(([field, value]) =>
      value === undefined || field === 'append' ? [] : field,
    );
    if (given.length === 0) throw new UserError('Say what to change: a name, a detail, a status or a cover.');
    const summary = `Change ${context.wording.watchTitle(watch)}: ${given.join(', ')}.`;
    return { args: { watch: watch.id, ...patch }, summary, changes: 1 };
  },
  async run({ watch: id = '', append, statusDate, cover, year, ...fields }, context) {
    const { collection, wording, actor } = context;
    const [watch, oldPrivate] = await Promise.all([collection.watch(id), collection.privateNotes(id)]);
    const joined = (old: string | null | undefined, added?: string): string | undefined =>
      append && old && added && !added.includes(old) ? `${old}\n${added}` : added;
    const patch: WatchPatch = {
      ...fields,
      notes: joined(watch?.notes, fields.notes),
      privateNotes: joined(oldPrivate, fields.privateNotes),
      year: year === 0 ? null : year,
      statusAt: statusDate,
      cover: cover && { postId: cover.post, position: cover.image && cover.image - 1 },
    };
    const change = await collection.updateWatch(id, patch, actor);
    const outcome = reported(change, context);
    if (patch.privateNotes === undefined || patch.privateNotes === (oldPrivate ?? '')) return outcome;
    const verb = fields.privateNotes ? (append && oldPrivate ? 'added to' : 'set') : 'cleared';
    return {
      ...outcome,
      changes: [...(outcome.changes ?? []), `Private notes ${verb} for ${wording.watchTitle(change.watch)}.`],
    };
  },
});

export const movePosts = defineTool({
  name: 'movePosts',
  description:
    'Says which watch posts show, and changes no other post. Give `to` for a watch that exists, or brand and model for a new one. To change the name of a whole watch use updateWatch.',
  schema: z.strictObject({
    posts: postIds,
    to: watchId.optional(),
    brand: text('brand'),
    model: text('model'),
    mode: z
      .enum(['move', 'split', 'family', 'leave-family'])
      .default('move')
      .describe(
        'split: the one post and all later ones of its watch become a new watch. family, leave-family: `to` is, or is not, in that one family shot.',
      ),
    from: watchId.optional().describe('For split: the watch.'),
    also: z.array(watchId).max(50).optional().describe('For family: more watches.'),
  }),
  permission: 'correct',
  needsWatches: true,
  async plan({ posts: references, to, from, also = [], mode, brand, model }, context) {
    const { wording, classifier } = context;
    const resolver = resolverOf(context);
    const name = brand ? { brand: classifier.names.spell(brand), model: model || undefined } : undefined;
    const title = escapeMarkdown(watchName({ brand: name?.brand ?? null, model: model ?? null }));
    if (mode !== 'move' && references.length > 1) throw new UserError('Give one post for that.');
    if (mode === 'split') {
      const [watch, posts] = await watchAndPosts(from, references, resolver);
      const summary = `Split ${wording.watchTitle(watch)} at ${named(posts, context)}${name ? ` as **${title}**` : ''}.`;
      return { args: { mode, posts: idsOf(posts), from: watch.id, ...name }, summary, changes: 1 };
    }
    if (Boolean(to) === Boolean(name) || (mode !== 'move' && !to) || (also.length > 0 && mode !== 'family'))
      throw new UserError(
        'Give either a watch to move to, or the brand and model of a new one. A family shot takes only watches that exist.',
      );
    // "Yesterday's post" is among the posts of the watch's owner.
    const owners = new Set(
      (to ? await resolver.watches(to).catch(() => []) : []).map(({ owner }) => owner.did),
    );
    const among = { did: owners.size === 1 ? [...owners][0] : undefined };
    const posts =
      mode === 'move'
        ? await resolver.eachPost(references, among)
        : [await resolver.post(`${references[0]}`, among)];
    const scope = { did: posts[0]?.author.did };
    if (posts.some(({ author }) => author.did !== scope.did))
      throw new UserError('These posts have different authors, and a watch has one owner.');
    const watches = await Promise.all((to ? [to, ...also] : []).map((words) => resolver.watch(words, scope)));
    const titles =
      watches.map((watch) => wording.watchTitle(watch)).join(', ') || `a new watch, **${title}**`;
    const summary = {
      move: `Move ${named(posts, context)} to ${titles}.`,
      family: `Add ${titles} to ${named(posts, context)}.`,
      'leave-family': `Take ${titles} out of ${named(posts, context)}.`,
    }[mode];
    const [first, ...more] = idsOf(watches);
    return {
      args: { mode, posts: idsOf(posts), to: first, also: more, ...name },
      summary,
      changes: posts.length,
    };
  },
  async run({ posts, to = '', from = '', also = [], mode, brand, model }, context) {
    const { collection, actor } = context;
    const [post = ''] = posts;
    const name = brand ? { brand, model } : null;
    const change = await {
      move: () => collection.movePosts(posts, name ?? to, actor),
      split: () => collection.splitWatch(from, post, name, actor),
      family: () => collection.addToFamilyShot([to, ...also], post, actor),
      'leave-family': () => collection.removeFromFamilyShot(to, post, actor),
    }[mode]();
    const outcome = reported(change, context);
    if (change.entry && (mode === 'family' || mode === 'leave-family')) {
      const titles = (await collection.watchesById([to, ...also])).map((watch) =>
        context.wording.watchTitle(watch),
      );
      outcome.changes?.unshift(
        `${mode === 'family' ? 'Added to' : 'Taken out of'} the family shot: ${titles.join(', ')}.`,
      );
    }
    return { ...outcome, focus: { ...outcome.focus, posts } };
  },
});

export const mergeWatches = defineTool({
  name: 'mergeWatches',
  description:
    'Makes one watch of several, with all their posts and details. The one that appeared first keeps its name, unless `keep` says otherwise.',
  schema: z.strictObject({
    ids: z.array(watchId).min(2).max(500),
    keep: watchId.optional().describe('One of ids.'),
  }),
  permission: 'correct',
  needsWatches: true,
  async plan({ ids, keep }, context) {
    const resolver = resolverOf(context);
    const found = await Promise.all(ids.map((words) => resolver.watches(words)));
    const certain = found.flatMap((watches) => (watches.length === 1 ? watches : []));
    const [first = [], second] = found;
    // "Merge the two Nomos" names both at once.
    const isPair =
      ids[0] === ids[1] &&
      ids.length === 2 &&
      first.length === 2 &&
      first[0]?.owner.did === second?.[1]?.owner.did;
    const each = found.map((watches, at) => {
      if (isPair || watches.length === 1) return watches[isPair ? at : 0] as Watch;
      // The other side says whose it is, and is not merged with itself.
      const left = watches.filter(({ id, owner }) =>
        certain.every((other) => other.id !== id && other.owner.did === owner.did),
      );
      return resolver.oneWatch(`${ids[at]}`, left.length > 0 ? left : watches);
    });
    const watches = [...new Map(each.map((watch) => [watch.id, watch])).values()].sort(
      (a, b) => a.firstAt - b.firstAt,
    );
    const kept = keep ? (each[ids.indexOf(keep)] ?? (await resolver.watch(keep, { watches }))) : watches[0];
    if (!kept || watches.length < 2) throw new UserError('These are the same watch already.');
    const others = watches.filter(({ id }) => id !== kept.id);
    const title = (watch: Watch): string => context.wording.watchTitle(watch);
    const summary = `Merge ${others.map(title).join(', ')} into ${title(kept)}.`;
    return { args: { ids: idsOf([kept, ...others]), keep: kept.id }, summary, changes: others.length };
  },
  async run({ ids, keep }, context) {
    return reported(await context.collection.mergeWatches(ids, context.actor, keep), context);
  },
});

function reported({ entry, watch, watches, posts }: WatchChange, context: ToolContext): Outcome {
  const { wording } = context;
  const { data, changes = [] } = changed(posts, context);
  return {
    data: { ...data, entry, watch: watchFacts(watch, wording) },
    reply: entry ? undefined : 'Nothing changed: it was already so.',
    changes: [...wording.watchChanges(watches), ...changes],
    focus: { watches: [watch.id] },
  };
}

/** A watch and posts of it. Each narrows the other: "the Aquis" and "the March post" may each fit several. */
async function watchAndPosts(
  words: string | undefined,
  [post]: string[],
  resolver: Resolver,
): Promise<[Watch, Post[]]> {
  if (!post) {
    if (!words) throw new UserError('Say which watch.');
    return [await resolver.watch(words), []];
  }
  const watches = words ? await resolver.watches(words) : undefined;
  const found = await resolver.post(post, { watches });
  const shown = watches?.filter(({ id }) => found.watchIds.includes(id)) ?? (await resolver.shownIn([found]));
  if (shown.length === 0) throw new UserError(`${found.id} does not show that watch, so nothing changed.`);
  return [resolver.oneWatch(words ?? post, shown), [found]];
}

/** A sale "in March" is dated to its first day, but not before a post in March that shows the watch. */
function statusDay(words: string, watch: Watch, resolver: Resolver): string {
  const { from, to } = resolver.period(words);
  const { calendar } = resolver;
  if (!from || !to) throw new UserError('Give the day or the month of that, so nothing changed.');
  if (from > calendar.today) throw new UserError(`${from} is still to come, so nothing changed.`);
  const lastWorn = calendar.dayOf(watch.lastAt);
  return lastWorn > from && lastWorn <= to ? lastWorn : from;
}

/** A name that leaves out the brand, such as "Club Campus 38", keeps the present one. A brand alone keeps the model. */
function splitName(
  name: string,
  watch: Watch,
  others: Watch[],
  names: WatchNames,
): { brand: string; model?: string } {
  const words = name.split(/\s+/);
  for (let count = words.length; count > 0; count--) {
    const key = brandKey(words.slice(0, count).join(' '));
    const own = others.find(
      ({ brand }) => brand && brandKey(brand) === key && !names.publicName(brand),
    )?.brand;
    if (own) return { brand: own, model: words.slice(count).join(' ') || undefined };
  }
  const { brand, model } = names.split(name);
  const [first] = names.terms(name);
  const isItsLine =
    first?.names.some((each) => each.line && each.brand === watch.brand) && brand !== watch.brand;
  const isItsModel =
    !names.publicName(brand) && `${watch.model}`.split(' ').map(brandKey).includes(brandKey(brand));
  if (watch.brand && (isItsLine || isItsModel)) return { brand: watch.brand, model: name };
  if (model || names.publicName(brand)) return { brand, model: model ?? undefined };
  throw new UserError(
    `"${name}" is no brand that I know, so nothing changed. Give a brand and a model, or set the nickname or the model.`,
  );
}
