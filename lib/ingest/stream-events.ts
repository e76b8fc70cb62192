import { z } from 'zod';
import type { JetstreamEvent } from '../bluesky/jetstream.ts';
import { selfLabelsSchema } from '../bluesky/labels.ts';
import { POST, postRecordSchema } from '../bluesky/post-view.ts';
import { parsePostUri, postUri } from '../collection/post.ts';
import { isTagged, labelledAs, withheldFor } from './admit.ts';
import type { Awaited } from './awaited.ts';
import type { Intake } from './intake.ts';
import type { IngestParts } from './parts.ts';
import type { Staging } from './staging.ts';

const PROFILE = 'app.bsky.actor.profile';
export const WANTED_COLLECTIONS = [POST, PROFILE];

const profileSchema = z.object({ labels: selfLabelsSchema }).catch({ labels: [] });

/** The latest word on one post. */
type PostNews = { deleted: true } | { deleted: false; edited: boolean; record: unknown };

/** Acts on Jetstream's events. What withdraws a post acts at once; what shows one waits for the AppView's word. */
export class StreamEvents {
  readonly #parts: IngestParts;
  readonly #intake: Intake;
  readonly #staging: Staging;
  readonly #awaited: Awaited;

  constructor(parts: IngestParts, intake: Intake, staging: Staging, awaited: Awaited) {
    this.#parts = parts;
    this.#intake = intake;
    this.#staging = staging;
    this.#awaited = awaited;
  }

  async handle(events: JetstreamEvent[]): Promise<void> {
    const posts = new Map<string, PostNews>();
    const aboutAuthors: JetstreamEvent[] = [];
    for (const event of events) {
      if (event.kind !== 'commit' || event.commit.collection === PROFILE) aboutAuthors.push(event);
      else if (event.commit.collection === POST) {
        const { operation, rkey, record } = event.commit;
        if (operation === 'create' && !this.#isWanted(record)) continue;
        const news: PostNews =
          operation === 'delete'
            ? { deleted: true }
            : { deleted: false, edited: operation === 'update', record };
        posts.set(postUri({ did: event.did, rkey }), news);
      }
    }
    if (posts.size > 0) await this.#onPosts(posts);
    const idsByAuthor = await Promise.all(aboutAuthors.map(({ did }) => this.#parts.collection.idsBy(did)));
    for (const [n, event] of aboutAuthors.entries()) {
      const ids = idsByAuthor[n];
      if (ids?.length) await this.#onAuthor(event, ids);
    }
  }

  /** Runs on every post on the network, so the cheap tests come first. */
  #isWanted(record: unknown): boolean {
    if (typeof record !== 'object' || record === null || !('embed' in record)) return false;
    const { text, facets, tags } = record as Record<string, unknown>;
    if (!facets && !tags && !(typeof text === 'string' && /[#＃]/.test(text))) return false;
    const post = postRecordSchema.safeParse(record).data;
    return post !== undefined && isTagged(post, this.#parts.settings.hashtag) && !withheldFor(post);
  }

  async #onPosts(posts: Map<string, PostNews>): Promise<void> {
    const { collection } = this.#parts;
    const { heldBack } = this.#intake;
    // In this order, a post on its way from either list into the collection is found in one of them.
    const awaited = new Set([...posts.keys()].filter((uri) => this.#awaited.has(uri)));
    const staged = new Set(await this.#staging.uris());
    const standing = await collection.standing([...posts.keys()]);
    const wanted: string[] = [];
    for (const [uri, news] of posts) {
      const id = standing.get(uri)?.id;
      if (!id && !awaited.has(uri) && !staged.has(uri)) {
        // A malformed URI would fail every call that it shares.
        if (!news.deleted && (!news.edited || this.#isWanted(news.record)) && parsePostUri(uri))
          wanted.push(uri);
      } else if (news.deleted || isWithheld(news.record)) {
        await heldBack.add(uri);
        await Promise.all([this.#awaited.drop([uri]), this.#staging.drop([uri])]);
        if (id) await (news.deleted ? collection.erase([id], 'deleted') : collection.hide([id], 'withheld'));
      } else if (news.edited || !id) {
        if (news.edited) await heldBack.release(uri);
        wanted.push(uri);
      }
    }
    await this.#awaited.add(wanted);
  }

  async #onAuthor(event: JetstreamEvent, ids: string[]): Promise<void> {
    const { collection } = this.#parts;
    const { did } = event;
    if (event.kind === 'account' && !event.account.active) {
      await this.#intake.heldBack.add(did);
      if (event.account.status === 'deleted') await collection.erase(ids, 'deleted');
      else await collection.hideAuthor(did, 'absent');
    } else if (event.kind === 'commit' && labelledAs(profileSchema.parse(event.commit.record).labels)) {
      await this.#intake.heldBack.add(did);
      await collection.hideAuthor(did, 'withheld');
    } else {
      if (event.kind !== 'identity') await this.#intake.heldBack.release(did);
      await this.#awaited.add(await this.#telling(did, ids));
    }
  }

  /**
   * The posts that show what has become of an author: one for the name, and all that are hidden.
   * An event's own handle is an unchecked claim, so it is never used.
   */
  async #telling(did: string, ids: string[]): Promise<string[]> {
    const { collection } = this.#parts;
    const { items, total } = await collection.page({ did }, { offset: 0, limit: 1 });
    const all = total === ids.length ? [] : await Promise.all(ids.map((id) => collection.inspect(id)));
    const hidden = all.flatMap((post) => (post && post.hiddenFor.length > 0 && !post.erased ? [post] : []));
    return [...items, ...hidden].map(({ uri }) => uri);
  }
}

function isWithheld(record: unknown): boolean {
  const post = postRecordSchema.safeParse(record).data;
  return post !== undefined && withheldFor(post) !== null;
}
