import { randomUUID } from 'node:crypto';
import { constants } from 'node:os';
import { FIRST_OWNER } from '../../agent/operators/callers.ts';
import { onStopSignal, openSettings } from '../deps.ts';
import { report, withoutControls } from '../output.ts';
import { brainFact } from '../start/banner.ts';
import { Shutdown } from '../start/shutdown.ts';
import { faultsOf, stateOf } from './judge.ts';
import { openScratch, restore, type Scratch } from './scratch.ts';
import { TASKS, type Task } from './tasks.ts';

const CHECK_MS = 30_000;
const MAX_APPROVALS = 3;

export interface AgentEvalOptions {
  limit?: number;
  misses?: boolean;
  json?: boolean;
}

interface Attempt {
  reply: string;
  /** Answers of the model, or commands that code ran. */
  steps: number;
  inputTokens: number;
  outputTokens: number;
}

interface Result extends Attempt {
  says: string[];
  passed: boolean;
  faults: string[];
}

/** Gives the configured brain the operator's tasks, one at a time, each on the sample as it ships. */
export async function evaluateAgent({ limit, misses, json }: AgentEvalOptions): Promise<void> {
  const given = openSettings();
  const shutdown = new Shutdown(given.logger);
  const stopListening = onStopSignal((signal) =>
    shutdown.run().then(() => process.exit(128 + constants.signals[signal])),
  );
  try {
    const scratch = await openScratch(given, shutdown);
    const { collection, brain } = scratch;
    await brain?.check(AbortSignal.timeout(CHECK_MS));
    const brainName = brainFact({ ...given.settings, sample: false }, brain?.name);
    const results: Result[] = [];
    if (!json) console.log(`Brain: ${brainName}\n\n      Steps  Tokens  Task`);
    for (const task of TASKS.slice(0, limit)) {
      const before = await stateOf(collection);
      const attempt = await perform(task, scratch);
      const faults = faultsOf(task, attempt.reply, before, await stateOf(collection));
      // Code answers for a brain that is down, and that is no credit to the model.
      const outage = brain && (await scratch.agent.status()).parts.brain;
      if (outage?.state === 'failing') faults.unshift(outage.summary);
      const result = { says: task.says, passed: faults.length === 0, faults, ...attempt };
      results.push(result);
      if (!json) console.log(withoutControls(rowOf(result, misses)));
      await restore(collection);
    }
    const sum = (field: keyof Result): number => results.reduce((all, each) => all + Number(each[field]), 0);
    const [passed, steps, inputTokens, outputTokens] = [
      sum('passed'),
      sum('steps'),
      sum('inputTokens'),
      sum('outputTokens'),
    ];
    const lines = [
      '',
      `Passed ${passed} of ${results.length} tasks. Steps: ${steps}. Tokens: ${inputTokens} in, ${outputTokens} out.`,
    ];
    report(
      { json: { brain: brainName, passed, steps, inputTokens, outputTokens, tasks: results }, lines },
      json,
    );
  } finally {
    await shutdown.run();
    stopListening();
  }
}

async function perform({ by, says }: Task, { agent: { runs } }: Scratch): Promise<Attempt> {
  const attempt = { reply: '', steps: 0, inputTokens: 0, outputTokens: 0 };
  const caller = { ...FIRST_OWNER, name: `@${by}.example`, did: `did:web:${by}.example` };
  const chat = randomUUID();
  for (const message of says) {
    let run = await runs.start({ caller, channel: 'api', chat, message });
    ({ run } = await runs.outcome(run.id));
    for (let answers = 0; run.approval; answers++)
      ({ run } = await runs.resolveApproval(run.id, { approve: answers < MAX_APPROVALS, by: caller }));
    const { reply, usage } = await runs.outcome(run.id);
    attempt.reply = reply;
    attempt.steps += (await runs.steps(run.id)).length;
    attempt.inputTokens += usage?.inputTokens ?? 0;
    attempt.outputTokens += usage?.outputTokens ?? 0;
  }
  return attempt;
}

function rowOf(
  { passed, says, steps, inputTokens, outputTokens, faults, reply }: Result,
  misses = false,
): string {
  const row = `${passed ? 'pass' : 'FAIL'}${`${steps}`.padStart(7)}${`${inputTokens + outputTokens}`.padStart(8)}  ${says.join(' / ')}`;
  const why = misses && !passed ? [...faults, `Reply: ${reply.replace(/\s+/g, ' ')}`] : [];
  return [row, ...why].join(`\n${' '.repeat(23)}`);
}
