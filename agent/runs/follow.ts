import { UnknownRun } from '../errors.ts';
import { isActive } from './record.ts';
import type { Replica } from './replica.ts';
import type { RunEvent } from './run.ts';
import type { RunStore } from './store.ts';

/** News is pushed. This only bounds the wait when a notice was lost during a reconnect. */
const LOOK_AGAIN_MS = 1000;

export async function* followRun(
  store: RunStore,
  replica: Replica,
  id: string,
  { after = 0, signal }: { after?: number; signal?: AbortSignal },
): AsyncGenerator<RunEvent> {
  let wake = (): void => {};
  const notify = (): void => wake();
  const unwatch = replica.watch(id, notify);
  const timer = setInterval(notify, LOOK_AGAIN_MS).unref();
  signal?.addEventListener('abort', notify);
  try {
    let cursor = after;
    while (!signal?.aborted) {
      const news = new Promise<void>((resolve) => {
        wake = resolve;
      });
      // The status is read first: once it says stopped, the events that follow are all there are.
      const [run, events] = await Promise.all([store.get(id), store.events(id, cursor)]);
      if (!run) throw new UnknownRun(id);
      yield* events;
      if (!isActive(run.status)) return;
      cursor += events.length;
      await news;
    }
  } finally {
    unwatch();
    clearInterval(timer);
    signal?.removeEventListener('abort', notify);
  }
}
