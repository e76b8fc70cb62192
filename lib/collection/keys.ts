import type { Kind } from './classification.ts';
import type { WatchSort } from './watch.ts';

/** The prefix under which rpj/watches lists every post. */
export const MAIN_PREFIX = 'all-doodles';

/** Narrows an index. `brand` is a brand key, and `tag` a folded hashtag. */
export interface Scope {
  did?: string | undefined;
  kind?: Kind | undefined;
  brand?: string | undefined;
  tag?: string | undefined;
}

/** Every Redis key of the collection. */
export function collectionKeys(namespace: string) {
  const own = `${namespace}wristcheck:`;
  const special = `${namespace}__doodles:`;
  const scoped = ({ did = '', kind, brand = '', tag }: Scope): string =>
    `${did}/${kind ?? ''}/${brand}${tag ? `#${tag}` : ''}`;
  return {
    format: `${own}format`,
    version: `${own}version`,
    migratingFrom: `${own}migrating-from`,
    /** Each format has its own. A migration takes the older one for good. */
    writeLock: (format: number): string => `${own}write-lock${format > 1 ? `:${format}` : ''}`,
    /** Matches the key and the channel that each running agent holds. */
    anyAgent: `${own}replica:*`,
    committed: (token: string): string => `${own}committed:${token}`,

    // What is stored
    hashtags: `${own}hashtags`,
    records: `${own}records`,
    watches: `${own}watches`,
    authors: `${own}authors`,
    /** Also holds `HANDLE DID` for a handle that was given up, since another account may take it. */
    didsByHandle: `${own}dids-by-handle`,
    excluded: (reason: string): string => `${own}excluded:${reason}`,
    /** Blocks, opt-outs and mutes, made or lifted, that have not reached all of their posts yet. */
    unfinishedExclusions: `${own}unfinished-exclusions`,
    /** Each phrase as it was typed, by its `muteKey`. */
    mutes: `${own}mutes`,
    notes: `${own}notes`,
    inbox: `${own}inbox`,
    bot: `${own}bot`,
    arrivals: `${own}arrivals`,
    lastRequestId: `${own}last-request-id`,
    /** Counts an author's corrections for a day. */
    correctionsBy: (did: string): string => `${own}corrections-by:${did}`,
    audit: `${own}audit`,
    undoStack: `${own}undo`,
    trash: (id: string): string => `${own}trash:${id}`,

    // Indexes, all derived from the records
    anyIndex: `${own}index:*`,
    posts: (scope: Scope): string => `${own}index:posts:${scoped(scope)}`,
    entries: (scope: Scope): string => `${own}index:entries:${scoped(scope)}`,
    listedUnder: (prefix: string): string => `${own}index:listed-under:${prefix}`,
    watch: (id: string): string => `${own}index:watch:${id}`,
    seenIn: (id: string): string => `${own}index:seen-in:${id}`,
    /** `filter` is nothing, a DID, a status, `past`, or `brand:` and a brand key. */
    watchesBy: (sort: WatchSort, filter = ''): string => `${own}index:watches:${sort}:${filter}`,
    sold: (did = ''): string => `${own}index:sold:${did}`,
    described: (did: string): string => `${own}index:described:${did}`,
    withProductUrl: `${own}index:with-product-url`,
    keptBy: (did: string): string => `${own}index:kept-by:${did}`,
    changesBy: (did: string): string => `${own}index:changes-by:${did}`,
    word: (word: string): string => `${own}index:word:${word}`,
    /** From the catalogue, written at each start. */
    nicknames: `${own}nicknames`,
    vocabulary: `${own}index:vocabulary`,
    shownIds: `${own}index:shown-ids`,
    keptIds: `${own}index:kept-ids`,
    absent: `${own}index:absent`,
    held: `${own}index:held`,
    review: `${own}index:review`,
    unclassified: `${own}index:unjudged`,
    provisional: `${own}index:provisional`,
    canonical: `${own}index:canonical`,
    watchesByBrand: (did = ''): string => `${own}index:count:brands:${did}`,
    watchesByStatus: (did = ''): string => `${own}index:count:statuses:${did}`,
    wornInYear: (year: number, did = ''): string => `${own}index:count:worn:${year}:${did}`,
    postsByAuthor: `${own}index:count:authors`,
    postsByMonth: (did = ''): string => `${own}index:count:months:${did}`,

    /** Exists only while `reindex` runs: the ids of the records that were written meanwhile. */
    writtenDuringReindex: `${own}written-during-reindex`,

    // The hashes that operators edit, and what they held when we last looked
    users: `${special}users`,
    edited: { override: `${special}watch-overrides`, hero: `${special}hero-overrides` },
    applied: { override: `${own}applied:watch-overrides`, hero: `${own}applied:hero-overrides` },

    // The rest of the rpj/watches layout
    legacy: {
      meta: `${special}watch-meta`,
      canonical: `${special}watch-canonical`,
      prices: `${special}product-prices`,
      pricesRefreshedAt: `${special}product-prices:last-refresh`,
      subreddits: `${special}reddit-subreddits`,
      handles: `${namespace}handles:all`,
      posts: (prefix: string): string => `${namespace}${prefix}:posts`,
      processed: (prefix: string): string => `${namespace}${prefix}:processed-uris`,
      lastSeen: (prefix: string): string => `${namespace}${prefix}:last-seen-post`,
      entry: (entryUri: string): string => `${namespace}post:${entryUri}`,
      handlePosts: (handle: string): string => `${namespace}handle:${handle}:posts`,
    },
    fingerprint: `${own}import:fingerprint`,
    importing: `${own}import:under-way`,
    importedUpTo: `${own}import:up-to`,
    unreadable: `${own}import:unreadable`,
  };
}

export type CollectionKeys = ReturnType<typeof collectionKeys>;
