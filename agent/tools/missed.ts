import { z } from 'zod';
import { DAY_MS } from '../../lib/base/durations.ts';
import { paths } from '../../lib/collection/paths.ts';
import { agentKeys } from '../keys.ts';
import { inWords } from '../language/answers/inquiry.ts';
import { bullets, counted, escapeMarkdown, link } from '../replies/markdown.ts';
import { defineTool, mayQuote, type ToolContext } from './tool.ts';

const FIRST_DAYS = 7;
const MAX_NAMED = 5;
const MAX_READ = 1000;

export const getMissed = defineTool({
  name: 'getMissed',
  description:
    'Answers "what did I miss?": what arrived, is held, waits and failed since this operator last asked.',
  schema: z.strictObject({}),
  permission: 'inspect',
  async run(_args, context) {
    const { redis, settings, turn } = context;
    const key = agentKeys(settings.namespace).lastAsked;
    const [now, asked] = [Date.now(), await redis.hget(key, turn.caller.id)];
    const since = asked ? Number(asked) : now - FIRST_DAYS * DAY_MS;
    const lines = await Promise.all(
      [arrived, held, waiting, failed, overheard].map((tell) => tell(since, context)),
    );
    await redis.hset(key, turn.caller.id, now);
    const period = asked
      ? `Since you last asked, on ${timeOf(since, settings.timeZone)}:`
      : `You have not asked before, so this covers the last ${FIRST_DAYS} days:`;
    const told = lines.filter(Boolean);
    return { data: { period, untrusted: told }, reply: `${period}\n\n${bullets(told)}` };
  },
});

function timeOf(ms: number, timeZone: string): string {
  return `${new Date(ms).toLocaleString('en-GB', { dateStyle: 'long', timeStyle: 'short', timeZone })} (${timeZone})`;
}

async function arrived(since: number, { collection, wording }: ToolContext): Promise<string> {
  const { items, isPartial } = await collection.arrivedSince(since);
  if (items.length === 0) return 'Arrived: no posts.';
  const authors = new Set(items.map(({ author }) => author.did)).size;
  const posts = `${isPartial ? 'at least ' : ''}${counted(items.length, 'post')} by ${counted(authors, 'author')}`;
  const debuts = items
    .filter(({ meta }) => meta?.kind === 'unique-watch')
    .flatMap(({ watchIds }) => watchIds);
  const watches = wording.isPublic ? [] : await collection.watchesById(debuts.slice(0, MAX_NAMED));
  const names = watches.map((watch) => link(wording.watchLabel(watch), wording.url(paths.watch(watch.id))));
  if (names[0] && debuts.length > names.length) names.push(`${debuts.length - names.length} more`);
  const news = debuts.length > 0 ? `, with ${counted(debuts.length, 'new watch', 'new watches')}` : '';
  return `Arrived: ${posts}${news}${names[0] ? `: ${inWords(names)}` : ''}.`;
}

async function held(since: number, { collection }: ToolContext): Promise<string> {
  const { total, items } = await collection.held({ offset: 0, limit: MAX_READ });
  if (total === 0) return 'Held: no posts.';
  const news = total > MAX_READ ? '' : `, ${items.filter((each) => each.since > since).length} of them new`;
  return `Held: ${counted(total, 'post')}${news}. Say \`held\`.`;
}

async function waiting(_since: number, { collection, runs, turn }: ToolContext): Promise<string> {
  const [approvals, requests, review] = await Promise.all([
    runs.waitingFor(turn.caller),
    collection.requestCount(),
    collection.reviewQueue({ offset: 0, limit: 0 }),
  ]);
  const parts = [
    approvals.length > 0 && `${counted(approvals.length, 'request')} in \`approvals\``,
    requests > 0 && `${counted(requests, 'request')} in the \`inbox\``,
    review.total > 0 && `${counted(review.total, 'post')} to \`review\``,
  ].filter((part) => part !== false);
  return `Waiting: ${inWords(parts) || 'nothing'}.`;
}

async function failed(since: number, context: ToolContext): Promise<string> {
  const { runs, collection } = context;
  const [{ parts }, jobs, failedRuns, audit] = await Promise.all([
    context.status(),
    context.health.recoveredSince(since),
    runs.list({ statuses: ['failed'], limit: MAX_READ }),
    collection.audit(MAX_READ),
  ]);
  const isNew = (at: string | null): boolean => Date.parse(at ?? '') > since;
  const turns = failedRuns.filter(({ completedAt }) => isNew(completedAt)).length;
  const setAside = audit.filter(({ at, action }) => action === 'set-aside' && isNew(at)).length;
  const sentences = [
    // The cause may name a host.
    ...Object.entries(parts)
      .filter(([, { state }]) => state === 'failing')
      .map(
        ([name, { summary }]) =>
          `${name}, still failing.${mayQuote(context) ? ` ${escapeMarkdown(summary)}` : ''}`,
      ),
    jobs[0] && `${escapeMarkdown(inWords(jobs))}, working again.`,
    turns > 0 && `${counted(turns, 'run')}.`,
    setAside > 0 && `${counted(setAside, 'mention')}, set aside: see \`audit\`.`,
  ];
  return `Failed: ${sentences.filter(Boolean).join(' ') || 'nothing.'}`;
}

async function overheard(since: number, context: ToolContext): Promise<string> {
  const start = new Date(since).toISOString();
  // Each begins with its time.
  const { length } = (await context.overheard()).filter((event) => event > start);
  return length > 0 ? `Overheard: ${counted(length, 'event')} on Bluesky. Say \`what did you hear?\`` : '';
}
