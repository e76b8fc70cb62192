import type { ServerResponse } from 'node:http';
import { performance } from 'node:perf_hooks';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import { unavailable } from '../http-error.ts';
import { collection } from '../site.ts';
import type { Rendered } from './response.ts';

const MAX_WAITING = 200;
/** The thread counts as quiet once it has worked for less than this share of a pause. */
const QUIET = 0.15;
const PAUSE_MS = 10;
const MAX_PAUSES = 5;

let nextVersion: Promise<string> | undefined;

/** Requests that arrive together share one read. It starts after they came, so none of them misses a change. */
function currentVersion(): Promise<string> {
  nextVersion ??= setImmediate().then(() => {
    nextVersion = undefined;
    return collection().version();
  });
  return nextVersion;
}

/** A chat command is many short steps. Each would wait for a whole render, if renders followed one another at once. */
async function untilQuiet(): Promise<void> {
  // The last render's own sending is no sign of other work.
  await setImmediate();
  for (let pauses = 0; pauses < MAX_PAUSES; pauses++) {
    const before = performance.eventLoopUtilization();
    await setTimeout(PAUSE_MS);
    if (performance.eventLoopUtilization(before).utilization < QUIET) return;
  }
}

/** Renders each address once for each version of the collection, and only so many at a time. */
export class ResponseCache {
  readonly #kept = new LRUCache<string, { version: string; rendered: Rendered }>({
    max: 2000,
    maxSize: 24_000_000,
    sizeCalculation: ({ rendered }, key) => key.length + rendered.body.length,
  });
  readonly #pending = new Map<string, { readers: ServerResponse[]; done: Promise<Rendered | null> }>();
  readonly #limit;

  constructor(concurrency: number) {
    this.#limit = pLimit(concurrency);
  }

  /** `besides` is the version of what the response holds besides the collection. */
  async send(
    reader: ServerResponse,
    key: string,
    render: () => Promise<Rendered>,
    besides = '',
  ): Promise<void> {
    // Read before rendering: a write in between then costs a render, where the other order would hide it.
    const version = (await currentVersion()) + besides;
    const kept = reader.req.headers['cache-control']?.includes('no-cache') ? undefined : this.#kept.get(key);
    if (kept?.version === version) return kept.rendered.send(reader);

    const name = `${version} ${key}`;
    let job = this.#pending.get(name);
    if (job) job.readers.push(reader);
    else {
      const readers = [reader];
      job = { readers, done: this.#enqueue(readers, render).finally(() => this.#pending.delete(name)) };
      this.#pending.set(name, job);
    }
    const rendered = await job.done;
    if (rendered?.status === 200) this.#kept.set(key, { version, rendered });
    rendered?.send(reader);
  }

  /** Null when every reader had left by its turn. */
  #enqueue(readers: ServerResponse[], render: () => Promise<Rendered>): Promise<Rendered | null> {
    if (this.#limit.pendingCount >= MAX_WAITING) {
      throw unavailable('The gallery is busy.');
    }
    const waits = this.#limit.activeCount >= this.#limit.concurrency;
    const wanted = (): boolean => readers.some((reader) => !reader.destroyed);
    return this.#limit(async () => {
      if (waits && wanted()) await untilQuiet();
      return wanted() ? render() : null;
    });
  }
}
