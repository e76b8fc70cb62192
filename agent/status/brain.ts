import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { withDeadline } from '../../lib/base/deadline.ts';
import { Health, type HealthDeps, retryWhile } from '../../lib/base/health.ts';
import type { Budget } from '../../lib/models/budget.ts';
import { MODEL_TIMEOUT_MS } from '../../lib/models/model.ts';
import type { Brain, StepRequest, StepResult } from '../brains/brain.ts';

const CHECK_MS = 15_000;
const NO_ANSWER = `The model's server has not answered for ${CHECK_MS / 1000} s.`;
/** The most that a command or the status waits for a check, from the check's start. */
const WAIT_MS = 500;
/** While all is well, reading the status causes a check this often at most. */
const RECHECK_MS = 5000;
const SHORTEST_RETRY_MS = 10_000;

type Speaker = Pick<StepRequest, 'agent' | 'memory'>;

/**
 * Whether the brain answers. A check is free, but a server can pass it while the model behind it fails,
 * so a failed step is cleared only by a step, or by the end of an outage of the whole server.
 */
export class BrainHealth {
  readonly #brain: Brain | undefined;
  readonly #budget: Budget;
  readonly #health: Health;
  #check: Promise<unknown> | undefined;
  #checkedAt = 0;
  /** Agents may differ in their models. */
  #lastToFail: Speaker | undefined;

  constructor(deps: HealthDeps & { brain?: Brain; budget: Budget }) {
    this.#brain = deps.brain;
    this.#budget = deps.budget;
    this.#health = new Health(deps, { brain: 'Asking the brain', 'brain-check': 'Reaching the brain' });
  }

  /** Takes a step and notes how it went, unless `cancelled` aborts it. */
  async watch(
    { agent, memory }: Speaker,
    cancelled: AbortSignal,
    step: (heard: () => void) => Promise<StepResult>,
  ): Promise<StepResult> {
    try {
      const result = await this.#health.timed('brain', step);
      await Promise.all([this.#health.report('brain', null), this.#health.report('brain-check', null)]);
      return result;
    } catch (error) {
      if (cancelled.aborted) throw error;
      this.#lastToFail = { agent, memory };
      await this.#health.report('brain', error);
      void this.check();
      throw error;
    }
  }

  /** Resolves when the check ends, or is slow to. Never rejects. */
  async check(): Promise<void> {
    const brain = this.#brain;
    if (!brain) return;
    this.#check ??= Promise.race([
      this.#reach(brain).finally(() => {
        this.#check = undefined;
        this.#checkedAt = Date.now();
      }),
      sleep(WAIT_MS, null, { ref: false }),
    ]);
    await this.#check;
  }

  /** Why the brain is down. Null when it is not, or may only be slow. Never rejects. */
  async outage(): Promise<string | null> {
    await this.check();
    const error = await this.#error().catch(() => null);
    return error === NO_ANSWER ? null : error;
  }

  async status(): Promise<{ error: string | null; overdue: number }> {
    if (!this.#brain) return { error: null, overdue: 0 };
    if (Date.now() - this.#checkedAt > RECHECK_MS || (await this.#error())) await this.check();
    const [error, ...overdue] = await Promise.all([
      this.#error(),
      this.#health.overdue('brain'),
      this.#health.overdue('brain-check'),
    ]);
    return { error, overdue: Math.max(...overdue) };
  }

  /** After a failed step, sends a few words of its own until the model answers them. */
  async keepRetrying(firstAgent: () => Promise<Speaker>, signal: AbortSignal): Promise<void> {
    const brain = this.#brain;
    if (!brain) return;
    const retry = async (ageMs: number): Promise<void> => {
      await this.check();
      const { error: unreachable } = await this.#health.of('brain-check');
      if (unreachable || !(await this.#error()) || (await this.#budget.status()).left === 0) return;
      const request = {
        ...(this.#lastToFail ?? (await firstAgent())),
        id: randomUUID(),
        conversation: 'retry',
        fresh: true,
        tools: [],
        onDelta() {},
        input: { message: 'This checks that you can be reached. Answer "ok".' },
      };
      const ms = Math.min(Math.max(ageMs / 4, SHORTEST_RETRY_MS), MODEL_TIMEOUT_MS);
      await withDeadline(ms, signal, (until) => brain.step({ ...request, signal: until }));
      // Only the call that is answered is billed.
      await Promise.all([this.#health.report('brain', null), this.#budget.reserveCall()]);
    };
    await retryWhile(() => this.#error(), retry, signal);
  }

  async #error(): Promise<string | null> {
    if (!this.#brain) return null;
    const [check, step] = await Promise.all([this.#health.of('brain-check'), this.#health.of('brain')]);
    return check.error ?? step.error;
  }

  async #reach(brain: Brain): Promise<void> {
    const ask = (): Promise<void> =>
      withDeadline(CHECK_MS, undefined, (signal) => brain.check(signal), new Error(NO_ANSWER));
    await this.#health.attempt('brain-check', async () => {
      await this.#health.timed('brain-check', ask);
      if ((await this.#health.of('brain-check')).error) await this.#health.forgetFailures(['brain']);
    });
  }
}
