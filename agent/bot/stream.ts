import { hash } from 'node:crypto';
import { Jetstream, type JetstreamEvent } from '../../lib/bluesky/jetstream.ts';
import type { ChannelDeps } from './deps.ts';
import { type ChannelEvent, fromCommit } from './event.ts';
import { Seen } from './seen.ts';

/** Jetstream's own limit. */
const MAX_DIDS = 10_000;
/** A replica can wait days for its turn, and must not answer what was posted meanwhile. */
const LONGEST_GAP_MS = 5000;

export interface StreamHandlers {
  receive(event: ChannelEvent): Promise<void>;
  onDelete(uri: string): Promise<void>;
}

/** The channel's subscription. With no accounts there is none, since Jetstream would send everyone's events. */
export class Stream {
  readonly #deps: ChannelDeps;
  readonly #handlers: StreamHandlers;
  readonly #seen: Seen;
  readonly #stops: number;
  #dids = new Set<string>();
  /** What a saved cursor is good for. After `add-did` or `enable`, a replay would answer old posts. */
  #subscription = '';
  #jetstream: Jetstream | null = null;
  /** Microseconds. Only the first subscription looks back: a later one is of accounts that are new to a list. */
  #since: number | undefined;

  /** `stops` is the kill switch's count. With no cursor, the stream takes up where the backlog ends. */
  constructor(deps: ChannelDeps, stops: number, backlogUntil: number, handlers: StreamHandlers) {
    this.#since = Math.max(backlogUntil, Date.now() - LONGEST_GAP_MS) * 1000;
    this.#deps = deps;
    this.#stops = stops;
    this.#handlers = handlers;
    this.#seen = new Seen(deps.redis, deps.keys.seenEvents);
  }

  async follow(dids: string[], signal: AbortSignal): Promise<void> {
    const { channel, redis, keys, logger } = this.#deps;
    if (dids.length > MAX_DIDS)
      logger.warn(`Jetstream follows only the first ${MAX_DIDS} of ${dids.length} accounts.`);
    const filter = { wantedDids: dids.slice(0, MAX_DIDS), wantedCollections: channel.wantedCollections };
    const saved = await redis.hgetall(keys.streamCursor);
    signal.throwIfAborted();
    this.#subscription = hash('sha1', [this.#stops, ...filter.wantedDids.toSorted()].join(' '));
    const cursor = saved.subscription === this.#subscription ? Number(saved.cursor) : undefined;
    const since = this.#since;
    this.#since = undefined;
    this.#dids = new Set(filter.wantedDids);
    if (dids.length === 0 || channel.jetstreamUrls.length === 0) {
      await this.stop();
      await redis.del(keys.streamCursor);
      return;
    }
    this.#jetstream?.setFilter(filter);
    this.#jetstream ??= new Jetstream({
      urls: channel.jetstreamUrls,
      filter,
      cursor,
      since,
      logger,
      onEvents: (events, reached) => this.#handleBatch(events, reached),
    });
  }

  async stop(): Promise<void> {
    const jetstream = this.#jetstream;
    this.#jetstream = null;
    await jetstream?.stop();
  }

  async #handleBatch(events: JetstreamEvent[], cursor: number): Promise<void> {
    const { redis, keys } = this.#deps;
    const commits = events.flatMap((event) => {
      if (event.kind !== 'commit' || !this.#wants(event.did, event.commit.collection)) return [];
      const { operation, cid = '' } = event.commit;
      const described = fromCommit(event);
      // Dated by our clock: hosts' clocks differ, and a replay must not make new events look old.
      return [{ id: `${operation} ${described.uri} ${cid}`, at: Date.now(), operation, event: described }];
    });
    const fresh = new Map((await this.#seen.unseen(commits)).map((commit) => [commit.id, commit]));
    for (const { operation, event } of fresh.values()) {
      if (operation === 'delete') await this.#handlers.onDelete(event.uri);
      await this.#handlers.receive(event);
    }
    await this.#seen.add([...fresh.values()]);
    await redis.hset(keys.streamCursor, { cursor, subscription: this.#subscription });
  }

  /** A host may send events from before a new filter took hold. */
  #wants(did: string, collection: string): boolean {
    const { wantedCollections } = this.#deps.channel;
    const matches = (wanted: string): boolean =>
      wanted.endsWith('.*') ? collection.startsWith(wanted.slice(0, -1)) : collection === wanted;
    return this.#dids.has(did) && (wantedCollections.length === 0 || wantedCollections.some(matches));
  }
}
