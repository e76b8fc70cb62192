import { hash } from 'node:crypto';
import { LRUCache } from 'lru-cache';
import type { Collection } from '../../collection/collection.ts';
import type { Post } from '../../collection/post.ts';
import type { ChangeMark } from '../../collection/verdicts.ts';
import type { Catalogue } from '../catalogue/catalogue.ts';
import type { Past } from '../history/past.ts';
import { type Entry, Shelf } from '../history/shelf.ts';
import type { Passage } from '../reading/passage.ts';

interface History extends ChangeMark {
  shelf: Shelf;
}

export const PAGE = 500;
/** About 50 MB. The author of a larger history is still kept, alone. */
const MOST_POSTS = 50_000;
const SHELF_OVERHEAD = 5;

export function entryOf({ id, sortAt, text, pictures }: Post): Entry {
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

/** A post comes round again as a change once its verdict is recorded, and is then on the shelf already. */
export function shelve(shelf: Shelf, post: Post, passage?: Passage): void {
  const { id, meta, corrected } = post;
  if (!meta) {
    shelf.remove(id);
    return;
  }
  const entry = entryOf(post);
  const { kind, brand, model, references_post_id, confidence, classified_at } = meta;
  const judged = { kind, brand, model, references_post_id, confidence, classified_at, corrected };
  const edition = hash('sha1', JSON.stringify([entry, judged]), 'base64');
  if (shelf.editionOf(id) !== edition) shelf.put({ ...entry, edition }, judged, passage);
}

/**
 * The shelves of the authors seen lately. A history is read once, and after that only its changes are,
 * whoever made them: an operator, a delete or another replica.
 */
export class Histories {
  readonly #collection: Collection;
  readonly #catalogue: Catalogue;
  readonly #kept = new LRUCache<string, History>({
    maxSize: MOST_POSTS,
    sizeCalculation: ({ shelf }) => Math.min(MOST_POSTS, shelf.size + SHELF_OVERHEAD),
  });
  #turn: Promise<unknown> = Promise.resolve();

  constructor(collection: Collection, catalogue: Catalogue) {
    this.#collection = collection;
    this.#catalogue = catalogue;
  }

  /**
   * Lends the authors' shelves, up to date, to one piece of work at a time. If it fails they are read afresh.
   * A shelf that `mostPages` of changes do not bring up to date is left out.
   */
  use<Result>(
    dids: string[],
    work: (shelves: Map<string, Shelf>) => Promise<Result>,
    mostPages = Number.POSITIVE_INFINITY,
  ): Promise<Result> {
    return this.#inTurn(async () => {
      try {
        return await work(await this.#catchUp(dids, mostPages));
      } catch (error) {
        for (const did of dids) this.#kept.delete(did);
        throw error;
      }
    });
  }

  pastOf(post: Post): Promise<Past> {
    const { did } = post.author;
    return this.use([did], async (shelves) => (shelves.get(did) as Shelf).before(entryOf(post)));
  }

  /** For when Redis may have lost writes or been restored. */
  forget(): void {
    this.#kept.clear();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const done = this.#turn.then(work);
    this.#turn = done.catch(() => undefined);
    return done;
  }

  async #catchUp(dids: string[], mostPages: number): Promise<Map<string, Shelf>> {
    const current = new Map<string, Shelf>();
    let behind = [...new Set(dids)].map(
      (did) => this.#kept.get(did) ?? { did, mark: 0, shelf: new Shelf(this.#catalogue) },
    );
    for (let pages = 0; behind.length > 0 && pages < mostPages; pages++) {
      const changes = await this.#collection.changesBy(behind, PAGE);
      for (const [at, { did, mark, posts, gone, more }] of changes.entries()) {
        const history = behind[at] as History;
        for (const id of gone) history.shelf.remove(id);
        for (const post of posts) shelve(history.shelf, post);
        history.mark = mark;
        // A copy, or the cache would not weigh it again.
        this.#kept.set(did, { ...history });
        if (!more) current.set(did, history.shelf);
      }
      behind = behind.filter(({ did }) => !current.has(did));
    }
    return current;
  }
}
