import { setTimeout as sleep } from 'node:timers/promises';
import { UserError } from '../../lib/base/errors.ts';
import type { Caller } from '../operators/callers.ts';
import { changeList } from '../replies/markdown.ts';
import type { TurnEvent } from '../turn.ts';
import type { RunRecord, WaitingCall } from './run.ts';
import type { RunStore } from './store.ts';

const QUEUE_POLL_MS = 100;

/** The reason with which a turn is aborted when a person cancels it. */
export class Cancellation extends Error {}

/** A run while this process works on it: where its events go, and what it has done so far. */
export class LiveTurn {
  /** The calls that wait for a person, by their effect, so that one asked twice waits once. */
  readonly waiting = new Map<string, WaitingCall>();
  /** Strangers' words have reached the model. */
  readPosts: boolean;
  isByModel = false;
  readonly #changes: string[] = [];
  readonly #controller = new AbortController();
  readonly #startedAt = Date.now();
  #separator: string;
  #inParagraph = false;
  readonly #store: RunStore;
  readonly #timeoutSeconds: number;

  constructor(
    readonly run: RunRecord,
    store: RunStore,
    timeoutSeconds: number,
    /** Set when the run goes on after an approval, so that its reply has begun. */
    resumed = false,
  ) {
    this.#store = store;
    this.#timeoutSeconds = timeoutSeconds;
    this.readPosts = Boolean(run.request.quoted || run.request.relay?.readPosts);
    this.#separator = resumed ? '\n\n' : '';
  }

  get caller(): Caller {
    return this.run.request.caller;
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The reply would be empty if the turn ended now. */
  get isSilent(): boolean {
    return this.#separator === '' && this.#changes.length === 0 && this.waiting.size === 0;
  }

  get firstRunId(): string {
    return this.run.request.relay?.firstRunId ?? this.run.id;
  }

  /** In milliseconds. */
  get timeLeft(): number {
    return this.#startedAt + this.#timeoutSeconds * 1000 - Date.now();
  }

  get timeoutError(): UserError {
    return new UserError(`The turn reached its limit of ${this.#timeoutSeconds} s.`);
  }

  /** Aborts the turn when its time is up, but lets `work` end by itself, so that no change goes unlisted. */
  async inTime<Result>(work: () => Promise<Result>): Promise<Result> {
    const timer = setTimeout(() => this.abort(this.timeoutError), Math.max(0, this.timeLeft));
    return work().finally(() => clearTimeout(timer));
  }

  /** A run leaves its conversation's queue while it waits for approval. This waits for its turn again. */
  async rejoinQueue(): Promise<void> {
    await this.#store.requeue(this.run);
    await this.inTime(async () => {
      while ((await this.#store.head(this.run))?.id !== this.run.id)
        await sleep(QUEUE_POLL_MS, undefined, { signal: this.signal });
    });
  }

  abort(reason: unknown): void {
    this.#controller.abort(reason);
  }

  /** Never rejects: a turn that cannot be recorded is aborted. Events keep their order without being awaited. */
  async emit(event: TurnEvent): Promise<void> {
    try {
      if (!(await this.#store.append(this.run.id, event)))
        this.abort(new Error('The run was stopped elsewhere.'));
    } catch (error) {
      this.abort(error);
    }
  }

  /** Adds a piece to the paragraph that a model is writing. */
  write(text: string): void {
    if (!text) return;
    void this.emit({ type: 'text', text: (this.#inParagraph ? '' : this.#separator) + text });
    this.#inParagraph = true;
    this.#separator = '\n\n';
  }

  endParagraph(): void {
    this.#inParagraph = false;
  }

  say(paragraph: string): void {
    this.endParagraph();
    this.write(paragraph);
    this.endParagraph();
  }

  waitForApproval(call: WaitingCall): void {
    this.waiting.set(JSON.stringify([call.tool, call.args]), { ...call, isByModel: this.isByModel });
  }

  /** Never rejects: the changes are made, whether or not this note of them can be kept. */
  async noteChanges(changes: string[]): Promise<void> {
    this.#changes.push(...changes);
    await this.#store.addChanges(this.run.id, changes).catch((error: unknown) => this.abort(error));
  }

  /** Says the changes that the reply has not listed yet. */
  listChanges(): void {
    this.say(changeList(this.#changes.splice(0)));
  }

  /** Counts across every turn that the first one caused, so that passing work on escapes no limit. */
  tally(name: 'changes' | 'messages', amount: number): Promise<number> {
    return this.#store.tally(this.firstRunId, name, amount);
  }
}
