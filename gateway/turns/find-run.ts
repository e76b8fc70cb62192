import { UnknownRun } from '../../agent/errors.ts';
import type { Run } from '../../agent/runs/run.ts';
import type { Runs } from '../../agent/runs/runs.ts';

export async function findRun(runs: Runs, id: string): Promise<Run> {
  const run = await runs.get(id);
  if (!run) throw new UnknownRun(id);
  return run;
}
