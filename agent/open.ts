import { retryWhile } from '../lib/base/health.ts';
import { agentProfiles, findAgent } from './agents.ts';
import { beat, finishJudging } from './heartbeat/beat.ts';
import { Heartbeat } from './heartbeat/heartbeat.ts';
import { agentKeys } from './keys.ts';
import { Memory } from './memory.ts';
import { Wording } from './replies/wording.ts';
import { Runs } from './runs/runs.ts';
import type { AgentRuntime } from './runtime.ts';
import type { AgentParts, Services } from './services.ts';
import { BrainHealth } from './status/brain.ts';
import { RedisHealth } from './status/redis.ts';
import { readStatus } from './status/status.ts';
import { checkToolNames } from './tools/toolbox.ts';
import { takeAnswer } from './turns/approvals.ts';
import { CatchUp } from './turns/catch-up.ts';
import { queueOf } from './turns/queue.ts';
import { takeTurn } from './turns/take-turn.ts';

/** Takes turns from now on. Beats begin with `heartbeat.start()`. */
export async function openAgent(parts: AgentParts): Promise<AgentRuntime> {
  const { settings, redis, logger, collection } = parts;
  checkToolNames(settings.agents);

  const runs = new Runs({
    ...{ settings, redis, logger },
    queueOf: (run) => queueOf(run, services),
    takeTurn: (turn) => takeTurn(turn, services),
    takeAnswer: (turn, calls, answer) => takeAnswer(turn, calls, answer, services),
  });
  const heartbeat = new Heartbeat({
    ...{ settings, redis, logger },
    beat: (signal) => beat(services, signal),
    finishJudging: (signal) => finishJudging(services, signal),
  });
  const health = new BrainHealth(parts);
  // A wrong key is named now, not at the first message. The commands work meanwhile.
  if (!settings.sample) void health.check();

  const closing = new AbortController();
  async function close(): Promise<void> {
    closing.abort();
    await Promise.all([heartbeat.stop(), runs.close()]);
  }

  const runtime = {
    agents: agentProfiles(settings),
    hasBrain: parts.brain !== undefined,
    runs,
    heartbeat,
    memory: new Memory(collection),
    redisHealth: new RedisHealth(redis, agentKeys(settings.namespace).writeCheck),
    status: () => readStatus(services),
  };
  const services: Services = {
    ...parts,
    ...runtime,
    health,
    wording: new Wording(settings),
    catchUp: new CatchUp(redis, settings),
  };
  await runs.open();
  keepWatch(services, closing.signal);
  return { ...runtime, close };
}

/** Sees that a failure clears soon after its cause does, with no message and no new post. */
function keepWatch(services: Services, signal: AbortSignal): void {
  const { redisHealth, health, agents, memory, heartbeat, ingest, classifier } = services;
  void redisHealth.keepChecking(signal);
  void health.keepRetrying(
    async () => ({ agent: findAgent(agents, undefined), memory: await memory.blocks() }),
    signal,
  );
  const beatsFail = async (): Promise<unknown> => {
    const [{ enabled, error }, { search, recheck }] = await Promise.all([
      heartbeat.status(),
      ingest.status(),
    ]);
    return enabled && (error ?? search.error ?? recheck.error);
  };
  void retryWhile(beatsFail, () => heartbeat.beatSoon(), signal);
  void retryWhile(
    async () => (await classifier.status()).error,
    async () => (await classifier.hasWork()) && heartbeat.judgeSoon(),
    signal,
  );
}
