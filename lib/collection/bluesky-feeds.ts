import type { Kind } from './classification.ts';

export const FEED_GENERATOR = 'app.bsky.feed.generator';

/** The collection's note that holds the DID of the account that published the feeds. */
export const PUBLISHER_NOTE = 'feed_publisher';

export interface BlueskyFeed {
  /** The record key, which is in every follower's saved feeds. */
  key: string;
  kind?: Kind;
  /** Stands after the gallery's title. */
  suffix: string;
  describe(hashtags: string): string;
}

const FEEDS: BlueskyFeed[] = [
  {
    key: 'wristcheck-all',
    suffix: '',
    describe: (hashtags) => `The curated gallery of ${hashtags}, newest first.`,
  },
  {
    key: 'wristcheck-new',
    kind: 'unique-watch',
    suffix: ': new',
    describe: (hashtags) => `New watches only: the first post of each one in the gallery of ${hashtags}.`,
  },
];

/** The feeds that the gallery serves and the command line publishes. */
export function blueskyFeeds(classifierOff: boolean): BlueskyFeed[] {
  return FEEDS.filter(({ kind }) => !(kind && classifierOff));
}

export function feedUri(publisherDid: string, { key }: BlueskyFeed): string {
  return `at://${publisherDid}/${FEED_GENERATOR}/${key}`;
}

/** The gallery's identity as a feed service. */
export function serviceDid(siteUrl: string): string {
  return `did:web:${encodeURIComponent(new URL(siteUrl).host)}`;
}
