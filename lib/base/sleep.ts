import { setTimeout as sleep } from 'node:timers/promises';

/** The pause in a loop that runs until `signal` aborts. False once it has. */
export function sleepUnlessAborted(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}

/** Runs `work`, which must not reject, after each pause of `ms` until `signal` aborts. */
export async function every(ms: number, signal: AbortSignal, work: () => Promise<unknown>): Promise<void> {
  while (await sleepUnlessAborted(ms, signal)) await work();
}
