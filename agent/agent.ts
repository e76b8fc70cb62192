import { Health, retryWhile } from '../lib/base/health.ts';
import { RedisHealth } from '../lib/base/redis-health.ts';
import { agentProfiles, findAgent } from './agents.ts';
import { needsAuthorsTurn } from './authors/turn.ts';
import { Heartbeat } from './heartbeat/heartbeat.ts';
import { agentKeys } from './keys.ts';
import { ask } from './language/ask.ts';
import { FocusStore } from './language/focus.ts';
import { Memory } from './memory.ts';
import type { Caller } from './operators/callers.ts';
import { Operators } from './operators/operators.ts';
import { Wording } from './replies/wording.ts';
import { Runs } from './runs/runs.ts';
import { BrainHealth } from './status/brain.ts';
import { readStatus, type StatusDeps } from './status/status.ts';
import { storePost } from './tools/ingest.ts';
import { checkToolNames, type OfferedTool, offeredTools } from './tools/toolbox.ts';
import type { TurnRequest } from './turn.ts';
import { memoryOf } from './turns/briefing.ts';
import { CatchUp } from './turns/catch-up.ts';
import { applyApproval, queueOf, runTurn, type TurnDeps } from './turns/run-turn.ts';

type Built =
  | 'agents'
  | 'operators'
  | 'runs'
  | 'memory'
  | 'heartbeat'
  | 'health'
  | 'brainHealth'
  | 'redisHealth'
  | 'catchUp'
  | 'focusStore'
  | 'status';
type AllDeps = TurnDeps & StatusDeps;

/** What the gateway and the bot see of the agent. */
export interface AgentRuntime
  extends Pick<AllDeps, Exclude<Built, 'health' | 'brainHealth' | 'catchUp' | 'focusStore'>> {
  /** What the first agent offers a caller who brings a model of their own. */
  toolsFor(caller: Caller): OfferedTool[];
  /** What code alone answers to a stranger's question, for when a model's reply cannot be posted. */
  answerInPublic(request: TurnRequest): Promise<string>;
  /** Whether a mention from someone who is no operator is more than a question. */
  needsAuthorsTurn(request: TurnRequest): Promise<boolean>;
  close(): Promise<void>;
}

/** Runs turns from now on. Beats begin with `heartbeat.start()`. */
export async function openAgent(given: Omit<AllDeps, Built>): Promise<AgentRuntime> {
  const { settings, redis, collection, brain } = given;
  checkToolNames(settings.agents);

  const operators = new Operators(redis, settings);
  const health = new Health(given);
  const runs = new Runs({
    ...given,
    operators,
    queueOf: (run) => queueOf(run, deps),
    runTurn: (turn) => runTurn(turn, deps),
    applyApproval: (turn, calls, decision) => applyApproval(turn, calls, decision, deps),
  });
  const mayStore =
    findAgent(settings.agents, settings.heartbeat.agent).tools?.includes(storePost.name) ?? true;
  const deps: AllDeps = {
    ...given,
    runs,
    operators,
    health,
    agents: agentProfiles(settings),
    heartbeat: new Heartbeat({ ...given, runs, health, hasAgent: brain !== undefined && mayStore }),
    memory: new Memory(collection),
    brainHealth: new BrainHealth(given),
    redisHealth: new RedisHealth(redis, agentKeys(settings.namespace).writeCheck),
    focusStore: new FocusStore(redis, agentKeys(settings.namespace)),
    catchUp: new CatchUp(redis, settings),
    status: () => readStatus(deps),
  };
  // A wrong key is named now, not at the first message. The commands work meanwhile.
  if (!settings.sample) void deps.brainHealth.check();

  const closing = new AbortController();
  await runs.open();
  retryFailures(deps, closing.signal);
  async function close(): Promise<void> {
    closing.abort();
    await Promise.all([deps.heartbeat.stop(), runs.close()]);
  }
  const toolsFor = (caller: Caller): OfferedTool[] =>
    offeredTools({
      settings,
      wording: new Wording(settings),
      turn: { caller, run: { agent: settings.agents[0].name } },
    });
  const answerInPublic = async (request: TurnRequest): Promise<string> =>
    (await ask(request, { ...deps, wording: new Wording(settings, deps.classifier.names) })).reply;
  return {
    ...deps,
    toolsFor,
    answerInPublic,
    needsAuthorsTurn: (request) => needsAuthorsTurn(request, deps),
    close,
  };
}

/** Sees that a failure clears soon after its cause does, with no message and no new post. */
function retryFailures(deps: AllDeps, signal: AbortSignal): void {
  const { redisHealth, brainHealth, agents, heartbeat, ingest, classifier } = deps;
  const agent = findAgent(agents, undefined);
  void redisHealth.keepChecking(signal);
  void brainHealth.keepRetrying(async () => ({ agent, memory: await memoryOf(agent, deps) }), signal);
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
    async () => (await classifier.hasWork()) && heartbeat.classifySoon(),
    signal,
  );
}
