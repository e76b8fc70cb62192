import { z } from 'zod';
import { DAY_MS, DAY_SECONDS } from '../../lib/base/durations.ts';
import { UserError } from '../../lib/base/errors.ts';
import { sayDays, TimeZone, type Week } from '../../lib/base/time-zone.ts';
import { fitsOnePost } from '../../lib/bluesky/post-text.ts';
import type { Page, RoundUp } from '../../lib/collection/collection.ts';
import { paths } from '../../lib/collection/paths.ts';
import type { Author } from '../../lib/collection/post.ts';
import { bullets, counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { defineTool, type Outcome, type ToolContext } from './tool.ts';

const MAX_NAMED = 5;
/** Until the next draft is nearly due. */
const WAITS_SECONDS = 6 * DAY_SECONDS;

export const weekName = z.string().trim().max(20).describe('this, last, or an ISO week such as 2026-W07.');

/** `latest` is the latest week with a post. */
async function readRoundUp(name: string, { collection, settings }: ToolContext): Promise<RoundUp> {
  const zone = new TimeZone(settings.timeZone);
  const current = zone.weekOf(Date.now());
  let week: Week | undefined = current;
  if (name === 'last') week = zone.weekOf(current.since - DAY_MS);
  else if (name === 'latest')
    week = zone.weekOf((await collection.postedAround(Date.now())).last ?? Date.now());
  else if (name !== 'this') week = zone.weekNamed(name.toUpperCase());
  if (!week) throw new UserError(`There is no such week yet. This one is ${current.name}.`);
  return collection.roundUp(week);
}

function countsOf({ posts, peopleCount }: RoundUp): string {
  return `${counted(posts.total, 'post')} by ${counted(peopleCount, 'person', 'people')}`;
}

export async function describeWeek(name: string, context: ToolContext): Promise<Outcome> {
  const { wording } = context;
  const roundUp = await readRoundUp(name, context);
  const { week, posts, peopleCount, newWatches, newPeople, topModels } = roundUp;
  const url = wording.url(paths.week(week.name));
  // A reply that is posted mentions nobody.
  const by = ({ handle }: Author): string => (wording.isPublic ? '' : `@${handle}`);
  const line = <Item>(label: string, { items, total }: Page<Item>, say: (item: Item) => string): string[] => {
    const named = items.map(say).filter(Boolean).slice(0, MAX_NAMED);
    const more = named.length > 0 && total > named.length ? ` and ${total - named.length} more` : '';
    return total > 0 ? [`${label}: ${named.join(', ') || total}${more}`] : [];
  };
  const watches = line('New watches', newWatches, (watch) =>
    [wording.watchName(watch), by(watch.owner)].filter(Boolean).join(' by '),
  );
  const models = topModels.flatMap((model) => {
    const name = wording.watchName(model);
    return name ? `${name} (${counted(model.people, 'person', 'people')})` : [];
  });
  const lines = [
    ...(wording.watches ? watches : []),
    ...line('New people', newPeople, ({ latest }) => by(latest.author)),
    ...(wording.watches && models[0] ? [`Top models: ${models.slice(0, MAX_NAMED).join(', ')}`] : []),
  ];
  const heading = `${link(`Week ${week.number}`, url)}, ${sayDays(week)}: ${posts.total > 0 ? countsOf(roundUp) : 'no posts'}.`;
  return {
    data: { url, week: week.name, posts: posts.total, people: peopleCount, untrusted: lines },
    reply: `${heading}\n\n${bullets(lines.map(escapeMarkdown))}`.trim(),
  };
}

/** It is drafted again when it is approved, and then mentions only those of the first draft who may still be. */
export const postRoundUp = defineTool<{ week: string; mayMention?: string[] }>({
  name: 'postRoundUp',
  description: "Drafts a week's round-up as a Bluesky post, which waits for an owner's approval.",
  schema: z.strictObject({ week: weekName }),
  permission: 'administer',
  isOfUse: () => false,
  async plan({ week }, context) {
    const roundUp = await readRoundUp(week, context);
    const { text, mentioned } = await draft(roundUp, context);
    return {
      args: { week: roundUp.week.name, mayMention: mentioned.map(({ did }) => did) },
      summary: `Post the weekly round-up to Bluesky: “${escapeMarkdown(text)}”`,
      changes: 1,
      waitsSeconds: WAITS_SECONDS,
    };
  },
  async run({ week, mayMention = [] }, context) {
    const { text, mentioned } = await draft(await readRoundUp(week, context), context, mayMention);
    const { url } = await context.publish(context.turn.run.agent, text, mentioned);
    await context.collection.recordAction(
      context.actor,
      'bluesky-post',
      `Posted the round-up of ${week}: ${url}`,
    );
    return { data: { url }, changes: [`Posted to ${link('Bluesky', url)}: “${escapeMarkdown(text)}”`] };
  },
});

/** Counts, names from the catalogue, and the handles of some who posted that week: as many as fit in one post. */
async function draft(
  roundUp: RoundUp,
  { collection, settings, classifier, wording }: ToolContext,
  mayMention?: string[],
): Promise<{ text: string; mentioned: Author[] }> {
  const { week, posts, newWatches, newPeople, topModels } = roundUp;
  if (posts.total === 0)
    throw new UserError(`No post of ${week.name} is in the gallery, so it has no round-up.`);
  const hasHeldPost = async (did: string): Promise<boolean> =>
    (await collection.heldAmong(await collection.idsBy(did))).length > 0;
  const nameOf = ({ brand, model }: { brand: string | null; model: string | null }): string | null =>
    wording.watches && brand ? classifier.names.publicName(brand, model) : null;
  const { collected } = await collection.hashtags(settings.hashtags);
  const [first, second] = topModels;
  const isTie = first?.people === second?.people && first?.postCount === second?.postCount;
  const topModel = first && !isTie && nameOf(first);
  const arrivals =
    wording.watches && newWatches.total > 0
      ? `, with ${counted(newWatches.total, 'new watch', 'new watches')}`
      : '';
  const opening = `Week ${week.number}${collected[0] ? ` in #${collected[0]}` : ''}: ${countsOf(roundUp)}${arrivals}.`;
  const ending = settings.gallery.url ? wording.url(paths.week(week.name)) : '';

  const lists = { 'Most worn:': [] as string[], 'New:': [] as string[], 'Welcome,': [] as string[] };
  const compose = (): string =>
    [
      opening,
      ...Object.entries(lists).map(([label, items]) => items[0] && `${label} ${items.join(', ')}.`),
      ending,
    ]
      .filter(Boolean)
      .join('\n');
  function add(label: keyof typeof lists, item: string): boolean {
    lists[label].push(item);
    return fitsOnePost(compose()) || !lists[label].pop();
  }
  if (topModel) add('Most worn:', topModel);

  const owners = newWatches.items.flatMap((watch) => {
    const name = nameOf(watch);
    return name
      ? { author: watch.owner, label: 'New:' as const, item: `${name} (@${watch.owner.handle})` }
      : [];
  });
  const newcomers = newPeople.items.map(({ latest: { author } }) => ({
    author,
    label: 'Welcome,' as const,
    item: `@${author.handle}`,
  }));
  const mentioned: Author[] = [];
  // Turn about, so that neither list crowds the other out.
  const candidates = [owners, newcomers].flatMap((list) => list.map((each, place) => ({ ...each, place })));
  for (const { author, label, item } of candidates.sort((a, b) => a.place - b.place)) {
    const { did, handle } = author;
    const isDue =
      handle !== did && (mayMention?.includes(did) ?? true) && !mentioned.some((each) => each.did === did);
    if (isDue && !(await hasHeldPost(did)) && add(label, item)) mentioned.push(author);
  }
  return { text: compose(), mentioned };
}
