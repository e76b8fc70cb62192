import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import pLimit from 'p-limit';
import type { Collection } from '../../collection/collection.ts';
import type { Post } from '../../collection/post.ts';
import type { ChangeMark } from '../../collection/verdicts.ts';
import type { Watch } from '../../collection/watch.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import { AuthorIndex, type IndexedPost } from '../history/author-index.ts';
import type { History } from '../history/history.ts';
import type { ParsedPost } from '../mentions/parsed-post.ts';

interface CachedIndex extends ChangeMark {
  index: AuthorIndex;
}

export const PAGE = 500;
/** About 50 MB. The author of a larger history is still kept, alone. */
const MAX_POSTS = 50_000;
/** What an empty index weighs, in posts. */
const INDEX_OVERHEAD = 5;

export function indexedPostOf({ id, sortAt, text, pictures }: Post): IndexedPost {
  return {
    id,
    at: sortAt,
    text,
    alt: pictures
      .map(({ alt }) => alt)
      .join('\n')
      .trim(),
  };
}

/** Call it before the watches' first posts are added. */
export function addRecords(index: AuthorIndex, watches: Watch[]): void {
  for (const { firstPostId, brand, model, named, nickname, reference, strap, status, statusAt } of watches) {
    if (named || nickname || reference || strap || status === 'sold')
      index.records.set(firstPostId, { brand, model, named, nickname, reference, strap, status, statusAt });
    else index.records.delete(firstPostId);
  }
}

/** A post comes round again as a change once its verdict is recorded, and is then in the index already. */
export function addToIndex(index: AuthorIndex, post: Post, parsed?: ParsedPost): void {
  const { id, meta, corrected } = post;
  if (!meta) {
    index.remove(id);
    return;
  }
  const entry = indexedPostOf(post);
  const { kind, brand, model, references_post_id, classified_at } = meta;
  const judged = { kind, brand, model, references_post_id, classified_at, corrected };
  const contentHash = hash('sha1', JSON.stringify([entry, judged, index.records.get(id)]), 'base64');
  if (index.contentHashOf(id) !== contentHash) index.put({ ...entry, contentHash }, judged, parsed);
}

/**
 * The indexes of the authors seen lately. A history is read once, and after that only its changes are,
 * whoever made them: an operator, a delete or another replica.
 */
export class AuthorIndexCache {
  readonly #collection: Collection;
  readonly #catalogue: Catalogue;
  readonly #kept = new LRUCache<string, CachedIndex>({
    maxSize: MAX_POSTS,
    sizeCalculation: ({ index }) => Math.min(MAX_POSTS, index.size + INDEX_OVERHEAD),
  });
  readonly #oneAtATime = pLimit(1);

  constructor(collection: Collection, catalogue: Catalogue) {
    this.#collection = collection;
    this.#catalogue = catalogue;
  }

  /**
   * Lends the authors' indexes, up to date, to one piece of work at a time. If it fails they are read afresh.
   * An index that `mostPages` of changes do not bring up to date is left out.
   */
  use<Result>(
    dids: string[],
    work: (indexes: Map<string, AuthorIndex>) => Promise<Result>,
    mostPages = Number.POSITIVE_INFINITY,
  ): Promise<Result> {
    return this.#oneAtATime(async () => {
      try {
        return await work(await this.#catchUp(dids, mostPages));
      } catch (error) {
        for (const did of dids) this.#kept.delete(did);
        throw error;
      }
    });
  }

  historyOf(post: Post): Promise<History> {
    const { did } = post.author;
    return this.use([did], async (indexes) => (indexes.get(did) as AuthorIndex).before(indexedPostOf(post)));
  }

  /** For when Redis may have lost writes or been restored. */
  forget(): void {
    this.#kept.clear();
  }

  async #catchUp(dids: string[], mostPages: number): Promise<Map<string, AuthorIndex>> {
    const current = new Map<string, AuthorIndex>();
    let behind = [...new Set(dids)].map(
      (did) => this.#kept.get(did) ?? { did, mark: 0, index: new AuthorIndex(this.#catalogue) },
    );
    for (let pages = 0; behind.length > 0 && pages < mostPages; pages++) {
      const changes = await this.#collection.changesBy(behind, PAGE);
      for (const [at, { did, mark, posts, watches, gone, more }] of changes.entries()) {
        const cached = behind[at] as CachedIndex;
        for (const id of gone) cached.index.remove(id);
        addRecords(cached.index, watches);
        for (const post of posts) addToIndex(cached.index, post);
        cached.mark = mark;
        // A copy, or the cache would not weigh it again.
        this.#kept.set(did, { ...cached });
        if (!more) current.set(did, cached.index);
      }
      behind = behind.filter(({ did }) => !current.has(did));
    }
    return current;
  }
}
