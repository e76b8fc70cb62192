import type { WatchNames } from '../../lib/classifier/classifier.ts';
import type { Collection } from '../../lib/collection/collection.ts';
import type { Author, Post } from '../../lib/collection/post.ts';
import type { Wording } from '../replies/wording.ts';

export interface Owner extends Author {
  isAsker: boolean;
}

/** A question, with the accounts and posts that it speaks of looked up. */
export interface Inquiry {
  collection: Collection;
  names: WatchNames;
  wording: Wording;
  /** Whose posts it is about. Undefined means everyone's. */
  owner?: Owner;
  /** A brand, a model or nothing. */
  name: string;
  /** The post that it stands under. Null when the gallery does not show that post. */
  subject?: Post | null;
}
