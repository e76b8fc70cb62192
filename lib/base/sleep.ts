import { setTimeout as sleep } from 'node:timers/promises';

/** The pause in a loop that runs until `signal` aborts. False once it has. */
export function sleepUnlessAborted(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}
