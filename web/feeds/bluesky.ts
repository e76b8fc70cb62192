import { UserError } from '../../lib/base/errors.ts';
import { blueskyFeeds, feedUri, PUBLISHER_NOTE, serviceDid } from '../../lib/collection/bluesky-feeds.ts';
import { HttpError } from '../http-error.ts';
import type { RouteRequest } from '../query.ts';
import { collection, site } from '../site.ts';

const DEFAULT_LIMIT = 50;
const LARGEST_LIMIT = 100;

/** Bluesky reads `error` as a name from the lexicon. */
class XrpcError extends HttpError {
  readonly #code: 'InvalidRequest' | 'UnknownFeed';

  constructor(code: 'InvalidRequest' | 'UnknownFeed', message: string) {
    super(400, message);
    this.#code = code;
  }

  override get body(): object {
    return { error: this.#code, message: this.message };
  }
}

/** Tells Bluesky where the feeds are served. */
export function didDocument({ base }: RouteRequest): object {
  return {
    '@context': ['https://www.w3.org/ns/did/v1'],
    id: serviceDid(base),
    service: [{ id: '#bsky_fg', type: 'BskyFeedGenerator', serviceEndpoint: new URL(base).origin }],
  };
}

export async function describeFeedGenerator({ base }: RouteRequest): Promise<object> {
  const did = serviceDid(base);
  // Until an account has published them, the feeds go by the gallery's own name.
  const publisher = (await collection().note(PUBLISHER_NOTE)) || did;
  return {
    did,
    feeds: blueskyFeeds(site().classifierOff).map((feed) => ({ uri: feedUri(publisher, feed) })),
  };
}

export async function feedSkeleton({ query }: RouteRequest): Promise<object> {
  const uri = query.get('feed') ?? '';
  const publisher = /^at:\/\/([^/]+)\//.exec(uri)?.[1];
  if (!publisher) throw new XrpcError('InvalidRequest', "feed must be a feed's AT URI.");
  // Any account may publish a record that points here: the posts are public.
  const feed = blueskyFeeds(site().classifierOff).find((candidate) => feedUri(publisher, candidate) === uri);
  if (!feed) throw new XrpcError('UnknownFeed', 'There is no such feed here.');

  const limit = Number(query.get('limit') ?? DEFAULT_LIMIT);
  if (!Number.isInteger(limit) || limit < 1 || limit > LARGEST_LIMIT) {
    throw new XrpcError('InvalidRequest', `limit must be a whole number from 1 to ${LARGEST_LIMIT}.`);
  }
  const { items, cursor } = await collection()
    .pageAfter({ kind: feed.kind }, query.get('cursor') || undefined, limit)
    .catch((error) => {
      throw error instanceof UserError ? new XrpcError('InvalidRequest', error.message) : error;
    });
  return { feed: items.map((post) => ({ post: post.uri })), cursor };
}
