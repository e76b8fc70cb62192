export function ingestKeys(namespace: string) {
  const prefix = `${namespace}wristcheck:`;
  return {
    session: (identifier: string): string => `${prefix}session:${identifier.toLowerCase()}`,
    /** Where rpj/watches' listener and its scripts keep theirs. */
    oldSessions: [`${namespace}all-posts:saved-session`, `${namespace}all-doodles:saved-session`],
    watchedDids: `${prefix}watched-dids`,
    searchMark: (tag: string): string => `${prefix}search-mark:${tag}`,
    stagedPosts: `${prefix}staged-posts`,
    awaitedPosts: `${prefix}awaited-posts`,
    heldBack: `${prefix}held-back`,
    jetstreamCursor: `${prefix}jetstream-cursor`,
    jetstreamLease: `${prefix}jetstream-lease`,
    jetstreamState: `${prefix}jetstream-state`,
    recheck: `${prefix}recheck`,
    backfill: (job: string): string => `${prefix}backfill:${job}`,
  };
}

export type IngestKeys = ReturnType<typeof ingestKeys>;
