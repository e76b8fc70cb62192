import { messageOf } from '../base/errors.ts';
import { POSTS_PER_CALL } from '../bluesky/client.ts';
import type { PostView } from '../bluesky/post-view.ts';
import type { IncomingPost } from '../collection/post.ts';
import { batches } from '../collection/store.ts';
import { type Admission, admit, isTagged, type Refusal, type Rules } from './admit.ts';
import { HeldBack } from './held-back.ts';
import type { IngestParts } from './parts.ts';
import { Watched } from './watched.ts';

/** What became of a post. `absent`: Bluesky does not show it. `refused` with no refusal: it was removed, or its author is excluded. */
export interface Taken {
  uri: string;
  id?: string;
  outcome: 'stored' | 'updated' | 'restored' | 'unchanged' | 'hidden' | 'refused' | 'absent';
  refusal?: Refusal;
}

export interface TakeOptions {
  /** An operator named these posts, so they need not carry the hashtag. */
  untagged?: boolean;
  /** They were asked for before, and a cached answer will not do. */
  again?: boolean;
}

export function isChange({ outcome }: Taken): boolean {
  return ['stored', 'updated', 'restored', 'hidden'].includes(outcome);
}

/** Makes the collection agree with post views, from whichever source they came. */
export class Intake {
  readonly watched: Watched;
  readonly heldBack: HeldBack;
  readonly #parts: IngestParts;

  constructor(parts: IngestParts) {
    this.#parts = parts;
    this.watched = new Watched(parts);
    this.heldBack = new HeldBack(parts);
  }

  /** Parts the views that would be stored for the first time from those that the collection knows. Writes nothing. */
  async sift(
    views: PostView[],
    options: TakeOptions = {},
  ): Promise<{ fresh: PostView[]; known: PostView[] }> {
    const { collection } = this.#parts;
    const [rules, isHeld, standing, excluded] = await Promise.all([
      this.#rules(options),
      this.heldBack.matcher(),
      collection.standing(views.map(({ uri }) => uri)),
      collection.excluded([...new Set(views.map(({ author }) => author.did))]),
    ]);
    const mayEnter = (view: PostView): boolean =>
      !isHeld(view) && !excluded.includes(view.author.did) && !admit(view, rules, Date.now()).refusal;
    return {
      fresh: views.filter((view) => !standing.has(view.uri) && mayEnter(view)),
      known: views.filter(({ uri }) => standing.has(uri)),
    };
  }

  /** Stores what belongs, oldest first, and hides what no longer does. */
  async take(views: PostView[], options: TakeOptions = {}): Promise<Taken[]> {
    if (views.length === 0) return [];
    const { collection } = this.#parts;
    const rules = await this.#rules(options);
    const [isHeld, standing] = await Promise.all([
      this.heldBack.matcher(),
      collection.standing(views.map(({ uri }) => uri)),
    ]);
    const fresh: IncomingPost[] = [];
    const known: IncomingPost[] = [];
    const others: Taken[] = [];
    for (const view of views.toSorted((a, b) => a.sortAt - b.sortAt)) {
      const { uri } = view;
      const { id, state } = standing.get(uri) ?? {};
      const admission = id ? await this.#readmit(view, id) : admit(view, rules, Date.now());
      if (!admission) others.push({ uri, id, outcome: 'unchanged' });
      else if (admission.refusal) {
        if (id && state !== 'erased') await collection.hide([id], 'withheld');
        others.push({
          uri,
          id,
          outcome: state === 'shown' ? 'hidden' : 'refused',
          refusal: admission.refusal,
        });
      } else if (isHeld(view)) others.push({ uri, id, outcome: 'absent' });
      else (id ? known : fresh).push(admission.post);
    }
    return [...(await collection.store(known)), ...(await this.#storeFresh(fresh)), ...others];
  }

  /** Fetches posts and takes them. */
  async collect(uris: string[], options: TakeOptions = {}): Promise<Taken[]> {
    const taken: Taken[] = [];
    for (const batch of batches([...new Set(uris)], POSTS_PER_CALL)) {
      const views = await this.#parts.source.getPosts(batch, options);
      const absent = batch.filter((uri) => !views.some((view) => view.uri === uri));
      taken.push(
        ...(await this.take(views, options)),
        ...absent.map((uri): Taken => ({ uri, outcome: 'absent' })),
      );
    }
    return taken;
  }

  async #rules({ untagged }: TakeOptions): Promise<Rules> {
    await this.watched.resolve();
    return {
      hashtag: untagged ? undefined : this.#parts.settings.hashtag,
      isWatched: (author) => this.watched.includes(author),
    };
  }

  /**
   * A stored post outlasts a change of settings: only its author's edit takes away its hashtag or pictures.
   * Null when the view has lost pictures that the record still has.
   */
  async #readmit(view: PostView, id: string): Promise<Admission | null> {
    const { settings, collection } = this.#parts;
    const strict = admit(view, { hashtag: settings.hashtag }, Date.now());
    if (strict.refusal !== 'untagged' && strict.refusal !== 'no-pictures') return strict;
    const stored = (await collection.inspect(id))?.post;
    if (!stored) return strict;
    const edited = stored.cid !== undefined && stored.cid !== view.cid;
    const hashtag = edited && isTagged(stored, settings.hashtag) ? settings.hashtag : undefined;
    const admission = admit(view, { hashtag }, Date.now());
    return admission.refusal === 'no-pictures' && !edited ? null : admission;
  }

  async #storeFresh(posts: IncomingPost[]): Promise<Taken[]> {
    if (posts.length === 0) return [];
    const { collection, storeJudged, logger } = this.#parts;
    return storeJudged(posts).catch(async (error) => {
      // Storing twice changes nothing, so it does not matter how far the first try came.
      const results = await collection.store(posts);
      logger.warn(`New posts were stored, and wait for a verdict: ${messageOf(error)}`);
      return results;
    });
  }
}
