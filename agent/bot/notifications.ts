import { DAY_MS } from '../../lib/base/durations.ts';
import { type Notification, notificationPages } from '../../lib/bluesky/listings.ts';
import type { ChannelDeps } from './deps.ts';
import { type ChannelEvent, fromNotification } from './event.ts';
import { MAX_REMEMBERED, Seen, type SeenItem } from './seen.ts';

/** How far below the notifications that we know a late one is still looked for, past the first page. */
const OVERLAP_MS = DAY_MS;
/** Bluesky filters by reason after it pages, so an account with many likes has empty pages far back. */
const MAX_EMPTY_PAGES = 5;
const READ = 'read';

type Item = Notification & SeenItem;

/**
 * Finds the notifications that are new to us. Bluesky's `isRead` cannot tell: the account's owner reads them
 * too, and a late one arrives already read.
 */
export class NotificationReader {
  readonly #deps: ChannelDeps;
  readonly #seen: Seen;
  readonly #backlogs: string;
  readonly #backlogUntil: number;
  /** The last poll went to its end, so anything new is near the top. */
  #isCaughtUp = false;

  constructor(deps: ChannelDeps, botDid: string, backlogUntil: number) {
    this.#deps = deps;
    this.#seen = new Seen(deps.redis, deps.keys.seenNotifications(botDid));
    this.#backlogs = deps.keys.backlogs(botDid);
    this.#backlogUntil = backlogUntil;
  }

  /** Hands over the new ones, oldest first. After a crash, some come again. */
  async poll(receive: (event: ChannelEvent) => Promise<void>): Promise<void> {
    const { redis, channel } = this.#deps;
    const { reasons } = channel.notifications;
    // A reason's first reading passes over all that came before the channel first listened for it.
    for (const reason of reasons) await redis.hsetnx(this.#backlogs, reason, this.#backlogUntil);
    const backlogs = await redis.hgetall(this.#backlogs);
    const firstReading = reasons.some((reason) => backlogs[reason] !== READ);
    const mostEmptyPages = this.#isCaughtUp ? MAX_EMPTY_PAGES : Infinity;
    this.#isCaughtUp = false;

    for (const item of (await this.#unseen(firstReading, mostEmptyPages)).reverse()) {
      const isBacklog = backlogs[item.reason] !== READ && item.at < Number(backlogs[item.reason]);
      if (reasons.includes(item.reason) && !isBacklog) await receive(fromNotification(item));
      await this.#seen.add([item]);
    }
    if (firstReading) await redis.hset(this.#backlogs, ...reasons.flatMap((reason) => [reason, READ]));
    this.#isCaughtUp = true;
  }

  async #unseen(firstReading: boolean, mostEmptyPages: number): Promise<Item[]> {
    const { bluesky, channel } = this.#deps;
    const found: Item[] = [];
    let count = 0;
    let emptyPages = 0;
    for await (const page of notificationPages(bluesky, channel.notifications.reasons)) {
      const items = page.map((item) => ({ ...item, id: `${item.reason} ${item.uri}`, at: item.indexedAt }));
      const unseen = await this.#seen.unseen(items);
      found.push(...unseen);
      count += items.length;
      const oldest = items.at(-1);
      if (unseen.length > 0) emptyPages = 0;
      if (!oldest && ++emptyPages >= mostEmptyPages) break;
      if (!oldest) continue;
      const pastOverlap = !unseen.includes(oldest) && oldest.at < Date.now() - OVERLAP_MS;
      const pastMemory = count >= MAX_REMEMBERED && (firstReading || unseen.length === 0);
      if (pastMemory || (pastOverlap && !firstReading)) break;
    }
    return found;
  }
}
