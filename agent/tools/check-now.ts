import { z } from 'zod';
import { counted, escapeMarkdown } from '../replies/markdown.ts';
import { defineTool } from './tool.ts';

export const checkNow = defineTool({
  name: 'checkNow',
  description: 'Runs a heartbeat now: looks for new posts and stores them.',
  schema: z.object({}),
  permission: 'change',
  async run(_args, { heartbeat, ingest, turn }) {
    const report = await heartbeat.beatNow(turn.signal);
    const { found, more } = report;
    // A beat succeeds however its re-check and Jetstream fare, and "no new posts" would hide their outage.
    const { search, recheck, error: liveError } = await ingest.status();
    const error = report.error ?? (search.enabled ? recheck.error : liveError);
    const sentences = [
      (found > 0 || !error) && `Checked: ${found > 0 ? counted(found, 'new post') : 'no new posts'}.`,
      more && 'More wait for the next beat.',
      error && `The check failed: ${escapeMarkdown(error)}`,
    ];
    return { data: { found, more, error }, reply: sentences.filter(Boolean).join(' ') };
  },
});
