import { z } from 'zod';
import { UserError } from '../../lib/base/errors.ts';
import { defineTool } from './tool.ts';

const MOST_LISTED = 100;

export const searchHashtag = defineTool({
  name: 'searchHashtag',
  description:
    "Looks on Bluesky for new posts with the collection's hashtag. Gives their ids, for storePost.",
  schema: z.object({}),
  permission: 'ingest',
  async run(_args, { ingest, turn }) {
    // A beat has just searched, to learn whether there was anything to wake the agent for.
    const found =
      turn.caller.role === 'heartbeat'
        ? { ids: await ingest.staged(), error: undefined }
        : await ingest.search();
    if (found.error && found.ids.length === 0) throw new UserError(found.error);
    return { data: { total: found.ids.length, ids: found.ids.slice(0, MOST_LISTED) } };
  },
});
