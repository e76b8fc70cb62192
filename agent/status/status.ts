import { z } from 'zod';
import { withDeadline } from '../../lib/base/deadline.ts';
import { sayTags } from '../../lib/base/hashtags.ts';
import { type Health, type HealthDeps, NOT_RETRIED } from '../../lib/base/health.ts';
import {
  type Failure,
  REDIS_SILENT,
  type RedisFault,
  type RedisHealth,
} from '../../lib/base/redis-health.ts';
import type { Classifier } from '../../lib/classifier/classifier.ts';
import { BUDGET_SPENT } from '../../lib/classifier/llm/ask.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import type { Settings } from '../../lib/config/settings.ts';
import type { Ingest } from '../../lib/ingest/ingest.ts';
import type { Budget } from '../../lib/models/budget.ts';
import { Listings } from '../../lib/prices/listings.ts';
import type { Brain } from '../brains/brain.ts';
import type { Heartbeat } from '../heartbeat/heartbeat.ts';
import { counted } from '../replies/markdown.ts';
import type { Runs } from '../runs/runs.ts';
import type { BrainHealth } from './brain.ts';
import { importStatus } from './history-import.ts';

const TIMEOUT_MS = 4000;
/** Once Redis is back, the parts that waited for it get this long to start again. */
const RESTART_MS = 10_000;

const BRAINS = {
  letta: 'Letta.',
  direct: 'Direct, on a model.',
  commands: 'Commands only: no model is set.',
};

const RETRIES = 'Wristcheck keeps trying.';
const ADVICE = {
  letta: `${RETRIES} Commands work meanwhile. If this lasts, check Letta, its model and LETTA_BASE_URL.`,
  direct: `${RETRIES} Commands work meanwhile. If this lasts, check the model's server, address and key.`,
  classifier: `${RETRIES} Posts keep the catalogue's verdicts meanwhile. If this lasts, check the model's server and key, or set WATCH_CLASSIFIER_MODEL to another.`,
  budget: 'Wristcheck goes on then. To go on now, raise that setting.',
  bluesky: `${RETRIES} It catches up once Bluesky answers. If this lasts, check the network, status.bsky.app and the BLUESKY_ settings.`,
  unscheduled: 'The heartbeat is off, so this is not tried again. Check the network, then say "check now".',
  jetstream: `${RETRIES} It resumes where it stopped. If this lasts, check the network, status.bsky.app and BLUESKY_JETSTREAM_URL.`,
  ebay: 'Pages show no new listings meanwhile. Run `wristcheck doctor` to try now.',
  import: 'Say "import history" to try again, or "stop the import" to leave it.',
  heartbeat: `${RETRIES} If this lasts, read the log and restart Wristcheck.`,
};

const partSchema = z
  .looseObject({
    state: z.enum(['ok', 'off', 'failing']),
    summary: z
      .string()
      .describe('What it does. While it fails: why, whether it is tried again, and what to do.'),
    advice: z
      .string()
      .optional()
      .describe("While it fails, the summary's end: what happens next, and what to do."),
    lastSuccessAt: z.string().nullish(),
    hashtags: z.array(z.string()).optional().describe('Those that ingest collects.'),
  })
  .meta({ id: 'Part' });
type Part = z.infer<typeof partSchema>;

export const statusSchema = z.object({
  ok: z.boolean().describe('No part is failing.'),
  parts: z.record(z.string(), partSchema),
  counts: z.record(z.string(), z.int()),
});
export type Status = z.infer<typeof statusSchema>;

export interface StatusDeps extends HealthDeps {
  settings: Settings;
  collection: Collection;
  ingest: Ingest;
  classifier: Classifier;
  budget: Budget;
  brain?: Brain;
  runs: Runs;
  heartbeat: Heartbeat;
  health: Health;
  brainHealth: BrainHealth;
  redisHealth: RedisHealth;
  channelStatus(): Promise<BotStatus>;
}

/** What the bot reports: one entry for each channel that is turned on in the settings. */
export interface BotStatus {
  summary: string;
  agents: { disabled: boolean; error: string | null; overdueSeconds: number }[];
}

/** Each part notes in Redis how it fares. With Redis silent, that is all there is to say. */
export async function readStatus(deps: StatusDeps): Promise<Status> {
  const fault = await deps.redisHealth.check();
  const known =
    fault?.kind !== 'silent' &&
    (await withDeadline(TIMEOUT_MS, undefined, () => readParts(deps, fault)).catch(async (error: unknown) => {
      if (!(await deps.redisHealth.check())) throw error;
    }));
  const { parts, counts } = known || { parts: { redis: part('', fault ?? REDIS_SILENT) }, counts: {} };
  return { ok: Object.values(parts).every(({ state }) => state !== 'failing'), parts, counts };
}

function part(summary: string, failure?: Failure | null): Part {
  if (!failure) return { state: 'ok', summary };
  const { cause, advice } = failure;
  return { state: 'failing', summary: `${cause.replace(/(?<![.!?])$/, '.')} ${advice}`, advice };
}

const off = (summary = 'Off.'): Part => ({ state: 'off', summary });

function failureOf(cause: string | null | undefined, advice: string): Failure | null {
  if (cause?.endsWith(NOT_RETRIED))
    return { cause: cause.slice(0, -NOT_RETRIED.length - 1), advice: NOT_RETRIED };
  return cause ? { cause, advice } : null;
}

function silence(service: string, seconds: number): string | null {
  return seconds > 0 ? `${service} has not answered for ${seconds} s. It may only be slow.` : null;
}

async function readParts(deps: StatusDeps, fault: RedisFault | null): Promise<Omit<Status, 'ok'>> {
  const { collection, runs } = deps;
  const [brain, collecting, classifier, budget, channels, stats, review, created, running, approvals] =
    await Promise.all([
      brainPart(deps),
      collectingParts(deps),
      classifierPart(deps),
      deps.budget.status(),
      deps.channelStatus(),
      collection.stats(),
      collection.reviewQueue({ offset: 0, limit: 1 }),
      runs.store.count('created'),
      runs.store.count('running'),
      runs.store.count('requires_approval'),
    ]);
  // These can neither work nor note a failure while Redis takes no writes.
  const paused = (each: Part): Part =>
    fault && each.state !== 'off' ? { ...each, ...off('Waits for Redis.'), advice: undefined } : each;
  const [importing, ebay] = await Promise.all([importPart(deps), ebayPart(deps)]);
  const holds = await holdsPart(deps);
  const parts = {
    redis: part('Connected.', fault),
    brain: paused(brain),
    heartbeat: paused(collecting.heartbeat),
    ingest: paused(collecting.ingest),
    jetstream: paused(collecting.jetstream),
    ...(importing && { import: paused(importing) }),
    classifier: paused(classifier),
    holds,
    budget: { ...part(`${budget.used} of ${counted(budget.limit, 'model call')} used today.`), ...budget },
    channel: paused(channelPart(channels)),
    ...(ebay && { ebay: paused(ebay) }),
  };
  const counts = {
    posts: stats.shown,
    watches: stats.uniqueCount,
    held: holds.held,
    toReview: review.total,
    toJudge: classifier.toJudge,
    activeRuns: created + running,
    approvals,
    inbox: await collection.requestCount(),
    modelCallsToday: budget.used,
  };
  return { parts, counts };
}

async function brainPart({ brain, brainHealth }: StatusDeps): Promise<Part> {
  if (!brain) return { ...part(BRAINS.commands), name: 'commands' };
  const { error, overdue } = await brainHealth.status();
  const cause = error ?? silence(brain.name === 'letta' ? 'Letta or its model' : 'The model', overdue);
  return { ...part(BRAINS[brain.name], failureOf(cause, ADVICE[brain.name])), name: brain.name };
}

async function holdsPart({ collection }: StatusDeps): Promise<Part & { held: number }> {
  const [{ total: held }, hold, mutes] = await Promise.all([
    collection.held({ offset: 0, limit: 0 }),
    collection.holding(),
    collection.mutes(),
  ]);
  const rules = `Set to hold ${hold}, with ${counted(mutes.length, 'phrase')} muted.`;
  const isIdle = held + mutes.length === 0 && hold === 'nothing';
  return {
    ...(isIdle ? off('Nothing is muted or held.') : part(`${counted(held, 'post')} held. ${rules}`)),
    held,
    rules,
  };
}

async function importPart({ ingest }: StatusDeps): Promise<Part | null> {
  const status = importStatus(await ingest.history.accounts());
  if (!status) return null;
  const { summary, error, ...facts } = status;
  const failure = failureOf(
    error && `${summary} ${error}`,
    facts.phase === 'failed' ? ADVICE.import : ADVICE.bluesky,
  );
  return { ...(facts.phase === 'offered' ? off(summary) : part(summary, failure)), ...facts };
}

async function ebayPart({ redis, settings: { namespace, ebay } }: StatusDeps): Promise<Part | null> {
  if (!ebay) return null;
  const failure = failureOf(await new Listings(redis, namespace, ebay).failure(), ADVICE.ebay);
  return part(ebay.env === 'sandbox' ? 'Invented listings, from the sandbox.' : 'Current listings.', failure);
}

async function classifierPart(deps: StatusDeps): Promise<Part & { toJudge: number }> {
  const [{ name, unclassified, provisional, error }, overdue] = await Promise.all([
    deps.classifier.status(),
    deps.health.overdue('classifier'),
  ]);
  if (name === 'off') return { ...off(), name, toJudge: 0 };
  const toJudge = unclassified + provisional;
  const cause = error ?? silence("The classifier's model", overdue);
  const failure = failureOf(cause, error === BUDGET_SPENT ? ADVICE.budget : ADVICE.classifier);
  return { ...part(`By ${name}, with ${toJudge || 'none'} to judge.`, failure), name, toJudge };
}

/** A failure is laid on the one of these three that has it, though the others stand still for it. */
async function collectingParts(
  deps: StatusDeps,
): Promise<Record<'heartbeat' | 'ingest' | 'jetstream', Part>> {
  const { settings, health, redisHealth } = deps;
  const [beats, ingest, fetching, overdue, { shown }] = await Promise.all([
    deps.heartbeat.status(),
    deps.ingest.status(),
    health.of('jetstream'),
    health.overdue('bluesky'),
    deps.collection.stats(),
  ]);
  const { search, jetstream, recheck } = ingest;
  const isRestarting = Date.now() - redisHealth.lastFaultAt < RESTART_MS;

  const fetchError = jetstream.error === fetching.error ? fetching.error : null;
  const error = search.error ?? fetchError ?? recheck.error;
  const ofBluesky = failureOf(
    error ? `Collecting from Bluesky fails. ${error}` : silence('Bluesky', overdue),
    error && !fetchError && !beats.enabled ? ADVICE.unscheduled : ADVICE.bluesky,
  );
  const streamError = fetchError ? null : jetstream.error;
  const isCutOff = jetstream.enabled && !jetstream.host && !isRestarting;
  const ofStream = failureOf(
    streamError ?? (isCutOff ? "Not connected to Bluesky's Jetstream." : null),
    ADVICE.jetstream,
  );
  const isStuck = beats.isOverdue && !ofBluesky && !isRestarting;
  const ofBeats = failureOf(beats.error ?? (isStuck ? 'Beats have stopped.' : null), ADVICE.heartbeat);

  const source = settings.sample ? 'The sample' : sayTags(ingest.hashtags) || 'No hashtag';
  const collected = `${source}: ${counted(shown, 'post')}${search.catchingUp ? ', catching up' : ''}.`;
  const listening = jetstream.host ? `Listening to ${jetstream.host}.` : 'Connecting.';
  return {
    heartbeat: {
      ...(beats.enabled ? part(`Every ${beats.intervalSeconds} s.`, ofBeats) : off()),
      lastBeatAt: beats.lastBeatAt,
      lastSuccessAt: beats.lastSuccessAt,
    },
    // With no search, the stream is the only source.
    ingest: {
      ...part(collected, ofBluesky ?? (!search.enabled && streamError ? ofStream : null)),
      ...ingest,
    },
    jetstream: {
      ...(jetstream.enabled ? part(listening, ofStream) : off()),
      lastSuccessAt: jetstream.lastEventAt,
    },
  };
}

function channelPart({ summary, agents }: BotStatus): Part {
  const working = agents.filter(({ disabled }) => !disabled);
  if (working.length === 0) return { ...off(summary), agents };
  const error = working.find((each) => each.error)?.error;
  const cause = error
    ? `Answering on Bluesky fails. ${error}`
    : silence('Bluesky', Math.max(...working.map(({ overdueSeconds }) => overdueSeconds)));
  return { ...part(summary, failureOf(cause, ADVICE.bluesky)), agents };
}
