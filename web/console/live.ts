import { useCallback, useEffect, useRef, useState } from 'react';
import { messageOf } from '../../lib/base/errors.ts';
import type { Page } from '../../lib/collection/collection.ts';
import type { Watch } from '../../lib/collection/watch.ts';
import { request } from './client.ts';
import { GatewayError } from './responses.ts';
import { type ConsoleState, loadPages, loadSnapshot, outageOf, REVIEW_STEP } from './snapshot.ts';

/** With the gateway's 3 s of patience, a hung Redis shows within 10 s. */
const REFRESH_MS = 4000;

/** What `useLive` has on the screen. It is read again only when the collection has changed, as it can be long. */
const readers = new Set<(changed: boolean) => unknown>();

interface LiveSnapshot extends ConsoleState {
  /** Resolves once all that the console shows is no older than this call. */
  refresh(): Promise<unknown>;
  /** Reads the review queue at least this far, from now on. */
  reach(count: number): void;
}

export function useSnapshot(first: ConsoleState): LiveSnapshot {
  const [state, setState] = useState({ ...first, number: 0 });
  const asked = useRef(0);
  const reviewCount = useRef(REVIEW_STEP);
  const version = useRef(first.snapshot?.version);

  const poll = useCallback(async (afterChange = false) => {
    const number = ++asked.current;
    const rereading = afterChange ? [...readers].map((read) => read(true)) : [];
    const news: Partial<ConsoleState> = await loadSnapshot(request, reviewCount.current).then(
      (snapshot) => ({ snapshot, outage: null }),
      (error: unknown) => ({ outage: outageOf(error) }),
    );
    // Answers can overtake each other.
    setState((shown) => (number > shown.number ? { ...shown, ...news, number } : shown));
    if (news.snapshot && !afterChange)
      for (const read of readers) read(news.snapshot.version !== version.current);
    version.current = news.snapshot?.version;
    await Promise.all(rereading);
  }, []);

  useEffect(() => {
    const pollIfSeen = (): unknown => document.hidden || poll();
    const timer = setInterval(pollIfSeen, REFRESH_MS);
    document.addEventListener('visibilitychange', pollIfSeen);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', pollIfSeen);
    };
  }, [poll]);

  function reach(count: number): void {
    if (count <= reviewCount.current) return;
    reviewCount.current = count + REVIEW_STEP;
    void poll();
  }

  return { ...state, refresh: () => poll(true), reach };
}

export interface Live<Data> {
  /** Undefined until it has come, and once the gateway says that there is no such thing. */
  data?: Data;
  error?: string;
}

/** A gateway's answer, kept as fresh as the snapshot. With `count`, that many items of a list. */
export function useLive<Data>(path: string | undefined, count?: number): Live<Data> {
  const [state, setState] = useState<Live<Data> & { path?: string }>({});
  useEffect(() => {
    if (!path) return;
    let [asked, shown, failed] = [0, 0, false];
    const read = async (changed: boolean): Promise<void> => {
      if (!changed && !failed) return;
      const number = ++asked;
      const news = await (count ? loadPages(request, path, count) : request(path)).then(
        (data): Live<Data> => ({ data: data as Data, error: undefined }),
        (error: unknown): Live<Data> => ({
          error: messageOf(error),
          ...(isGone(error) && { data: undefined }),
        }),
      );
      if (number < shown) return;
      [shown, failed] = [number, !('data' in news)];
      setState((earlier) => ({ ...(earlier.path === path && earlier), ...news, path }));
    };
    readers.add(read);
    void read(true);
    return () => {
      shown = Number.POSITIVE_INFINITY;
      readers.delete(read);
    };
  }, [path, count]);
  return state.path === path ? state : {};
}

const isGone = (error: unknown): boolean => error instanceof GatewayError && error.code === 'not_found';

/** All of an author's watches, the most worn first. */
export function useWatches(handle: string | undefined): Watch[] | undefined {
  const path = handle && `/api/v1/watches?handle=${encodeURIComponent(handle)}`;
  return useLive<Page<Watch>>(path, Number.POSITIVE_INFINITY).data?.items;
}
