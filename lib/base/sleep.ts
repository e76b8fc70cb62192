import { setTimeout as sleep } from 'node:timers/promises';

/** The pause in a loop that runs until `signal` aborts. False once it has. */
export function sleepUnlessAborted(ms: number, signal: AbortSignal): Promise<boolean> {
  return sleep(ms, true, { signal }).catch(() => false);
}

/** Waits `ms`, then for `work`, over and over until `signal` aborts. A rejection of `work` ends the loop. */
export async function every(ms: number, signal: AbortSignal, work: () => unknown): Promise<void> {
  while (await sleepUnlessAborted(ms, signal)) await work();
}

/** As `every`, but the first `work` is at once. */
export async function nowAndEvery(ms: number, signal: AbortSignal, work: () => unknown): Promise<void> {
  await work();
  await every(ms, signal, work);
}
