import type { Post } from '../../collection/post.ts';
import type { Shelf } from '../history/shelf.ts';

/** New watches that come in before their authors' latest posts, which may turn out to be their follow-ons. */
export class Overtaking {
  /** For each such author, the time of the earliest. */
  readonly since = new Map<string, number>();
  readonly #latestAt: Map<string, number>;

  /** Takes the shelves as they are before the posts go on them. */
  constructor(shelves: Map<string, Shelf>) {
    this.#latestAt = new Map(Array.from(shelves, ([did, { latestAt }]) => [did, latestAt]));
  }

  note({ author: { did }, sortAt }: Post): void {
    if (sortAt < (this.since.get(did) ?? this.#latestAt.get(did) ?? sortAt)) this.since.set(did, sortAt);
  }
}
