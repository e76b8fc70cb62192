import { withDeadline } from '../../lib/base/deadline.ts';
import { findAgent } from '../agents.ts';
import { HEARTBEAT_CONVERSATION } from '../conversations.ts';
import type { RunRecord } from '../runs/record.ts';
import type { Run } from '../runs/run.ts';
import type { Services } from '../services.ts';
import { storePost } from '../tools/store-post.ts';

/** A slow brain may hold a post back for this long. Its turn goes on meanwhile. */
const PATIENCE_MS = 10_000;

export interface BeatReport {
  found: number;
  /** The limit for one beat was reached. */
  more: boolean;
  error: string | null;
}

/** Looks for work without a model, lets the agent do it, and sweeps up what the agent left. */
export async function beat(services: Services, signal: AbortSignal): Promise<BeatReport> {
  const { ingest, classifier, heartbeat, runs } = services;
  const { ids, more, error } = await ingest.search();
  const run = await wakeAgent(ids.length, services);
  if (run)
    await withDeadline(PATIENCE_MS, signal, (until) => runs.outcome(run.id, { signal: until })).catch(
      () => {},
    );
  await ingest.sweep();
  if (run || (await classifier.hasWork())) await heartbeat.judgeSoon();
  await ingest.recheck();
  return { found: ids.length, more, error: error ?? null };
}

/** The sweep's classification. It is a job of its own, so that a slow model never delays a beat. */
export async function finishJudging(services: Services, signal: AbortSignal): Promise<number> {
  const { classifier, runs, logger } = services;
  const run = await agentAtWork(services);
  if (run) await runs.outcome(run.id, { signal });
  const { problem } = await classifier.workOff({ signal });
  if (problem) logger.warn(problem);
  return (await classifier.status()).provisional;
}

async function wakeAgent(found: number, services: Services): Promise<Run | null> {
  const { settings, runs } = services;
  if (!(await isAgentFree(services))) return null;
  const unjudged = await newlyWaiting(services);
  if (found === 0 && unjudged === 0) return null;
  return runs.start({
    agent: settings.heartbeat.agent,
    caller: { role: 'heartbeat', name: 'heartbeat' },
    channel: 'heartbeat',
    message: `Heartbeat. New posts to store: ${found}.${unjudged ? ` Stored posts to classify: ${unjudged}.` : ''}`,
  });
}

async function isAgentFree(services: Services): Promise<boolean> {
  const { brain, settings, budget } = services;
  const { tools } = findAgent(settings.agents, settings.heartbeat.agent);
  if (!brain || settings.sample || tools?.includes(storePost.name) === false) return false;
  return (await budget.status()).left > 0 && !(await agentAtWork(services));
}

/** Posts that the model failed on before are the sweep's to try again, or every beat would pay for a turn. */
async function newlyWaiting({ classifier, heartbeat }: Services): Promise<number> {
  if (!(await classifier.hasWork())) return 0;
  return Math.max(0, (await classifier.status()).provisional - (await heartbeat.leftBySweep()));
}

function agentAtWork({ runs, settings }: Services): Promise<RunRecord | null> {
  return runs.store.head({ agent: settings.heartbeat.agent, conversation: HEARTBEAT_CONVERSATION });
}
