import { z } from 'zod';
import { sayTags } from '../../lib/base/hashtags.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { bullets, counted, escapeMarkdown } from '../replies/markdown.ts';
import type { Status } from '../status/status.ts';
import { defineTool } from './tool.ts';

export const getStatus = defineTool({
  name: 'getStatus',
  description: 'Tells whether collecting works: when it last did, errors, and what waits.',
  schema: z.strictObject({}),
  permission: 'inspect',
  async run(_args, context) {
    const lines = statusLines(await context.status(), context.settings);
    return { data: lines, reply: bullets(lines.map(escapeMarkdown)) };
  },
});

function statusLines({ parts, counts }: Status, settings: Settings): string[] {
  const { redis, ingest, jetstream, channel, brain, heartbeat, classifier, budget } = parts;
  const trouble = (part: typeof redis): string => (part?.state === 'failing' ? part.summary : '');
  if (!ingest || redis?.state === 'failing') return [trouble(redis)];
  const schedule = settings.heartbeat.enabled ? `every ${settings.heartbeat.intervalSeconds} s` : 'off';
  const source = settings.sample ? 'the sample' : sayTags(ingest.hashtags ?? []) || 'no hashtag';
  return [
    `Collecting: ${source}, last success ${ingest.lastSuccessAt ?? 'never'}. ${trouble(ingest) || trouble(jetstream)}`,
    parts.import?.summary ?? '',
    `Brain: ${brain?.name}. ${trouble(brain)}`,
    `Heartbeat: ${schedule}, last beat ${heartbeat?.lastBeatAt ?? 'never'}. ${trouble(heartbeat)}`,
    classifier?.state === 'off'
      ? ''
      : `Classifier: ${classifier?.name}, ${counted(counts.toJudge ?? 0, 'post')} to judge. ${trouble(classifier)}`,
    trouble(channel) && `Mentions: ${trouble(channel)}`,
    trouble(parts.ebay) && `Listings: ${trouble(parts.ebay)}`,
    `Model calls from today's budget: ${budget?.used} of ${budget?.limit}.`,
    `Held: ${counted(counts.held ?? 0, 'post')}. ${parts.holds?.rules}`,
    `Approvals that wait: ${counts.approvals}.`,
  ]
    .map((line) => line.trim())
    .filter(Boolean);
}
