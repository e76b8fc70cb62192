import { type Caller, may, type Permission } from '../operators/callers.ts';
import type { RunRecord } from './run.ts';

/** A run may hold anything that its caller can see, so only those who see everything read another's. */
export function mayReadRun(caller: Caller, asker: Caller): boolean {
  return caller.id === asker.id || may(caller, 'private');
}

/** What doing the waiting calls takes. Format 1 noted nothing, and had only owners. */
export function permissionsToRun({ approval }: RunRecord): Permission[] {
  return approval?.calls.flatMap(({ permissions = ['administer'] }) => permissions) ?? [];
}

export function permissionsToAnswer(run: RunRecord): Permission[] {
  return ['moderate', ...permissionsToRun(run)];
}

/** Whoever may only answer a run sees its question, and not the message that led to it. */
export function runAsSeenBy(caller: Caller, run: RunRecord): RunRecord | undefined {
  if (mayReadRun(caller, run.request.caller)) return run;
  if (!run.approval || !may(caller, ...permissionsToAnswer(run))) return undefined;
  return { ...run, request: { ...run.request, message: '' } };
}
