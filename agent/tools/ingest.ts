import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { isHeartbeat } from '../operators/callers.ts';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { idsOf, postIds } from './references.ts';
import { defineTool, type ToolScope } from './tool.ts';

const MAX_LISTED = 100;

/** For an operator, `checkNow` searches and stores in one call. */
const isBeat = ({ turn }: ToolScope): boolean => isHeartbeat(turn.caller);

export const searchHashtag = defineTool({
  name: 'searchHashtag',
  description:
    "Looks on Bluesky for new posts with the collection's hashtag. Gives their ids, for storePost.",
  schema: z.strictObject({}),
  permission: 'ingest',
  isOfUse: isBeat,
  async run(_args, { ingest, turn }) {
    // A beat has just searched, to learn whether there was anything to wake the agent for.
    const found = isHeartbeat(turn.caller)
      ? { ids: await ingest.staged(), error: undefined }
      : await ingest.search();
    if (found.error && found.ids.length === 0) throw new UserError(found.error);
    return { data: { total: found.ids.length, ids: found.ids.slice(0, MAX_LISTED) } };
  },
});

export const storePost = defineTool({
  name: 'storePost',
  description: 'Adds posts that searchHashtag found to the collection. Storing one twice changes nothing.',
  schema: z.strictObject({
    ids: postIds.optional().describe('Ids from searchHashtag. Leave out to store all of them.'),
  }),
  permission: 'ingest',
  isOfUse: isBeat,
  async run({ ids }, { ingest }) {
    const results = await ingest.store(ids ?? (await ingest.staged()));
    const stored = results.filter(({ outcome }) => outcome === 'stored' || outcome === 'restored');
    const unknown = results.filter(({ outcome }) => outcome === 'unknown');
    return {
      data: { stored: stored.length, ids: idsOf(stored.slice(0, MAX_LISTED)), unknown: idsOf(unknown) },
      changes: stored.length > 0 ? [`Stored ${counted(stored.length, 'new post')}.`] : [],
    };
  },
});

export const checkNow = defineTool({
  name: 'checkNow',
  description: 'Looks on Bluesky for new posts now, and stores them. To search the gallery use findPosts.',
  schema: z.strictObject({}),
  permission: 'moderate',
  async run(_args, { collection, heartbeat, ingest, turn }) {
    const report = await heartbeat.beatNow(turn.signal);
    const { found, more } = report;
    // A beat succeeds however its re-check and Jetstream fare, and "no new posts" would hide their outage.
    const { search, recheck, error: liveError } = await ingest.status();
    const error = report.error ?? (search.enabled ? recheck.error : liveError);
    const { total: held } = await collection.held({ offset: 0, limit: 0 });
    const sentences = [
      (found > 0 || !error) && `Checked: ${found > 0 ? counted(found, 'new post') : 'no new posts'}.`,
      held > 0 && `${counted(held, 'post is', 'posts are')} held.`,
      more && 'More wait for the next beat.',
      error && `The check failed: ${escapeMarkdown(error)}`,
    ];
    return { data: { found, more, error }, reply: sentences.filter(Boolean).join(' ') };
  },
});
