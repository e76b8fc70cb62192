/**
 * Runs `work` with a signal that aborts after `ms`, or when `signal` does, and rejects then even if the work pays
 * no heed. The SDKs' own timeouts end at the response's headers, so a body that stalls would hang for ever.
 */
export async function withDeadline<T>(
  ms: number,
  signal: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<T>,
  timeoutError: Error = new Error(`timed out after ${ms / 1000} s`),
): Promise<T> {
  signal?.throwIfAborted();
  const deadline = new AbortController();
  const timer = setTimeout(() => deadline.abort(timeoutError), ms);
  const pass = (): void => deadline.abort(signal?.reason);
  signal?.addEventListener('abort', pass);
  const aborted = new Promise<never>((_, reject) => {
    deadline.signal.addEventListener('abort', () => reject(deadline.signal.reason));
  });
  try {
    return await Promise.race([aborted, work(deadline.signal)]);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', pass);
  }
}
