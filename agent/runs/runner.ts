import type { Logger } from 'pino';
import { messageOf, UserError } from '../../lib/base/errors.ts';
import type { Settings } from '../../lib/config/settings.ts';
import { approvalQuestion, changeList } from '../replies/endings.ts';
import type { StopStatus, TurnEvent } from '../turn.ts';
import { Cancellation, LiveTurn } from './live-turn.ts';
import type { RunRecord, RunState } from './record.ts';
import type { Replica } from './replica.ts';
import type { Place, RunStore } from './store.ts';

export type Work = (turn: LiveTurn) => Promise<void>;

export interface RunnerParts {
  store: RunStore;
  replica: Replica;
  logger: Logger;
  settings: Pick<Settings, 'approvals' | 'turn'>;
  takeTurn: Work;
}

/** Works on the runs that this replica has claimed, and sees that each of them stops. */
export class Runner {
  private readonly live = new Map<string, { turn: LiveTurn; done: Promise<void> }>();
  private closing = false;

  constructor(private readonly parts: RunnerParts) {}

  /** Starts a queue's next run, unless one is running. A queued run belongs to no replica. */
  async startNext(place: Place): Promise<void> {
    if (this.closing) return;
    const head = await this.parts.store.head(place);
    if (head?.status === 'created') await this.claim(head, this.parts.takeTurn);
  }

  /** False when the run has moved on since `record` was read. */
  async claim(record: RunRecord, work: Work): Promise<boolean> {
    const { store, replica, logger, settings } = this.parts;
    const run = await store.move(record, 'running', { owner: replica.id });
    if (!run) return false;
    const turn = new LiveTurn(
      run,
      store,
      settings.turn.timeoutSeconds,
      record.status === 'requires_approval',
    );
    const done = this.conduct(turn, work)
      .catch((error) => logger.warn({ run: run.id }, `A run could not be closed: ${messageOf(error)}`))
      .finally(() => this.live.get(run.id)?.turn === turn && this.live.delete(run.id));
    this.live.set(run.id, { turn, done });
    return true;
  }

  isWorkingOn(id: string): boolean {
    return this.live.has(id);
  }

  cancel(id: string): void {
    this.live.get(id)?.turn.abort(new Cancellation());
  }

  /** Stops a run that no process is working on. False when it has moved on since `record` was read. */
  async stop(record: RunRecord, status: StopStatus, text: string): Promise<boolean> {
    const state = status === 'failed' ? { error: text } : {};
    const changes = record.status === 'running' ? await this.parts.store.changes(record.id) : [];
    const reply = [record.status === 'created' ? text : `\n\n${text}`, changeList(changes)].filter(Boolean);
    return this.end(record, status, state, [{ type: 'text', text: reply.join('\n\n') }]);
  }

  async close(): Promise<void> {
    this.closing = true;
    const running = [...this.live.values()];
    for (const { turn } of running) turn.abort(new UserError('Wristcheck was stopped during this turn.'));
    await Promise.all(running.map(({ done }) => done));
  }

  private async conduct(turn: LiveTurn, work: Work): Promise<void> {
    try {
      await work(turn);
      turn.signal.throwIfAborted();
    } catch (error) {
      return this.endEarly(turn, turn.signal.aborted ? turn.signal.reason : error);
    }
    turn.listChanges();
    if (turn.parked.size > 0) await this.askForApproval(turn);
    else await this.end(turn.run, 'completed', {});
  }

  private async askForApproval(turn: LiveTurn): Promise<void> {
    const calls = [...turn.parked.values()];
    const summary = changeList(calls.map((call) => call.summary));
    const expiresAt = new Date(Date.now() + this.parts.settings.approvals.ttlSeconds * 1000).toISOString();
    turn.say(approvalQuestion(summary));
    await this.end(turn.run, 'requires_approval', { approval: { calls, summary, expiresAt } }, [
      { type: 'approval_request', summary, expiresAt },
    ]);
  }

  private async endEarly(turn: LiveTurn, reason: unknown): Promise<void> {
    const cancelled = reason instanceof Cancellation;
    if (!cancelled && !(reason instanceof UserError)) {
      this.parts.logger.error({ err: reason, run: turn.run.id }, 'A turn failed');
    }
    const text = cancelled ? 'Cancelled.' : messageOf(reason);
    turn.say(text);
    turn.listChanges();
    await this.end(turn.run, cancelled ? 'cancelled' : 'failed', cancelled ? {} : { error: text });
  }

  private async end(
    run: RunRecord,
    status: StopStatus,
    state: RunState,
    events: TurnEvent[] = [],
  ): Promise<boolean> {
    const stop: TurnEvent = { type: 'stop', status, error: state.error };
    const moved = await this.parts.store.move(run, status, state, [...events, stop]);
    await this.startNext(run);
    return moved !== null;
  }
}
