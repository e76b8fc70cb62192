import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import type { Logger } from 'pino';
import { messageOf } from '../../lib/base/errors.ts';
import { every } from '../../lib/base/sleep.ts';
import { CONCIERGE } from '../../lib/config/agents.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { findAgent } from '../agents.ts';
import { Forbidden, REVOKED, RunConflict, UnknownRun } from '../errors.ts';
import { agentKeys } from '../keys.ts';
import { type Caller, demand, may, permissionsOf } from '../operators/callers.ts';
import type { Operators } from '../operators/operators.ts';
import { permissionsToAnswer, runAsSeenBy } from './access.ts';
import { conversationOf } from './conversations.ts';
import type { LiveTurn } from './live-turn.ts';
import { Replica } from './replica.ts';
import {
  describeRun,
  hasEnded,
  isActive,
  RUN_STATUSES,
  type Run,
  type RunEvent,
  type RunMessage,
  type RunOrigin,
  type RunOutcome,
  type RunRecord,
  type RunRequest,
  type RunStatus,
  type RunStep,
  type WaitingCall,
} from './run.ts';
import { Runner, type Work } from './runner.ts';
import { RunStore } from './store.ts';
import { messagesOf, replyOf, stepsOf, usageOf } from './transcript.ts';

const UPKEEP_MS = 1000;

interface FollowOptions {
  after?: number;
  signal?: AbortSignal;
}

export interface ApprovalDecision {
  approve: boolean;
  reason?: string;
  by: Caller;
}

interface RunsDeps {
  redis: Redis;
  logger: Logger;
  settings: Settings;
  operators: Operators;
  queueOf(run: RunOrigin): Promise<string>;
  runTurn: Work;
  applyApproval(turn: LiveTurn, calls: WaitingCall[], decision: ApprovalDecision): Promise<void>;
}

/** Turns that outlive their connection and their process. Any replica answers for any run. */
export class Runs {
  readonly store: RunStore;
  readonly #replica: Replica;
  readonly #runner: Runner;
  readonly #closing = new AbortController();
  readonly #deps: RunsDeps;

  constructor(deps: RunsDeps) {
    this.#deps = deps;
    const { redis, logger, settings, operators, runTurn } = deps;
    const keys = agentKeys(settings.namespace);
    this.store = new RunStore(redis, keys, settings.runs.ttlSeconds);
    this.#replica = new Replica(redis, keys);
    this.#runner = new Runner({
      store: this.store,
      replica: this.#replica,
      logger,
      settings,
      operators,
      runTurn,
    });
  }

  async open(): Promise<void> {
    await this.#replica.join((id) => this.#runner.cancel(id));
    void every(UPKEEP_MS, this.#closing.signal, () => this.#upkeep());
    await this.#upkeep();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#runner.close();
    this.#replica.leave();
  }

  /** Resolves once the run is recorded; the turn goes on by itself. Throws `UnknownAgent`. */
  async start(request: RunRequest): Promise<Run> {
    const onlyReads = permissionsOf(request.caller).every((permission) => permission === 'read');
    const name = onlyReads ? CONCIERGE : request.agent;
    const agent = findAgent(this.#deps.settings.agents, name);
    const id = `run-${randomUUID()}`;
    const conversation = conversationOf(id, request, agent.conversations);
    const origin = { id, agent: agent.name, conversation, createdAt: new Date().toISOString(), request };
    const queue = await this.#deps.queueOf(origin);
    const run = await this.#record(await this.store.create({ ...origin, queue }));
    await this.#runner.startNext(run);
    return describeRun(run);
  }

  /**
   * The events after `after`, as they happen on any replica, until the run stops or `signal` aborts.
   * A run that went on after an approval has that `stop` in its middle.
   */
  async *follow(id: string, { after = 0, signal }: FollowOptions = {}): AsyncGenerator<RunEvent> {
    let wake = (): void => {};
    const notify = (): void => wake();
    const unwatch = this.#replica.watch(id, notify);
    // News is pushed. This only bounds the wait when a notice was lost during a reconnect.
    const timer = setInterval(notify, UPKEEP_MS).unref();
    signal?.addEventListener('abort', notify);
    try {
      let cursor = after;
      while (!signal?.aborted) {
        const news = new Promise<void>((resolve) => {
          wake = resolve;
        });
        // The status is read first: once it says stopped, the events that follow are all there are.
        const [run, events] = await Promise.all([this.store.get(id), this.store.events(id, cursor)]);
        if (!run) throw new UnknownRun(id);
        yield* events;
        if (!isActive(run.status)) return;
        cursor += events.length;
        await news;
      }
    } finally {
      unwatch();
      clearInterval(timer);
      signal?.removeEventListener('abort', notify);
    }
  }

  /** Waits until the run stops, which includes waiting for approval, or until `signal` aborts. */
  async outcome(id: string, options?: FollowOptions): Promise<RunOutcome> {
    const events: RunEvent[] = [];
    for await (const event of this.follow(id, options)) events.push(event);
    return { run: describeRun(await this.#record(id)), reply: replyOf(events), usage: usageOf(events) };
  }

  /** Null when unknown or expired. The other methods throw `UnknownRun` then. */
  async get(id: string): Promise<Run | null> {
    const record = await this.store.get(id);
    return record && describeRun(record);
  }

  /** Newest first. With a `reader`, only those that they may read or answer. Throws `UnknownAgent`. */
  async list(filter: {
    reader?: Caller;
    statuses?: RunStatus[];
    agent?: string;
    among?: string[];
    limit: number;
  }): Promise<Run[]> {
    const { statuses = RUN_STATUSES, among, limit, reader } = filter;
    const agent = filter.agent && findAgent(this.#deps.settings.agents, filter.agent).name;
    const found: RunRecord[] = [];
    for (const status of new Set(statuses)) {
      const total = await this.store.count(status);
      const enough = found.length + limit;
      for (let offset = 0; offset < total && found.length < enough; offset += limit) {
        const page = await this.store.withStatus(status, offset, limit);
        found.push(
          ...page
            .filter((run) => (!agent || run.agent === agent) && (among?.includes(run.agent) ?? true))
            .flatMap((run) => (reader ? (runAsSeenBy(reader, run) ?? []) : run)),
        );
      }
    }
    return found
      .sort((a, b) => b.createdAt.localeCompare(a.createdAt))
      .slice(0, limit)
      .map(describeRun);
  }

  async steps(id: string): Promise<RunStep[]> {
    await this.#record(id);
    return stepsOf(await this.store.events(id));
  }

  async messages(id: string): Promise<RunMessage[]> {
    const { request } = await this.#record(id);
    return messagesOf(request.message, await this.store.events(id));
  }

  /** Resolves once the run has stopped. Throws `RunConflict` when it had already ended. */
  async cancel(id: string): Promise<Run> {
    let run = await this.#record(id);
    if (hasEnded(run.status)) throw new RunConflict(`The run is already ${run.status}.`);
    for (; !hasEnded(run.status); run = await this.#record(id)) {
      if (run.status === 'running') {
        await this.#replica.askToCancel(id);
        await this.outcome(id, { signal: AbortSignal.timeout(UPKEEP_MS) });
      } else await this.#runner.stop(run, 'cancelled', 'Cancelled.');
    }
    return describeRun(run);
  }

  /**
   * Runs or drops what waits, and completes the same run; the reply is this answer's alone.
   * Throws `RunConflict` when nothing waits, and `Forbidden`.
   */
  async resolveApproval(id: string, decision: ApprovalDecision): Promise<RunOutcome> {
    const run = await this.#record(id);
    const { approval } = run;
    if (!approval) throw new RunConflict(`The run is ${run.status}, and waits for no approval.`);
    demand(decision.by, ...permissionsToAnswer(run));
    // An answer in a chat may have waited in its queue.
    if (await this.#deps.operators.isRevoked(decision.by)) throw new Forbidden(REVOKED);
    const lapse = await this.#runner.dropIfLapsed(run);
    if (lapse) throw new RunConflict(lapse);
    const after = (await this.store.events(id)).length;
    const claimed = await this.#runner.claim(run, (turn) =>
      this.#deps.applyApproval(turn, approval.calls, decision),
    );
    if (!claimed) throw new RunConflict('Someone else has just answered this approval.');
    return this.outcome(id, { after });
  }

  /** The runs that wait for an answer that this caller may give, newest first. */
  async waitingFor(caller: Caller): Promise<RunRecord[]> {
    const waiting = await this.store.withStatus('requires_approval');
    return waiting.filter((run) => may(caller, ...permissionsToAnswer(run)));
  }

  /** Completes a run that waits for approval and gives its calls, for another run to ask about. */
  async handOverWaitingCalls(id: string): Promise<WaitingCall[]> {
    const run = await this.#record(id);
    if (!run.approval) return [];
    const taken = await this.#runner.stop(run, 'completed', 'The sender asks for this approval.');
    return taken ? run.approval.calls : [];
  }

  async #record(id: string): Promise<RunRecord> {
    const record = await this.store.get(id);
    if (!record) throw new UnknownRun(id);
    return record;
  }

  async #upkeep(): Promise<void> {
    try {
      await this.#replica.renewLease();
      await this.#runner.recover();
    } catch (error) {
      this.#deps.logger.debug(`The upkeep of runs failed, and is tried again: ${messageOf(error)}`);
    }
  }
}
