import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import type { HeldPost } from '../../lib/collection/collection.ts';
import { muteFinder } from '../../lib/collection/mutes.ts';
import { HOLDS } from '../../lib/collection/record.ts';
import { POSTS_AT_ONCE } from '../../lib/collection/store.ts';
import { watchName } from '../../lib/collection/watch.ts';
import { heldPosts } from '../language/moderated.ts';
import { MAX_READ } from '../language/select.ts';
import { bullets, counted, escapeMarkdown, link, shorten } from '../replies/markdown.ts';
import { accountName } from './moderation.ts';
import { idsOf, mutedWords, paging, postIds, sceneOf } from './references.ts';
import { defineTool, nextOffset, type ToolContext } from './tool.ts';

const EXCERPT_CHARACTERS = 80;
const MAX_LISTED = 200;
const MAX_NAMED = 10;
const NONE = { offset: 0, limit: 0 };

const AN_ACCOUNT =
  /^(?:@[\w-]+\.\S+|did:\S+|(?:this|that|them|him|her|it)(?: account| author| user| post)?)$/i;

const HOLDING = {
  'new authors': 'Posts of new authors wait until a moderator releases one of theirs.',
  everything: 'Every new post waits until a moderator releases it.',
  nothing: 'New posts do not wait, unless they have muted words.',
};

const schema = z.strictObject({
  mute: mutedWords.optional().describe('Holds every post with one of these phrases, present and future.'),
  unmute: mutedWords.optional(),
  hold: z
    .enum([...HOLDS, 'nothing'])
    .optional()
    .describe('Which new posts wait.'),
  release: postIds.optional().describe('Held posts to show, or ["held"] for all.'),
});

/** In public they would tell spammers what to avoid. */
function quoted(phrases: string[], { wording }: ToolContext): string {
  if (wording.isPublic) return counted(phrases.length, 'phrase');
  return phrases.map((words) => `“${escapeMarkdown(words)}”`).join(', ');
}

/** A shop's address looks like a handle, so one with no "@" counts only if it is an author's. */
async function namesAnAccount(phrases: string[], { collection }: ToolContext): Promise<boolean> {
  if (phrases.some((words) => AN_ACCOUNT.test(words))) return true;
  const authors = await Promise.all(phrases.map((words) => collection.knownAuthor(words.toLowerCase())));
  return authors.some(Boolean);
}

export const holdPosts = defineTool({
  name: 'holdPosts',
  description: 'Keeps spam out. A held post is not public until it is released.',
  schema,
  permission: 'moderate',
  async plan(args, context) {
    const { mute, unmute, hold, release } = args;
    if (mute && (await namesAnAccount(mute, context)))
      throw new UserError(
        'Words are muted, and accounts are blocked. Say "block" and the handle, or "block this".',
      );
    const found = release ? await heldPosts(release, sceneOf(context)) : [];
    const posts = found.slice(0, POSTS_AT_ONCE);
    const muted = posts.filter(({ muted }) => muted.length > 0).length;
    const summary = [
      mute && `Mute ${quoted(mute, context)}.`,
      unmute && `Unmute ${quoted(unmute, context)}.`,
      hold && `Hold ${hold}.`,
      release && `Release ${counted(posts.length, 'post')}${muted ? `, ${muted} with muted words` : ''}.`,
    ].filter(Boolean);
    if (summary.length === 0) throw new UserError('Give one of mute, unmute, hold and release.');
    // Whoever releases all at once may be thinking of the newcomers, and not of the adverts.
    const isSweeping =
      !context.turn.run.request.command &&
      muted > 0 &&
      release?.some((reference) => reference === 'held' || reference === 'them');
    return {
      args: { ...args, release: release && idsOf(posts.map(({ post }) => post)) },
      summary: summary.join(' '),
      changes: Math.max(1, posts.length),
      guard: context.turn.readPosts ? 'rule-change' : isSweeping ? 'bulk-change' : undefined,
    };
  },
  async run({ mute, unmute, hold, release }, context) {
    const { collection, actor, focus } = context;
    const changes: string[] = [];
    if (mute) changes.push(await setMuted(mute, true, context));
    if (unmute) changes.push(await setMuted(unmute, false, context));
    if (hold) {
      await collection.setHold(hold, actor);
      changes.push(HOLDING[hold]);
    }
    const released = release ? await releasePosts(release, context) : undefined;
    changes.push(...(released?.lines ?? []));
    const { total } = await collection.held(NONE);
    const stays =
      hold === 'nothing'
        ? ' until released. Say `held` to see them, or `release all`.'
        : '. Say `held` to see them.';
    if (total > 0)
      changes.push(`${counted(total, 'post is', 'posts are')} ${mute ? '' : 'still '}held${stays}`);
    const data = { done: changes, now: release?.map((id) => ({ id })).slice(0, 1), entry: released?.entry };
    // The last list keeps its numbers.
    return { data, changes: [changes.join(' ')], focus: focus?.numbered ? focus : undefined };
  },
});

async function setMuted(asked: string[], muted: boolean, context: ToolContext): Promise<string> {
  const { collection, classifier, actor } = context;
  const { phrases, changes } = await collection.setMuted(asked, muted, actor);
  if (phrases.length === 0)
    return `Nothing changed: ${quoted(asked, context)} ${asked.length > 1 ? 'are' : 'is'} ${muted ? 'muted already' : 'not muted'}.`;
  const posts = counted(changes.length, 'post');
  if (muted)
    return `Muted ${quoted(phrases, context)}: ${posts} left the gallery, and new ones will be held.${await stillSaid(phrases, context)}`;
  // Any more wait for the classifier's backlog.
  await classifier.classifyAtOnce(idsOf(changes.slice(0, POSTS_AT_ONCE)));
  return `Unmuted ${quoted(phrases, context)}: ${posts} came back.`;
}

/** A mute holds posts, and stops new corrections. What authors wrote of their watches before it needs a person. */
async function stillSaid(phrases: string[], { collection, wording }: ToolContext): Promise<string> {
  const findMuted = muteFinder(phrases);
  const { items } = await collection.watches({ offset: 0, limit: MAX_READ });
  const found = items.filter((watch) => {
    const texts = watch.byAuthor.map((text) => (text === 'name' ? watchName(watch) : (watch[text] ?? '')));
    return findMuted(...texts).length > 0;
  });
  if (found.length === 0) return '';
  const titles = found.slice(0, MAX_NAMED).map((watch) => wording.watchTitle(watch, true));
  return ` The words still show in what authors wrote of ${counted(found.length, 'watch', 'watches')}: ${titles.join(', ')}${found.length > MAX_NAMED ? ', …' : '.'} Correct the name or notes, or block the author.`;
}

async function releasePosts(
  ids: string[],
  context: ToolContext,
): Promise<{ lines: string[]; entry?: string | undefined }> {
  const { collection, classifier, wording, actor } = context;
  const changes = await collection.release(ids, actor);
  await classifier.classifyAtOnce(ids);
  const only = changes.length === 1 && changes[0]?.after;
  const lines = [`Released ${only ? wording.name(only) : counted(changes.length, 'post')}.`];
  if ((await collection.holding()) === 'new authors')
    lines.push(`New posts of ${only ? 'that author' : 'their authors'} will not wait.`);
  return { lines, entry: changes[0]?.entry };
}

function reasonFor({ muted, waits }: HeldPost, context: ToolContext): string {
  const reasons = [muted.length > 0 && `says ${quoted(muted, context)}`, waits && `hold ${waits}`];
  return reasons.filter(Boolean).join(', ');
}

export const listHeld = defineTool({
  name: 'listHeld',
  description: 'Lists the held posts, the muted words or the blocked accounts.',
  schema: z.strictObject({ list: z.enum(['held', 'muted', 'blocked']).default('held'), ...paging(10, 25) }),
  permission: 'inspect',
  async run({ list, offset, limit }, context) {
    const { collection, wording } = context;
    if (list !== 'held') {
      const [all, heading] =
        list === 'muted'
          ? [(await collection.mutes()).map(escapeMarkdown), 'phrase']
          : [(await collection.blocked()).map(accountName), 'account'];
      const names = wording.isPublic ? [] : all.slice(offset, offset + MAX_LISTED);
      const more = names.length > 0 && all.length - offset - names.length;
      const count = `${counted(all.length, `${heading} is`, `${heading}s are`)} ${list}`;
      const lines = bullets([...names, ...(more ? [`… and ${more.toLocaleString('en')} more`] : [])]);
      return {
        data: { total: all.length, untrusted: names },
        reply: lines ? `${count}:\n\n${lines}` : `${count}.`,
      };
    }

    const [page, hold] = await Promise.all([collection.held({ offset, limit }), collection.holding()]);
    const items = wording.isPublic ? [] : page.items;
    const lines = items.map((held, at) => {
      const { id, author, text } = held.post;
      const excerpt = escapeMarkdown(shorten(text, EXCERPT_CHARACTERS));
      return `${at + 1}. ${escapeMarkdown(id)} by ${accountName(author)} · ${reasonFor(held, context)} · “${excerpt}”`;
    });
    const more = page.total - offset - items.length;
    const paragraphs = [
      `${page.total ? `${counted(page.total, 'post is', 'posts are')} held` : 'No post is held'}. ${HOLDING[hold]}`,
      lines.join('\n'),
      lines.length > 0 && more > 0 && `… and ${more.toLocaleString('en')} more`,
      lines.length > 0 && 'Say `release 1, 2`, `release all`, `remove 1`, `block 1` or `block them`.',
      page.total > 0 && `The ${link('console', wording.url('/console/held'))} has their pictures.`,
    ];
    const posts = items.map(({ post: { id, author, text }, muted, waits }) => ({
      id,
      author: author.handle,
      muted,
      waits,
      untrusted: shorten(text, EXCERPT_CHARACTERS),
    }));
    return {
      data: { hold, total: page.total, next_offset: nextOffset(offset, page), posts },
      reply: paragraphs.filter(Boolean).join('\n\n'),
      focus: { posts: idsOf(posts), numbered: true },
    };
  },
});
