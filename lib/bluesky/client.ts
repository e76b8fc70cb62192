import { Agent } from '@atproto/api';
import type { Logger } from 'pino';
import { z } from 'zod';
import { UserError } from '../base/errors.ts';
import type { BlueskySettings } from '../config/bluesky.ts';
import { fetchWithBackoff, type Timeouts } from './fetch.ts';
import { POST, type PostView, postViewSchema } from './post-view.ts';
import { Session, type SessionOptions, type SessionStore } from './session.ts';
import {
  BlueskyError,
  cursorSchema,
  isUnsupported,
  LARGEST_PAGE,
  PageTooLarge,
  query,
  validItems,
} from './xrpc.ts';

/** The most URIs that `getPosts` takes. */
export const POSTS_PER_CALL = 25;

export interface BlueskyDeps extends Timeouts {
  settings: BlueskySettings;
  sessionStore: SessionStore;
  logger: Logger;
  askCode?: SessionOptions['askCode'];
}

export interface SearchQuery {
  q: string;
  limit: number;
  cursor?: string;
  /** An ISO date, exclusive. Some servers ignore it. */
  until?: string;
}

/** Newest first. A short or empty page can have a cursor. */
export interface PostPage {
  posts: PostView[];
  cursor?: string;
}

const pageSchema = z.object({ posts: validItems(postViewSchema), cursor: cursorSchema });
const feedSchema = z.object({
  feed: validItems(z.object({ post: postViewSchema, reason: z.unknown().optional() })),
  cursor: cursorSchema,
});
const identitySchema = z.object({ did: z.string().startsWith('did:') });

export class Bluesky {
  readonly settings: BlueskySettings;
  /** Reads as the logged-out public, who are the gallery's readers, unless only a PDS may be asked and it refuses. */
  readonly reader: Agent;
  readonly #session: Session | null;

  constructor(deps: BlueskyDeps) {
    const { settings, sessionStore: store, logger, askCode } = deps;
    const { login, appViewUrl } = settings;
    const fetch = fetchWithBackoff(deps, logger);
    this.settings = settings;
    this.#session = login ? new Session({ ...settings, login, store, fetch, logger, askCode }) : null;
    this.reader = publicReader(fetch, appViewUrl, appViewUrl === settings.serviceUrl ? this.#session : null);
  }

  get hasLogin(): boolean {
    return this.#session !== null;
  }

  get handle(): string | undefined {
    return this.#session?.handle;
  }

  /** The account's own agent, for writing and for notifications. It signs in when it has to. */
  async agent(): Promise<Agent> {
    if (!this.#session)
      throw new UserError('This needs a Bluesky login. Set BLUESKY_IDENT and BLUESKY_PASS.');
    return this.#session.agent();
  }

  async searchPosts(search: SearchQuery): Promise<PostPage> {
    const agent = this.#session ? await this.#session.agent() : this.reader;
    try {
      return await query(agent, 'app.bsky.feed.searchPosts', { ...search, sort: 'latest' }, pageSchema);
    } catch (error) {
      if (this.#session || !(error instanceof BlueskyError) || ![401, 403].includes(error.status))
        throw error;
      throw new UserError('Bluesky refuses to search without a login. Set BLUESKY_IDENT and BLUESKY_PASS.');
    }
  }

  /**
   * Takes 1 to 25 URIs with DIDs. Posts that are deleted, hidden or not yet indexed are left out.
   * The public AppView is cached, so asking `again` uses a new URL, lest the earlier answer come back.
   */
  async getPosts(uris: string[], { again = false }: { again?: boolean } = {}): Promise<PostView[]> {
    try {
      const parameters = { uris, at: again ? Date.now() : undefined };
      const { posts } = await query(this.reader, 'app.bsky.feed.getPosts', parameters, pageSchema);
      return posts.filter((post) => uris.includes(post.uri));
    } catch (error) {
      if (!(error instanceof PageTooLarge) || uris.length === 1) throw error;
      const posts: PostView[] = [];
      for (const uri of uris) posts.push(...(await this.getPosts([uri], { again })));
      return posts;
    }
  }

  /** The AppView's own JSON for one post, or null. */
  async rawPost(uri: string): Promise<unknown> {
    const schema = z.object({ posts: z.array(z.unknown()) });
    return (await query(this.reader, 'app.bsky.feed.getPosts', { uris: [uri] }, schema)).posts[0] ?? null;
  }

  /** An account's own posts, without its reposts. */
  async authorPosts(did: string, from?: string): Promise<PostPage> {
    const parameters = { actor: did, limit: LARGEST_PAGE, cursor: from };
    const page = await query(this.reader, 'app.bsky.feed.getAuthorFeed', parameters, feedSchema);
    // A repost of its own old post would pass for the end of the newer ones.
    const posts = page.feed.flatMap(({ post, reason }) => (!reason && post.author.did === did ? post : []));
    return { posts, cursor: page.cursor };
  }

  /** The DID behind a handle, or null when no account has it. */
  async resolveHandle(handle: string): Promise<string | null> {
    try {
      const resolving = query(this.reader, 'com.atproto.identity.resolveHandle', { handle }, identitySchema);
      const { did } = await resolving.catch((error) => {
        if (!isUnsupported(error)) throw error;
        return query(this.reader, 'app.bsky.actor.getProfile', { actor: handle }, identitySchema);
      });
      return did;
    } catch (error) {
      if (error instanceof BlueskyError && error.status === 400) return null;
      throw error;
    }
  }

  /** True only when Bluesky says outright that the account is deactivated or taken down. */
  async isAccountInactive(did: string): Promise<boolean> {
    return query(this.reader, 'app.bsky.actor.getProfile', { actor: did }, identitySchema).then(
      () => false,
      (error) => error instanceof BlueskyError && /^Account(Deactivated|Takedown)$/.test(error.code ?? ''),
    );
  }

  /** Asks for the record itself. Null when the server will not say. */
  async postExists(did: string, rkey: string): Promise<boolean | null> {
    const address = { repo: did, collection: POST, rkey };
    return query(this.reader, 'com.atproto.repo.getRecord', address, z.object({ uri: z.string() })).then(
      () => true,
      (error) => (error instanceof BlueskyError && error.code === 'RecordNotFound' ? false : null),
    );
  }
}

function publicReader(fetch: typeof globalThis.fetch, url: string, fallback: Session | null): Agent {
  let refused = false;
  return new Agent(async (path, init) => {
    if (fallback && refused) return (await fallback.agent()).fetchHandler(path, { method: init.method });
    const response = await fetch(new URL(path, url), init);
    if (!fallback || ![401, 403].includes(response.status)) return response;
    const agent = await fallback.agent();
    refused = true;
    return agent.fetchHandler(path, { method: init.method });
  });
}
