import { z } from 'zod';
import { escapeMarkdown } from '../replies/markdown.ts';
import { importStatus } from '../status/history-import.ts';
import { defineTool } from './tool.ts';

export const importHistory = defineTool({
  name: 'importHistory',
  description:
    "Fetches an account's older posts with the hashtag from Bluesky, in the background. Posts that are here already stay as they are. getStatus tells how far it has come.",
  schema: z.strictObject({
    handle: z.string().trim().max(300).optional().describe("Leave out for the gallery's own accounts."),
    stop: z.boolean().optional().describe('Stops the import, or declines the offer of one.'),
  }),
  permission: 'administer',
  isOfUse: ({ settings }) => !settings.sample,
  async run({ handle, stop }, { ingest: { history } }) {
    if (stop) {
      const stopped = await history.stop();
      const reply = stopped.some(({ phase }) => phase === 'running')
        ? 'Stopped the import. What it stored stays, and `import history` goes on from there.'
        : 'No import is running. Say `import history` when you want one.';
      return { data: { stopped: stopped.map((account) => account.handle) }, reply };
    }
    const started = await history.start(handle);
    const { summary = '' } = importStatus(await history.accounts()) ?? {};
    const reply =
      started.length > 0
        ? `Importing the older posts of ${escapeMarkdown(started.join(', '))}. Say \`status\` to see how far it has come.`
        : escapeMarkdown(summary);
    return { data: { started, progress: summary }, reply };
  },
});
