import type { Logger } from 'pino';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { REVOKED } from '../errors.ts';
import { may } from '../operators/callers.ts';
import type { Operators } from '../operators/operators.ts';
import { approvalQuestion, changeList } from '../replies/markdown.ts';
import type { StopStatus, TurnEvent } from '../turn.ts';
import { permissionsToRun } from './access.ts';
import { Cancellation, LiveTurn } from './live-turn.ts';
import type { Replica } from './replica.ts';
import type { RunRecord, RunState } from './run.ts';
import type { Place, RunStore } from './store.ts';

const INTERRUPTED = 'This turn was interrupted when Wristcheck stopped. It was not run again.';
const EXPIRED = 'Nobody approved this in time, so it was not done.';

/** After Redis restarts, a replica that is alive takes a moment to reconnect. */
const CHECKS_BEFORE_GIVING_UP = 3;

export type Work = (turn: LiveTurn) => Promise<void>;

interface RunnerDeps {
  store: RunStore;
  replica: Replica;
  logger: Logger;
  settings: Pick<Settings, 'approvals' | 'turn'>;
  operators: Operators;
  runTurn: Work;
}

/** Works on the runs that this replica has claimed, and sees that each of them stops. */
export class Runner {
  readonly #live = new Map<string, { turn: LiveTurn; done: Promise<void> }>();
  /** For how many checks in a row each run has been found with nobody working on it. */
  #unattended = new Map<string, number>();
  #closing = false;
  readonly #deps: RunnerDeps;

  constructor(deps: RunnerDeps) {
    this.#deps = deps;
  }

  /** Starts a queue's next run, unless one is running. A queued run belongs to no replica. */
  async startNext(place: Place): Promise<void> {
    if (this.#closing) return;
    const head = await this.#deps.store.head(place);
    if (head?.status === 'created') await this.claim(head, this.#deps.runTurn);
  }

  /** False when the run has moved on since `record` was read. */
  async claim(record: RunRecord, work: Work): Promise<boolean> {
    const { store, replica, logger, settings } = this.#deps;
    const run = await store.move(record, 'running', { owner: replica.id });
    if (!run) return false;
    const turn = new LiveTurn(
      run,
      store,
      settings.turn.timeoutSeconds,
      record.status === 'requires_approval',
    );
    const done = this.#runToEnd(turn, work)
      .catch((error) => logger.warn({ run: run.id }, `A run could not be closed: ${messageOf(error)}`))
      .finally(() => this.#live.get(run.id)?.turn === turn && this.#live.delete(run.id));
    this.#live.set(run.id, { turn, done });
    return true;
  }

  cancel(id: string): void {
    this.#live.get(id)?.turn.abort(new Cancellation());
  }

  /** Stops a run that no process is working on. False when it has moved on since `record` was read. */
  async stop(record: RunRecord, status: StopStatus, text: string): Promise<boolean> {
    const state = status === 'failed' ? { error: text } : {};
    const changes = record.status === 'running' ? await this.#deps.store.changes(record.id) : [];
    const reply = [record.status === 'created' ? text : `\n\n${text}`, changeList(changes)].filter(Boolean);
    return this.#end(record, status, state, [{ type: 'text', text: reply.join('\n\n') }]);
  }

  /** Fails the runs of dead replicas, starts those left queued, and drops approvals that have lapsed. */
  async recover(): Promise<void> {
    const { store, replica } = this.#deps;
    const before = this.#unattended;
    this.#unattended = new Map();
    for (const run of await store.withStatus('running')) {
      const { id, owner = '' } = run;
      if (owner === replica.id ? this.#live.has(id) : await replica.isAlive(owner)) continue;
      const checks = (before.get(id) ?? 0) + 1;
      this.#unattended.set(id, checks);
      if (checks >= CHECKS_BEFORE_GIVING_UP) await this.stop(run, 'failed', INTERRUPTED);
    }
    for (const run of await store.withStatus('created')) await this.startNext(run);
    for (const run of await store.withStatus('requires_approval')) await this.dropIfLapsed(run);
  }

  /** Cancels a waiting run that may no longer be approved, and gives the reason. */
  async dropIfLapsed(run: RunRecord): Promise<string | undefined> {
    const { caller } = run.request;
    const hasExpired = Date.parse(run.approval?.expiresAt ?? '') <= Date.now();
    const isRevoked =
      !may(caller, ...permissionsToRun(run)) || (await this.#deps.operators.isRevoked(caller));
    if (!hasExpired && !isRevoked) return undefined;
    const reason = hasExpired ? EXPIRED : REVOKED;
    await this.stop(run, 'cancelled', reason);
    return reason;
  }

  async close(): Promise<void> {
    this.#closing = true;
    const running = [...this.#live.values()];
    for (const { turn } of running) turn.abort(new UserError('Wristcheck was stopped during this turn.'));
    await Promise.all(running.map(({ done }) => done));
  }

  async #runToEnd(turn: LiveTurn, work: Work): Promise<void> {
    try {
      await work(turn);
      turn.signal.throwIfAborted();
    } catch (error) {
      return this.#endEarly(turn, turn.signal.aborted ? turn.signal.reason : error);
    }
    turn.listChanges();
    if (turn.waiting.size > 0) await this.#askForApproval(turn);
    else await this.#end(turn.run, 'completed', {});
  }

  async #askForApproval(turn: LiveTurn): Promise<void> {
    const calls = [...turn.waiting.values()];
    const summary = changeList(calls.map((call) => call.summary));
    const seconds = Math.max(
      this.#deps.settings.approvals.ttlSeconds,
      ...calls.map(({ waitsSeconds = 0 }) => waitsSeconds),
    );
    const expiresAt = new Date(Date.now() + seconds * 1000).toISOString();
    turn.say(approvalQuestion(summary));
    await this.#end(turn.run, 'requires_approval', { approval: { calls, summary, expiresAt } }, [
      {
        type: 'approval_request',
        summary,
        expiresAt,
        calls: calls.map(({ id = '', tool, args }) => ({ id, name: tool, arguments: JSON.stringify(args) })),
      },
    ]);
  }

  async #endEarly(turn: LiveTurn, reason: unknown): Promise<void> {
    const cancelled = reason instanceof Cancellation;
    if (!cancelled && !(reason instanceof UserError)) {
      this.#deps.logger.error({ err: reason, run: turn.run.id }, 'A turn failed');
    }
    const text = cancelled ? 'Cancelled.' : messageOf(reason);
    turn.say(text);
    turn.listChanges();
    await this.#end(turn.run, cancelled ? 'cancelled' : 'failed', cancelled ? {} : { error: text });
  }

  async #end(
    run: RunRecord,
    status: StopStatus,
    state: RunState,
    events: TurnEvent[] = [],
  ): Promise<boolean> {
    const stop: TurnEvent = { type: 'stop', status, error: state.error };
    const moved = await this.#deps.store.move(run, status, state, [...events, stop]);
    await this.startNext(run);
    return moved !== null;
  }
}
