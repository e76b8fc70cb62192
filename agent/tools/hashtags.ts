import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { findTag, foldTag, sayTags } from '../../lib/base/hashtags.ts';
import { hashtag as hashtagSchema, MAX_HASHTAGS } from '../../lib/config/values.ts';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { defineTool, type ToolContext } from './tool.ts';

const say = (tags: string[]): string => escapeMarkdown(sayTags(tags));

export const setHashtags = defineTool({
  name: 'setHashtags',
  description: 'Starts collecting more hashtags, or takes some out with the posts that have no other.',
  schema: z.strictObject({
    hashtags: z.array(z.string()).max(MAX_HASHTAGS).describe('None only lists them.'),
    remove: z.boolean().optional(),
  }),
  permission: 'administer',
  isOfUse: ({ settings }) => !settings.sample,
  async plan({ hashtags, remove }, context) {
    const due = await dueOf(hashtags, remove, context);
    const args = { hashtags, remove };
    if (due.length === 0) return { args, summary: 'List the hashtags.', changes: 0 };
    // What the gallery collects must not be changed on the word of a post that a model has read.
    const guard = context.turn.readPosts ? 'rule-change' : undefined;
    if (!remove) return { args, summary: `Also collect ${say(due)}.`, changes: 1, guard };
    const leaving = await context.collection.postsLeavingWith(due);
    const summary = `Stop collecting ${say(due)}, which takes ${counted(leaving, 'post')} out of the gallery. A post with another of its hashtags stays, and no correction is lost.`;
    return { args, summary, changes: 1, guard: 'remove' };
  },
  async run({ hashtags, remove }, context) {
    const { collection, settings, heartbeat, actor } = context;
    const due = await dueOf(hashtags, remove, context);
    const moved = await collection.setHashtags(due, remove ? 'removed' : 'added', actor);
    const { collected } = await collection.hashtags(settings.hashtags);
    const posts = counted(moved.length, 'post');
    const stillSet = due.filter((tag) => findTag(tag, settings.hashtags));
    if (due.length > 0 && !remove) await heartbeat.beatSoon();
    const change = remove
      ? `Took out ${say(due)}: ${posts} left the gallery.${stillSet[0] ? ` This wins over the setting, which still names ${say(stillSet)}.` : ''}`
      : `Added ${say(due)}${moved.length > 0 ? `: ${posts} came back` : ''}. It stays over restarts, whatever the setting names. For its older posts, run \`wristcheck backfill --since DATE\`.`;
    return {
      data: { collected, [remove ? 'hidden' : 'restored']: moved.length },
      reply: `Collecting ${say(collected) || 'nothing'}${hashtags.length > due.length && !remove ? ' already' : ''}.`,
      changes: due.length > 0 ? [change] : [],
    };
  },
});

/** Those that are not so already, as the collection spells them. Throws `UserError` for what cannot be done. */
async function dueOf(
  typed: string[],
  remove: boolean | undefined,
  { collection, settings }: ToolContext,
): Promise<string[]> {
  if (settings.sample && typed.length > 0)
    throw new UserError('The sample takes no real posts. Set HASHTAG_TO_WATCH.');
  const { collected, shown, removed } = await collection.hashtags(settings.hashtags);
  const known = [...collected, ...shown];
  const names = typed.map((tag) => {
    const { data, error } = hashtagSchema.safeParse(tag);
    if (data === undefined) throw new UserError(`That ${error?.issues[0]?.message}.`);
    return findTag(data, [...known, ...removed]) ?? data;
  });
  const asked = [...new Map(names.map((name) => [foldTag(name), name])).values()];
  if (!remove) {
    const due = asked.filter((tag) => !findTag(tag, collected));
    if (collected.length + due.length > MAX_HASHTAGS)
      throw new UserError(`A gallery collects at most ${MAX_HASHTAGS} hashtags. Take one out first.`);
    return due;
  }
  const unknown = asked.filter((tag) => !findTag(tag, known));
  if (unknown[0])
    throw new UserError(`${sayTags(unknown)} is not collected. The gallery has ${sayTags(shown)}.`);
  if (collected.every((tag) => findTag(tag, asked)))
    throw new UserError(
      'That would leave no hashtag to collect. Add another first: "also collect #WatchSky".',
    );
  return asked;
}
